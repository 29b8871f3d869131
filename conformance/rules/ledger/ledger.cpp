#include "conformance/rules/ledger/ledger.hpp"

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

Finding* Ledger::raise(RuleId rule, Severity severity, Ticks time, int variant) {
    for (auto entry = entries_.begin() + static_cast<std::ptrdiff_t>(sealed_); entry != entries_.end();
         ++entry) {
        if (entry->variant == variant && entry->severity == severity && entry->rule == rule) {
            ++entry->finding.count;
            return nullptr;
        }
    }
    Finding finding{
        .rule = std::string(rule.id()), .severity = severity, .time = time, .from = time, .to = time};
    finding.fix = rule.info().fix;
    if (const auto row = std::ranges::find(doubts, rule, &Doubt::rule); row != doubts.end()) {
        finding.premise = row->premise;
        finding.bars_pass = row->bars_pass;
    }
    return &entries_.emplace_back(Entry{rule, severity, variant, std::move(finding)}).finding;
}

Finding* Ledger::raise(RuleId rule, Ticks time, int variant) {
    return raise(rule, rule.info().severity, time, variant);
}

bool Ledger::has(RuleId rule) const {
    return std::ranges::any_of(entries_, [&](const Entry& e) {
        return e.rule == rule && e.severity < Severity::unresolved && !is_excused(e);
    });
}

void Ledger::blame(Cause cause, Ticks from, Ticks to) {
    // In a long capture, only the stretches that hold a finding are kept.
    constexpr std::size_t most_blames = 256;
    const auto covers = [&](const Blame& b) { return b.cause == cause && b.from <= from && b.to >= to; };
    const auto inside = [&](const Entry& e) { return e.finding.time >= from && e.finding.time <= to; };
    if (std::ranges::any_of(blames_, covers)) return;
    if (blames_.size() < most_blames || to == max_ticks || std::ranges::any_of(entries_, inside))
        blames_.push_back({cause, from, to});
}

void Ledger::seal() {
    // Firmware may initialise on every pass of its loop.
    constexpr std::size_t most_entries = 256;
    if (entries_.size() < most_entries) sealed_ = entries_.size();
}

void Ledger::excuse(RuleSet rules, Ticks from, Ticks to) {
    constexpr std::size_t most_excuses = 256;
    const auto inside = [&](const Entry& e) { return e.finding.time >= from && e.finding.time <= to; };
    if (excuses_.size() < most_excuses || std::ranges::any_of(entries_, inside))
        excuses_.push_back({rules, from, to});
    for (Watched& w : watches_) {
        const auto excused = [&] {
            return w.least_slack != no_slack && std::max(w.margin.from, w.margin.to) >= from &&
                   std::min(w.margin.from, w.margin.to) < to;
        };
        while (rules.has(w.margin.rule) && w.margin.outcome != Outcome::met && excused()) {
            w.margin.outcome = Outcome::met;
            w.least_slack = no_slack;
            if (w.earlier.empty()) break;
            const Worst before = w.earlier.back();
            w.earlier.pop_back();
            keep_worst(w, before.outcome, before.from, before.to, before.exactly_zero);
        }
    }
}

bool Ledger::is_excused(const Entry& entry) const {
    return entry.severity != Severity::note && entry.finding.premise == Premise::none &&
           std::ranges::any_of(excuses_, [&](const Excuse& e) {
               return entry.finding.time >= e.from && entry.finding.time <= e.to &&
                      e.rules.has(entry.rule.id());
           });
}

const Finding* Ledger::first_excused() const {
    const auto entry = std::ranges::find_if(entries_, [&](const Entry& e) {
        const auto stands = [&](const Entry& other) { return e.same_kind(other) && !is_excused(other); };
        return e.severity < Severity::unresolved && std::ranges::none_of(entries_, stands);
    });
    return entry != entries_.end() ? &entry->finding : nullptr;
}

bool Ledger::is_repeat(std::size_t index) const {
    const Entry& entry = entries_[index];
    return &*std::ranges::find_if(entries_, [&](const Entry& other) {
        return &other == &entry || (entry.same_kind(other) && !is_excused(other));
    }) != &entry;
}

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
    constexpr std::size_t most_earlier = 32;
    if (outcome < w.margin.outcome) return;
    if (w.earlier.size() == most_earlier) w.earlier.erase(w.earlier.begin());
    if (w.least_slack != no_slack)
        w.earlier.push_back({w.margin.outcome, w.margin.from, w.margin.to, w.exactly_zero});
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

Finding* Ledger::raise_miss(RuleId rule, Watch watch, Outcome outcome, Ticks from, Ticks to, int variant,
                            bool exactly_zero) {
    const Margin& margin = watches_[watch].margin;
    const bool warns = margin.limit.advisory || rule.info().severity != Severity::violation;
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
    finding->key = margin.key;
    if (outcome == Outcome::unresolved)
        finding->settle_rate = rate_to_settle(*finding->measured, margin.limit.value);
    return finding;
}

std::string_view Ledger::cause_of(const Entry& entry) const {
    const Ticks time = entry.finding.time;
    for (const Consequence& row : consequences) {
        const auto applies = [&](const Blame& b) {
            return b.cause == row.cause && time >= b.from && time <= b.to;
        };
        const auto tells = [&](const Entry& e) {
            return e.rule == row.rule && !is_excused(e) &&
                   (e.severity < Severity::unresolved || e.finding.premise != Premise::none);
        };
        if (row.rule != entry.rule && entry.variant >= row.first_variant &&
            entry.variant <= row.last_variant && row.effects.has(entry.rule.id()) &&
            std::ranges::any_of(blames_, applies) && std::ranges::any_of(entries_, tells))
            return row.rule.id();
    }
    return {};
}

std::vector<Finding> Ledger::findings() const {
    // Occurrences on both sides of a seal are one finding again if they have one cause.
    std::vector<Entry> merged;
    for (Entry entry : entries_) {
        if (is_excused(entry)) continue;
        entry.finding.follows = cause_of(entry);
        const auto twin = std::ranges::find_if(merged, [&](const Entry& e) {
            return e.same_kind(entry) && e.finding.follows == entry.finding.follows;
        });
        if (twin == merged.end()) {
            merged.push_back(std::move(entry));
        } else {
            twin->finding.count += entry.finding.count;
        }
    }
    std::vector<Finding> findings;
    for (const Entry& entry : merged) {
        const auto supersedes = [&](const Entry& other) {
            return other.rule == entry.rule && other.variant == entry.variant &&
                   other.severity == Severity::violation;
        };
        if (entry.severity != Severity::unresolved || std::ranges::none_of(merged, supersedes))
            findings.push_back(worded(entry.finding));
    }
    return findings;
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
