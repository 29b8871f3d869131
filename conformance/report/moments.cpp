#include "conformance/report/moments.hpp"

#include <fmt/format.h>

#include <set>

namespace lcdscope {

Moments::Moments(std::span<const Finding> findings, const Timebase& timebase, std::optional<Span> capture)
    : timebase_(timebase), capture_(capture) {
    std::set<Ticks> times;
    for (const Finding& finding : findings) {
        if (!is_open_limit(finding)) times.insert({finding.time, finding.last.value_or(finding.time)});
    }
    std::optional<Ticks> before;
    for (const Ticks time : times) {
        if (before) finest_ = std::min(finest_, time - *before);
        before = time;
    }
}

std::string Moments::of(Ticks time) const {
    return format_time(timebase_.seconds(time), timebase_.seconds(finest_));
}

std::string Moments::when(const Finding& finding) const {
    const Ticks last = finding.last.value_or(finding.time);
    if (last == finding.time) return (finding.count > 1 ? "first at " : "at ") + of(finding.time);
    return fmt::format("first at {}, last at {}", of(finding.time), of(last));
}

std::string Moments::of(const Span& span) const {
    const bool from_start = capture_ && span.from <= capture_->from;
    const bool to_end = capture_ && span.to >= capture_->to;
    if (from_start && to_end) return "over the whole capture";
    if (span.from == span.to) return to_end ? "at the end" : "at " + of(span.from);
    return fmt::format("from {} to {}", from_start ? "the start" : of(span.from),
                       to_end ? "the end" : of(span.to));
}

std::string Moments::holds(const Finding& finding) const {
    constexpr std::size_t most_listed = 2;
    const std::vector<Span>& spans = finding.spans;
    if (spans.size() > most_listed)
        return fmt::format("in {} stretches {}", spans.size(), of(Span{spans.front().from, spans.back().to}));
    std::vector<std::string> parts;
    for (const Span& span : spans) parts.push_back(of(span));
    return fmt::to_string(fmt::join(parts, ", and "));
}

}  // namespace lcdscope
