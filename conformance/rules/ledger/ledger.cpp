#include "conformance/rules/ledger/ledger.hpp"

#include <algorithm>
#include <tuple>

#include "conformance/replay/pauses.hpp"

namespace lcdscope {
namespace {

/// The index of the item that is nearest to the next one.
template <typename Item, typename Gap>
std::size_t nearest_pair(const std::vector<Item>& items, Gap gap) {
    std::size_t best = 0;
    for (std::size_t i = 1; i + 1 < items.size(); ++i) {
        if (gap(items[i], items[i + 1]) < gap(items[best], items[best + 1])) best = i;
    }
    return best;
}

void add_span(std::vector<Span>& spans, Span span) {
    const auto first = std::ranges::lower_bound(spans, span.from, {}, &Span::to);
    const auto end = std::ranges::upper_bound(spans, span.to, {}, &Span::from);
    if (first < end) span = {std::min(span.from, first->from), std::max(span.to, end[-1].to)};
    spans.insert(spans.erase(first, end), span);
    if (spans.size() <= Ledger::most_spans) return;
    const auto pair =
        spans.begin() + nearest_pair(spans, [](const Span& a, const Span& b) { return b.from - a.to; });
    pair[1].from = pair->from;
    spans.erase(pair);
}

}  // namespace

Ledger::Ledger(Timebase timebase) : timebase_(std::move(timebase)) {}

Ledger::Kind& Ledger::kind_of(RuleId rule, Severity severity, int variant) {
    for (Kind& kind : kinds_) {
        if (kind.variant == variant && kind.severity == severity && kind.rule == rule) return kind;
    }
    return kinds_.emplace_back(Kind{rule, severity, variant, timebase_.ticks(pauses::silence)});
}

Entry* Ledger::raise(RuleId rule, Severity severity, Ticks time, int variant) {
    Kind& kind = kind_of(rule, severity, variant);
    if (!kind.runs.empty()) {
        Entry& run = kind.runs.back();
        const Ticks latest = run.latest();
        const bool cleared = latest <= cleared_ && cleared_ < time;
        if (time >= run.time && time - latest <= kind.reach && !cleared) {
            run.last = std::max(latest, time);
            ++run.count;
            return nullptr;
        }
    }
    return &open_run(kind, {time, time, 1});
}

Entry& Ledger::raise_all(RuleId rule, Severity severity, const Occurrences& run, int variant) {
    return open_run(kind_of(rule, severity, variant), run);
}

Entry& Ledger::open_run(Kind& kind, const Occurrences& run) {
    if (kind.runs.size() == most_runs) merge_nearest_runs(kind);
    const RuleRow& row = kind.rule.row();
    return *kind.runs.insert(std::ranges::upper_bound(kind.runs, run.first, {}, &Entry::time),
                             {{.rule = std::string(row.id),
                               .severity = kind.severity,
                               .count = run.count,
                               .time = run.first,
                               .from = run.first,
                               .to = run.first,
                               .fix = std::string(row.fix),
                               .premise = row.doubts,
                               .last = run.last},
                              kind.variant,
                              row.rests_on});
}

void Ledger::merge_nearest_runs(Kind& kind) const {
    const auto gap = [&](const Entry& a, const Entry& b) {
        return std::pair(doubt_ends_between(a.latest(), b.time), b.time - a.latest());
    };
    const auto pair = kind.runs.begin() + nearest_pair(kind.runs, gap);
    kind.reach = std::max(kind.reach, gap(pair[0], pair[1]).second);
    pair->count += pair[1].count;
    pair->last = std::max(pair->latest(), pair[1].latest());
    kind.runs.erase(pair + 1);
}

bool Ledger::doubt_ends_between(Ticks from, Ticks to) const {
    return std::ranges::any_of(doubts_, [&](const Spans& doubt) {
        const auto span = std::ranges::lower_bound(doubt.spans, from, {}, &Span::to);
        return span != doubt.spans.end() && span->to < to;
    });
}

void Ledger::question(RuleId rule, Premises premises, Span span, int variant) {
    auto known = std::ranges::find_if(doubts_, [&](const Spans& doubt) {
        return doubt.rule == rule && doubt.premises == premises && doubt.variant == variant;
    });
    if (known == doubts_.end()) known = doubts_.insert(known, {rule, premises, variant});
    span.to = std::max(span.from, span.to);
    add_span(known->spans, span);
    if (span.to < max_ticks && premises != Premises{}) cleared_ = std::max(cleared_, span.to);
}

bool Ledger::has(RuleId rule) const {
    return std::ranges::any_of(
        kinds_, [&](const Kind& kind) { return kind.rule == rule && kind.severity < Severity::unresolved; });
}

std::vector<Entry> Ledger::entries() const {
    std::vector<Entry> entries;
    for (const Kind& kind : kinds_) entries.insert(entries.end(), kind.runs.begin(), kind.runs.end());
    return entries;
}

std::vector<Doubt> Ledger::doubts() const {
    std::vector<Doubt> doubts;
    for (const Spans& doubt : doubts_) {
        for (const Span& span : doubt.spans)
            doubts.push_back({doubt.rule, doubt.premises, span, doubt.variant});
    }
    return doubts;
}

}  // namespace lcdscope
