#include "conformance/engine/other_modules.hpp"

#include <algorithm>

#include "captures/support/error.hpp"
#include "conformance/engine/analysis.hpp"
#include "conformance/engine/verdict.hpp"

namespace lcdscope {
namespace {

Result replayed(Subject subject, Plan plan, std::span<const Edge> edges, Ticks end) {
    constexpr std::size_t batch = 1024;
    plan.record = false;
    plan.amend = nullptr;
    plan.size = plan.size ? plan.size : subject.profile->geometry;
    Analysis analysis(std::move(subject), plan, edges, nullptr);
    for (std::size_t at = 0; at < edges.size(); at += batch)
        analysis.feed(edges.subspan(at, std::min(batch, edges.size() - at)));
    Result result{.header = analysis.subject().header, .end = end};
    const Ledger ledger = analysis.conclude(result, std::nullopt);
    give_verdict(result, ledger, analysis.writes() > 0, plan);
    return result;
}

/// A module whose limit is borrowed, and so only warns, is no better a match for the traffic.
bool mends(const Result& other, const Result& failed) {
    const auto comes_again = [&](const Finding& fault) {
        return fault.severity == Severity::violation &&
               std::ranges::any_of(other.findings, [&](const Finding& f) {
                   return f.rule == fault.rule && f.severity == Severity::warning;
               });
    };
    return other.verdict == Verdict::pass && std::ranges::none_of(failed.findings, comes_again);
}

}  // namespace

std::vector<std::string> modules_that_pass(const Subject& subject, const Plan& plan,
                                           std::span<const Edge> edges, Ticks end) {
    std::vector<std::string> ids;
    // These edges may be only the start of the capture, and the fault after them.
    const Result assumed = replayed(subject, plan, edges, end);
    if (assumed.verdict == Verdict::pass) return ids;
    for (const std::string& id : builtin_profile_ids()) {
        Subject other = subject;
        other.profile = load_profile(id);
        other.timing = &timing_table(*other.profile, "");
        if (id == subject.profile->id || std::ranges::count(other.profile->buses, subject.setup.bus) == 0)
            continue;
        try {
            if (mends(replayed(std::move(other), plan, edges, end), assumed)) ids.push_back(id);
        } catch (const Error&) {
            // The expectation does not fit this module's glass.
        }
    }
    return ids;
}

}  // namespace lcdscope
