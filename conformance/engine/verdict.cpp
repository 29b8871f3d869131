#include "conformance/engine/verdict.hpp"

#include <algorithm>
#include <tuple>

#include "conformance/engine/packets.hpp"
#include "conformance/rules/ledger/weigh.hpp"

namespace lcdscope {
namespace {

bool is_ignored(const Finding& finding, const std::vector<std::string>& ignored) {
    return std::ranges::any_of(
        ignored, [&](const std::string& pattern) { return rule_matches(pattern, finding.rule); });
}

void sort_findings(std::vector<Finding>& findings) {
    std::ranges::stable_sort(
        findings, {}, [](const Finding& f) { return std::tuple(f.severity, &rule_info(f.rule), f.time); });
}

Verdict verdict_due(const Finding& finding, bool strict) {
    const bool charge = finding.premise == Premise::none && !finding.doubted;
    if (charge &&
        (finding.severity == Severity::violation || (strict && finding.severity == Severity::warning)))
        return Verdict::fail;
    return finding.bars_pass || (strict && finding.severity != Severity::note) ? Verdict::inconclusive
                                                                               : Verdict::pass;
}

}  // namespace

std::vector<Finding> arrange_findings(std::vector<Finding> findings,
                                      const std::vector<std::string>& ignored) {
    std::erase_if(findings, [&](const Finding& finding) { return is_ignored(finding, ignored); });
    sort_findings(findings);
    std::vector<std::size_t> roots;
    for (const Finding& finding : findings) roots.push_back(&root_cause(findings, finding) - findings.data());
    for (std::size_t i = 0; i < findings.size(); ++i) {
        if (roots[i] != i || !findings[i].doubted)
            findings[i].follows = roots[i] == i ? "" : findings[roots[i]].rule;
    }

    // A cause is listed as soon as it, or anything that follows from it, is due.
    std::vector<Finding> arranged;
    std::vector<std::optional<std::size_t>> places(findings.size());
    for (std::size_t i = 0; i < findings.size(); ++i) {
        const Finding& cause = findings[roots[i]];
        if (!places[roots[i]]) {
            places[roots[i]] = arranged.size();
            arranged.push_back(cause);
        }
        if (roots[i] == i) continue;
        // A missing initialisation is what the user sees, so it stays in sight beside the wiring that causes
        // it.
        const bool stands_out = (findings[i].severity < cause.severity && !findings[i].doubted) ||
                                is(findings[i], "expect.mismatch") ||
                                (is(findings[i], "init.sequence") && is(cause, "wiring.stuck"));
        (stands_out ? arranged : arranged[*places[roots[i]]].consequences).push_back(findings[i]);
    }
    return arranged;
}

void give_verdict(Result& result, const Ledger& ledger, bool anything_written, const Plan& plan) {
    result.margins = ledger.margins();
    std::vector<Finding> findings = weigh(ledger.entries(), ledger.doubts(), {result.start, result.end});
    discount_drawn_times(result, findings);
    if (plan.amend) {
        plan.amend(findings);
        findings = discounted(std::move(findings));
    }
    result.verdict = anything_written ? Verdict::pass : Verdict::inconclusive;
    for (const Finding& finding : findings) {
        if (!is_ignored(finding, plan.ignore)) {
            result.verdict = std::max(result.verdict, verdict_due(finding, plan.strict));
        } else if (finding.premise != Premise::none && finding.bars_pass) {
            result.verdict = std::max(result.verdict, Verdict::inconclusive);
            result.hidden_doubts.push_back(finding.rule);
        }
    }
    result.findings = arrange_findings(std::move(findings), plan.ignore);
}

}  // namespace lcdscope
