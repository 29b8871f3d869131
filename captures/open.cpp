#include "captures/error.hpp"
#include "captures/formats/formats.hpp"
#include "captures/io/encoding.hpp"

namespace lcdscope {
namespace {

std::unique_ptr<Source> open_any(Input input, const ReadOptions& options) {
    if (input.peek(1).empty()) input.fail("the file is empty");
    Candidate candidate{std::move(input), nullptr, options};
    std::unique_ptr<Source> source;
    const std::string name = candidate.input.name();
    if (candidate.input.peek(4) == "PK\3\4") {
        candidate.zip = std::make_unique<Zip>(candidate.input.as_file());
        source = open_sr(candidate);
    } else {
        candidate.input = without_wide_encoding(std::move(candidate.input));
        source = open_vcd(candidate);
    }
    if (!source) throw NotACapture(name + ": this is not a capture in a format that lcdscope reads");
    return source;
}

}  // namespace

std::unique_ptr<Source> open_capture(const std::string& path, const ReadOptions& options) {
    return open_any(open_input(path), options);
}

std::unique_ptr<Source> open_capture_bytes(std::string_view bytes, const std::string& name,
                                           const ReadOptions& options) {
    return open_any(Input(File::in_memory(bytes, name)), options);
}

bool is_capture_folder(const std::string& /*path*/) { return false; }

}  // namespace lcdscope
