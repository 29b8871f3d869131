#include "conformance/engine/check.hpp"

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/detect/names.hpp"

namespace lcdscope {

Header streamed_header(Source& source, const std::string& name, const Plan& plan) {
    Header header = source.header();
    if (header.channels.size() <= max_stream_channels) return header;
    std::vector<std::size_t> required;
    try {
        for (const auto& [pin, channel] : plan.pins)
            required.push_back(find_channel(header.channels, channel));
    } catch (const Error& error) {
        throw Error(printable(name) + ": --pins: " + error.what());
    }
    const std::vector<std::size_t> positions = promising_channels(header.channels, required);
    source.select(positions);
    std::vector<Channel> channels(positions.size());
    std::ranges::transform(positions, channels.begin(),
                           [&](std::size_t position) { return header.channels[position]; });
    header.channels = std::move(channels);
    return header;
}

std::string_view to_string(Verdict verdict) {
    constexpr std::array names{"pass", "inconclusive", "fail", "error"};
    return names[static_cast<std::size_t>(verdict)];
}

int exit_code(Verdict verdict) {
    constexpr std::array codes{0, 3, 1, 2};
    return codes[static_cast<std::size_t>(verdict)];
}

Run::Run(const std::string& path, const Plan& plan, Observer* observer)
    : Run(open_capture(path, plan.read), path, plan, observer) {}

Run::Run(std::unique_ptr<Source> source, const std::string& name, const Plan& plan, Observer* observer)
    : source_(std::move(source)), session_(name, streamed_header(*source_, name, plan), plan, observer) {}

bool Run::advance() {
    const std::span<const Edge> edges = ended_ ? std::span<const Edge>{} : source_->next();
    ended_ = edges.empty();
    if (ended_) return false;
    now_ = edges.back().time;
    session_.feed(edges);
    return true;
}

Result Run::finish() {
    while (advance()) {
    }
    return session_.result(source_->end(), source_->truncated());
}

Result check(const std::string& path, const Plan& plan, Observer* observer) {
    return Run(path, plan, observer).finish();
}

Result check(std::unique_ptr<Source> source, const std::string& name, const Plan& plan, Observer* observer) {
    return Run(std::move(source), name, plan, observer).finish();
}

Result error_result(const std::string& file, const std::string& message) {
    return {.file = file, .verdict = Verdict::error, .error = message};
}

}  // namespace lcdscope
