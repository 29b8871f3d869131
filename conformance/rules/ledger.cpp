#include "conformance/rules/ledger.hpp"

#include <algorithm>

namespace lcdscope {
namespace {

void replace_mark(std::string& text, std::string_view mark, const std::string& with) {
    for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at + with.size())) {
        text.replace(at, mark.size(), with);
    }
}

}  // namespace

Finding worded(Finding finding) {
    replace_mark(finding.message, "{n}", std::to_string(finding.count));
    replace_mark(finding.message, "{s}", finding.count == 1 ? "" : "s");
    replace_mark(finding.message, "{times}",
                 finding.count == 1 ? "" : ", " + std::to_string(finding.count) + " times");
    return finding;
}

Finding* Ledger::raise(std::string_view rule, Severity severity, Ticks time, int variant) {
    for (Entry& entry : entries_) {
        if (entry.variant == variant && entry.severity == severity && entry.rule == rule) {
            ++entry.finding.count;
            return nullptr;
        }
    }
    const RuleInfo& info = rule_info(rule);
    Finding finding{.rule = std::string(rule), .severity = severity, .time = time, .from = time, .to = time};
    finding.fix = info.fix;
    return &entries_.emplace_back(Entry{info.id, severity, variant, std::move(finding)}).finding;
}

Finding* Ledger::raise(std::string_view rule, Ticks time, int variant) {
    return raise(rule, rule_info(rule).severity, time, variant);
}

bool Ledger::has(std::string_view rule) const {
    return std::ranges::any_of(
        entries_, [&](const Entry& e) { return e.rule == rule && e.severity < Severity::unresolved; });
}

void Ledger::blame(Cause cause) {
    // A finding is placed by its first occurrence, so causes late in a long capture seldom claim any.
    constexpr std::size_t most_causes = 64;
    if (causes_.size() < most_causes || cause.to == max_ticks) causes_.push_back(std::move(cause));
}

Ledger::Watch Ledger::watch(std::string key, std::string title, std::string_view rule, const Limit& limit,
                            bool maximum) {
    const auto known = std::ranges::find_if(watches_, [&](const Watched& w) { return w.margin.key == key; });
    if (known != watches_.end()) return known - watches_.begin();
    Watched w{{std::move(key), std::move(title), std::string(rule), limit, maximum}};
    w.threshold =
        maximum ? Threshold::at_most(limit.value, timebase_) : Threshold::at_least(limit.value, timebase_);
    w.at_zero = maximum || limit.value <= Duration{} ? Outcome::met : Outcome::violated;
    watches_.push_back(std::move(w));
    return watches_.size() - 1;
}

void Ledger::keep_worst(Watched& w, Outcome outcome, Ticks from, Ticks to, bool exactly_zero) {
    if (outcome < w.margin.outcome) return;
    w.margin.outcome = outcome;
    w.margin.from = from;
    w.margin.to = to;
    w.least_slack = w.margin.maximum ? from - to : to - from;
    w.exactly_zero = exactly_zero;
}

void Ledger::observe_poll(Watch watch) {
    ++watches_[watch].margin.count;
    ++watches_[watch].margin.polled;
}

Finding* Ledger::raise_miss(std::string_view rule, Watch watch, Outcome outcome, Ticks from, Ticks to,
                            int variant, bool exactly_zero) {
    const Margin& margin = watches_[watch].margin;
    const bool warns = margin.limit.advisory || rule == "busy.margin";
    // A limit that can only warn is not worth a higher sample rate.
    if (outcome == Outcome::met || (outcome == Outcome::unresolved && warns)) return nullptr;
    const Severity severity = outcome == Outcome::unresolved ? Severity::unresolved
                              : warns                        ? Severity::warning
                                                             : Severity::violation;
    Finding* const finding = raise(rule, severity, std::max(from, to), variant);
    if (finding == nullptr) return nullptr;
    finding->from = std::min(from, to);
    finding->measured = exactly_zero ? Interval{} : interval_of(to - from, timebase_);
    finding->limit = margin.limit.value;
    finding->maximum = margin.maximum;
    finding->source = margin.limit.source;
    if (outcome == Outcome::unresolved)
        finding->settle_rate = rate_to_settle(*finding->measured, margin.limit.value);
    return finding;
}

std::string_view Ledger::cause_of(const Entry& entry) const {
    for (const Cause& c : causes_) {
        const bool within = entry.finding.time >= c.from && entry.finding.time <= c.to;
        const auto matches = [&](std::string_view pattern) { return rule_matches(pattern, entry.rule); };
        if (within && c.cause != entry.rule && c.variant.value_or(entry.variant) == entry.variant &&
            std::ranges::any_of(c.effects, matches) && has(c.cause)) {
            return c.cause;
        }
    }
    return {};
}

std::vector<Finding> Ledger::findings() const {
    std::vector<Finding> findings;
    for (const Entry& entry : entries_) {
        const auto supersedes = [&](const Entry& other) {
            return other.rule == entry.rule && other.variant == entry.variant &&
                   other.severity == Severity::violation;
        };
        if (entry.severity == Severity::unresolved && std::ranges::any_of(entries_, supersedes)) continue;
        findings.push_back(worded(entry.finding));
        findings.back().follows = cause_of(entry);
    }
    return findings;
}

std::vector<Margin> Ledger::margins() const {
    std::vector<Margin> margins;
    for (const Watched& w : watches_) {
        Margin& margin = margins.emplace_back(w.margin);
        if (margin.count > margin.polled)
            margin.worst = w.exactly_zero ? Interval{} : interval_of(margin.to - margin.from, timebase_);
    }
    return margins;
}

}  // namespace lcdscope
