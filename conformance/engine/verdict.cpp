#include "conformance/engine/verdict.hpp"

#include <algorithm>
#include <tuple>

#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {
namespace {

/// The finding that `effect` follows from: of several of that rule, the latest that is not after it.
const Finding* direct_cause(const std::vector<Finding>& findings, const Finding& effect) {
    const Finding* cause = nullptr;
    for (const Finding& finding : findings) {
        if (finding.rule != effect.follows) continue;
        if (cause == nullptr || (finding.severity == cause->severity && finding.time <= effect.time &&
                                 finding.time > cause->time))
            cause = &finding;
    }
    return cause;
}

/// The finding at the head of the chain of causes; `finding` itself if it follows from nothing.
const Finding& root_cause(const std::vector<Finding>& findings, const Finding& finding) {
    const Finding* root = &finding;
    for (std::size_t hops = 0; hops < findings.size(); ++hops) {
        const Finding* const cause = direct_cause(findings, *root);
        if (cause == nullptr) break;
        root = cause;
    }
    return *root;
}

bool is_ignored(const Finding& finding, const std::vector<std::string>& ignored) {
    return std::ranges::any_of(
        ignored, [&](const std::string& pattern) { return rule_matches(pattern, finding.rule); });
}

void sort_findings(std::vector<Finding>& findings) {
    std::ranges::stable_sort(
        findings, {}, [](const Finding& f) { return std::tuple(f.severity, &rule_info(f.rule), f.time); });
}

/// What a doubt can explain is no proof against the driver, but may be a fault all the same.
std::vector<Finding> weighed(std::vector<Finding> findings) {
    sort_findings(findings);
    std::vector<Finding> result = findings;
    for (std::size_t i = 0; i < findings.size(); ++i) {
        const Finding& root = root_cause(findings, findings[i]);
        result[i].doubted = &root != &findings[i] && root.premise != Premise::none;
        if (!result[i].doubted || result[i].severity != Severity::violation) continue;
        result[i].severity = Severity::unresolved;
        result[i].bars_pass = true;
    }
    return result;
}

Verdict verdict_due(const Finding& finding, bool strict) {
    const bool charge = finding.premise == Premise::none && !finding.doubted;
    if (charge &&
        (finding.severity == Severity::violation || (strict && finding.severity == Severity::warning)))
        return Verdict::fail;
    // An open limit is no bar to passing. Not knowing what the display got, or shows, is.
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

void give_verdict(Result& result, std::vector<Finding> findings, bool anything_written,
                  const std::vector<std::string>& ignored, bool strict) {
    findings = weighed(std::move(findings));
    result.verdict = anything_written ? Verdict::pass : Verdict::inconclusive;
    for (const Finding& finding : findings) {
        if (!is_ignored(finding, ignored)) {
            result.verdict = std::max(result.verdict, verdict_due(finding, strict));
        } else if (finding.premise != Premise::none && finding.bars_pass) {
            result.verdict = std::max(result.verdict, Verdict::inconclusive);
            result.hidden_doubts.push_back(finding.rule);
        }
    }
    result.findings = arrange_findings(std::move(findings), ignored);
}

}  // namespace lcdscope
