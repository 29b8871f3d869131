// The ledger's watch on each limit.

#include <algorithm>

#include "conformance/rules/ledger/ledger.hpp"

namespace lcdscope {

Ledger::Watch Ledger::watch_wait(std::string key, std::string after, RuleId rule, const Limit& limit,
                                 std::string_view suffix) {
    const Watch wait = watch(std::move(key), "wait after " + after + std::string(suffix), rule, limit);
    watches_[wait].margin.after = std::move(after);
    return wait;
}

Ledger::Watch Ledger::watch(std::string key, std::string title, RuleId rule, const Limit& limit,
                            bool maximum) {
    const auto known = std::ranges::find_if(watches_, [&](const Watched& w) { return w.margin.key == key; });
    if (known != watches_.end()) return known - watches_.begin();
    Watched w{{std::move(key), std::move(title), std::string(rule.id()), limit, maximum}};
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

Entry* Ledger::raise_miss(RuleId rule, Watch watch, Outcome outcome, Ticks from, Ticks to, int variant,
                          bool exactly_zero) {
    const Margin& margin = watches_[watch].margin;
    const bool warns = margin.limit.advisory || rule.row().severity != Severity::violation;
    // A limit that can only warn is not worth a higher sample rate.
    if (outcome == Outcome::met || (outcome == Outcome::unresolved && warns)) return nullptr;
    const Severity severity = outcome == Outcome::unresolved ? Severity::unresolved
                              : warns                        ? Severity::warning
                                                             : Severity::violation;
    Entry* const finding = raise(rule, severity, std::max(from, to), variant);
    if (finding == nullptr) return nullptr;
    finding->from = std::min(from, to);
    finding->measured = exactly_zero ? Interval{} : interval_of(to - from, timebase_);
    finding->limit = margin.limit.value;
    finding->maximum = margin.maximum;
    finding->source = margin.limit.source;
    finding->key = margin.key;
    if (outcome == Outcome::unresolved)
        finding->settle_rate = rate_to_settle(*finding->measured, margin.limit.value);
    return finding;
}

std::vector<Margin> Ledger::margins() const {
    std::vector<Margin> margins;
    for (const Watched& w : watches_) {
        Margin& margin = margins.emplace_back(w.margin);
        if (w.least_slack != no_slack)
            margin.worst = w.exactly_zero ? Interval{} : interval_of(margin.to - margin.from, timebase_);
    }
    return margins;
}

}  // namespace lcdscope
