#include "conformance/engine/verdict.hpp"

#include <algorithm>
#include <tuple>

namespace lcdscope {
namespace {

/// The finding at the head of the chain of causes; `finding` itself if it follows from nothing.
const Finding& root_cause(const std::vector<Finding>& findings, const Finding& finding) {
    const Finding* root = &finding;
    for (std::size_t hops = 0; hops < findings.size(); ++hops) {
        const auto cause = std::ranges::find(findings, root->follows, &Finding::rule);
        if (cause == findings.end()) break;
        root = &*cause;
    }
    return *root;
}

}  // namespace

std::vector<Finding> arrange_findings(std::vector<Finding> findings,
                                      const std::vector<std::string>& ignored) {
    std::erase_if(findings, [&](const Finding& finding) {
        return std::ranges::any_of(
            ignored, [&](const std::string& pattern) { return rule_matches(pattern, finding.rule); });
    });
    const auto order = [](const Finding& f) { return std::tuple(f.severity, &rule_info(f.rule), f.time); };
    std::ranges::stable_sort(findings, {}, order);
    std::vector<std::string> roots;
    for (const Finding& finding : findings) {
        const Finding& root = root_cause(findings, finding);
        roots.push_back(&root == &finding ? "" : root.rule);
    }
    for (std::size_t i = 0; i < findings.size(); ++i) {
        findings[i].follows = roots[i];
        // What missed strobes can fake is no proof against the driver.
        if (roots[i] == "capture.undersampled" && findings[i].severity == Severity::violation)
            findings[i].severity = Severity::unresolved;
    }

    // A cause is listed as soon as it, or anything that follows from it, is due.
    std::vector<Finding> arranged;
    std::vector<bool> placed(findings.size());
    for (std::size_t i = 0; i < findings.size(); ++i) {
        const std::size_t cause =
            roots[i].empty() ? i : std::ranges::find(findings, roots[i], &Finding::rule) - findings.begin();
        if (!placed[cause]) arranged.push_back(findings[cause]);
        placed[cause] = true;
        if (placed[i]) continue;
        placed[i] = true;
        // A missing initialisation is what the user sees, so it stays in sight beside the wiring that causes
        // it.
        const bool stands_out = findings[i].severity < findings[cause].severity ||
                                findings[i].rule == "expect.mismatch" ||
                                (findings[i].rule == "init.sequence" && roots[i] == "wiring.stuck");
        (stands_out ? arranged : std::ranges::find(arranged, roots[i], &Finding::rule)->consequences)
            .push_back(findings[i]);
    }
    return arranged;
}

Verdict verdict_of(const std::vector<Finding>& findings, bool strict) {
    Verdict verdict = Verdict::pass;
    for (const Finding& finding : findings) {
        // An open limit is no bar to passing. Not knowing what the display got, or shows, is.
        const bool open = finding.rule == "capture.ambiguous" || finding.rule == "expect.mismatch" ||
                          finding.follows == "capture.undersampled";
        if (finding.severity == Severity::violation || (strict && finding.severity == Severity::warning))
            return Verdict::fail;
        if (finding.severity == Severity::unresolved && (strict || open)) verdict = Verdict::inconclusive;
        verdict = std::max(verdict, verdict_of(finding.consequences, strict));
    }
    return verdict;
}

}  // namespace lcdscope
