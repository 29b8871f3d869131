#include "conformance/rules/ledger/weigh.hpp"

#include <algorithm>
#include <tuple>

namespace lcdscope {
namespace {

void replace_mark(std::string& text, std::string_view mark, const std::string& with) {
    for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at + with.size())) {
        text.replace(at, mark.size(), with);
    }
}

/// A doubt about one of these could hide a violation, or change the screen. One about readiness can only make
/// up violations, since a wait is then judged as if there were no polls.
constexpr Premises needed_to_pass = [] {
    Premises all;
    for (const RuleRow& row : rule_table) {
        if (row.severity == Severity::violation) all |= row.rests_on;
    }
    return all.without(Premise::readiness);
}();

bool is_behind(const Entry& entry, const Doubt& doubt) {
    return entry.rule == doubt.rule.id() && entry.variant == doubt.variant;
}

/// Those that have a finding to show for themselves. The capture is cleared before the driver, and after that
/// the earlier rule is the likelier cause.
std::vector<Doubt> by_precedence(std::span<const Entry> entries, std::span<const Doubt> doubts) {
    std::vector<std::pair<bool, Doubt>> ranked;
    for (const Doubt& doubt : doubts) {
        const auto entry = std::ranges::find_if(entries, [&](const Entry& e) { return is_behind(e, doubt); });
        if (entry != entries.end()) ranked.emplace_back(entry->premise == Premise::none, doubt);
    }
    std::ranges::stable_sort(ranked, {},
                             [](const auto& r) { return std::pair(r.first, &r.second.rule.row()); });
    std::vector<Doubt> sorted;
    for (const auto& [is_charge, doubt] : ranked) sorted.push_back(doubt);
    return sorted;
}

/// The rule that the entry's occurrence at `time` follows from; empty if it stands.
std::string_view cause_at(const Entry& entry, Ticks time, std::span<const Doubt> doubts) {
    const auto cause = std::ranges::find_if(doubts, [&](const Doubt& doubt) {
        return doubt.premises.meets(entry.rests_on) && doubt.span.holds(time) &&
               doubt.rule.id() != entry.rule;
    });
    return cause != doubts.end() ? cause->rule.id() : std::string_view{};
}

Entry take_last(Entry& run) {
    Entry last = run;
    last.time = last.from = last.to = run.latest();
    last.count = 1;
    last.detail = "it is like an earlier one, where " + run.detail;
    last.waveform.clear();
    --run.count;
    return last;
}

/// Only the ends of a run are known. If neither stands, nothing between them is proved.
std::vector<Entry> with_causes(std::span<const Entry> entries, std::span<const Doubt> doubts) {
    std::vector<Entry> runs;
    for (const Entry& entry : entries) {
        Entry& run = runs.emplace_back(entry);
        run.follows = cause_at(entry, entry.time, doubts);
        const std::string_view later_cause = cause_at(entry, entry.latest(), doubts);
        if (run.follows.empty() || run.follows == later_cause || run.count < 2) continue;
        runs.push_back(take_last(run));
        runs.back().follows = later_cause;
    }
    return runs;
}

/// One for each kind and cause, in the words of the earliest.
std::vector<Entry> joined(std::vector<Entry> runs) {
    std::vector<Entry> kinds;
    for (Entry& run : runs) {
        const auto twin = std::ranges::find_if(kinds, [&](const Entry& e) {
            return std::tie(e.rule, e.severity, e.variant, e.follows) ==
                   std::tie(run.rule, run.severity, run.variant, run.follows);
        });
        if (twin == kinds.end()) {
            kinds.push_back(std::move(run));
            continue;
        }
        if (run.time < twin->time) std::swap(run, *twin);
        twin->count += run.count;
        twin->last = std::max(twin->latest(), run.latest());
    }
    return kinds;
}

std::vector<Span> spans_of(const Entry& entry, std::span<const Doubt> doubts, Span capture) {
    const auto inside = [&](Ticks time) { return std::max(capture.from, std::min(time, capture.to)); };
    std::vector<Span> own;
    for (const Doubt& doubt : doubts) {
        if (is_behind(entry, doubt)) own.push_back({inside(doubt.span.from), inside(doubt.span.to)});
    }
    std::ranges::sort(own, {}, &Span::from);
    std::vector<Span> apart;
    for (const Span& span : own) {
        if (apart.empty() || span.from > apart.back().to) apart.push_back(span);
        apart.back().to = std::max(apart.back().to, span.to);
    }
    return apart;
}

bool leaves_open(const Entry& entry, std::span<const Doubt> doubts) {
    // A limit that the sample rate leaves open is no bar to passing. Any other open question is.
    if (entry.severity == Severity::unresolved && entry.key.empty()) return true;
    return entry.premise != Premise::none && std::ranges::any_of(doubts, [&](const Doubt& doubt) {
               return is_behind(entry, doubt) && doubt.premises.meets(needed_to_pass);
           });
}

/// Of several findings of that rule: the gravest, and of those the latest that is not after the effect.
const Finding* direct_cause(const std::vector<Finding>& findings, const Finding& effect) {
    const auto rank = [&](const Finding& f) {
        return std::tuple(f.severity, f.time > effect.time, std::abs(f.time - effect.time));
    };
    const Finding* cause = nullptr;
    for (const Finding& finding : findings) {
        if (finding.rule == effect.follows && (cause == nullptr || rank(finding) < rank(*cause)))
            cause = &finding;
    }
    return cause;
}

}  // namespace

Finding worded(Finding finding) {
    replace_mark(finding.message, "{n}", std::to_string(finding.count));
    replace_mark(finding.message, "{s}", finding.count == 1 ? "" : "s");
    replace_mark(finding.message, "{times}",
                 finding.count == 1 ? "" : ", " + std::to_string(finding.count) + " times");
    return finding;
}

const Finding& root_cause(const std::vector<Finding>& findings, const Finding& finding) {
    const Finding* root = &finding;
    for (std::size_t hops = 0; hops < findings.size(); ++hops) {
        const Finding* const cause = direct_cause(findings, *root);
        if (cause == nullptr) break;
        root = cause;
    }
    return *root;
}

std::vector<Finding> discounted(std::vector<Finding> findings) {
    for (Finding& finding : findings) {
        const Finding& root = root_cause(findings, finding);
        finding.doubted |= &root != &finding && root.premise != Premise::none;
    }
    for (Finding& finding : findings) {
        if (!finding.doubted || finding.severity != Severity::violation) continue;
        finding.severity = Severity::unresolved;
        finding.bars_pass = true;
    }
    return findings;
}

std::vector<Finding> weigh(std::span<const Entry> entries, std::span<const Doubt> doubts, Span capture) {
    const std::vector<Doubt> ranked = by_precedence(entries, doubts);
    const std::vector<Entry> kinds = joined(with_causes(entries, ranked));
    std::vector<Finding> findings;
    for (const Entry& entry : kinds) {
        const auto settles_it = [&](const Entry& other) {
            return other.rule == entry.rule && other.variant == entry.variant &&
                   other.severity == Severity::violation;
        };
        if (entry.severity == Severity::unresolved && std::ranges::any_of(kinds, settles_it)) continue;
        Finding& finding = findings.emplace_back(worded(entry));
        finding.bars_pass = leaves_open(entry, ranked);
        if (entry.premise != Premise::none) finding.spans = spans_of(entry, ranked, capture);
    }
    return discounted(std::move(findings));
}

}  // namespace lcdscope
