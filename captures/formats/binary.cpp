// Raw samples without a header: channel n is bit n.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "captures/formats/formats.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/stream/sample_reader.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {

std::unique_ptr<Source> open_binary(Input input, const ReadOptions& options) {
    const std::string_view format = options.format;
    std::size_t unit_size = format.empty() || format == "binary" ? 1 : 0;
    if (format.starts_with("binary:")) unit_size = whole_number<std::size_t>(format.substr(7)).value_or(0);
    if (unit_size < 1 || unit_size > sizeof(Levels)) {
        input.fail(
            fmt::format("{} is no format; write binary:N for samples of 1 to 8 bytes", excerpt(format)));
    }
    Header header{"raw binary", {}, counted_timebase(std::nullopt, options)};
    for (std::size_t n = 0; n < unit_size * 8; ++n) header.channels.push_back({fmt::format("D{}", n), "", n});
    return open_samples(std::move(header), unit_size, stream_blocks(std::move(input), unit_size), options);
}

std::unique_ptr<Source> open_unmarked_binary(Candidate& candidate) {
    if (!candidate.options.sample_period || !candidate.options.format.empty()) return nullptr;
    std::filesystem::path path = lower_case(candidate.input.name());
    if (path.extension() == ".gz") path.replace_extension();
    const auto extension = path.extension();
    if (extension != ".bin" && extension != ".raw" && extension != ".dat" && path != "standard input")
        return nullptr;
    // Samples repeat; the text of a CSV or VCD file in any encoding does not.
    const std::string_view start = candidate.input.peek(256);
    std::size_t repeats = 0;
    for (std::size_t i = 1; i < start.size(); ++i) repeats += start[i] == start[i - 1] ? 1 : 0;
    const bool has_controls = std::ranges::any_of(start, [](char c) { return c > 0 && c < '\t'; });
    if (!has_controls && repeats * 3 < start.size() * 2) return nullptr;
    return open_binary(std::move(candidate.input), candidate.options);
}

}  // namespace lcdscope
