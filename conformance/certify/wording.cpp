#include "conformance/certify/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/batch/sha256.hpp"
#include "conformance/report/terminal.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

/// "; 9 of 14 scenarios", which are those that are met; empty without the suite.
std::string scenario_words(const ModuleCertificate& module) {
    const auto is_scenario = [](const Requirement& r) { return r.key.starts_with("suite."); };
    const auto is_met = [&](const Requirement& r) { return is_scenario(r) && r.status == Status::met; };
    const auto all = std::ranges::count_if(module.requirements, is_scenario);
    return all == 0
               ? ""
               : fmt::format("; {} of {} scenarios", std::ranges::count_if(module.requirements, is_met), all);
}

}  // namespace

std::string limit_words(const Requirement& r) {
    return r.limit ? (r.maximum ? "≤ " : "≥ ") + format_duration(*r.limit) : printable(r.stated);
}

std::string worst_words(const Requirement& r) {
    return r.worst ? to_string(*r.worst) : r.polled > 0 ? "polled" : r.seen;
}

std::string margin_words(const Requirement& r) {
    if (r.spare_volts && r.status != Status::unresolved)
        return (*r.spare_volts < 0 ? "" : "+") + format_volts(*r.spare_volts);
    const std::optional<Duration> margin = r.margin();
    if (!margin || r.status == Status::unresolved) return "";
    return (*margin < Duration{} ? "-" : "+") + format_duration(std::chrono::abs(*margin));
}

std::string status_words(const Requirement& r) {
    const char* const note = r.ignored && r.status < Status::met            ? " (ignored)"
                             : r.advisory && r.status == Status::unresolved ? " (advisory)"
                                                                            : "";
    return std::string(to_string(r.status)) + note;
}

std::string evidence_words(const Requirement& r) {
    std::string text = printable(r.evidence.file);
    if (r.evidence.time) text += " at " + format_time(*r.evidence.time);
    if (r.evidence.detail.empty()) return text;
    return text + (text.empty() ? "" : ": ") + printable(r.evidence.detail);
}

std::string advice_words(const Requirement& r) {
    return r.settle_rate ? fmt::format("sample at {} to settle it", format_rate(*r.settle_rate))
                         : printable(r.fix);
}

std::string module_words(const ModuleCertificate& module) {
    const Profile& profile = *module.profile;
    std::string text = profile.name;
    if (!profile.name.starts_with(profile.controller)) text += " (" + profile.controller + ")";
    if (profile.timing.size() > 1 && !module.timing.empty()) text += ", " + module.timing + " timing";
    return printable(text);
}

std::string_view verdict_words(const ModuleCertificate& module) {
    return module.verdict ? to_string(*module.verdict) : "not applicable";
}

std::string tally_words(const ModuleCertificate& module) {
    if (module.requirements.empty())
        return module.verdict ? "no capture could be judged" : "it has no such bus";
    std::vector<std::string> parts;
    for (const Status status : all_statuses) {
        const std::size_t count = module.count(status);
        if (count == 0 && status < Status::met) continue;
        parts.push_back(status == Status::warning ? counted(count, "warning")
                                                  : fmt::format("{} {}", count, to_string(status)));
        for (const std::string_view note : {"advisory", "ignored"}) {
            const auto noted = std::ranges::count_if(module.requirements, [&](const Requirement& r) {
                return r.status == status && status_words(r).find(note) != std::string::npos;
            });
            if (noted > 0) parts.back() += fmt::format(" ({} {})", noted, note);
        }
    }
    return fmt::format("{}{}", fmt::join(parts, ", "), scenario_words(module));
}

std::vector<std::string> assumptions_of(const ModuleCertificate& module) {
    std::vector<std::string> assumptions;
    for (const Requirement& r : module.requirements) {
        if (!r.assumption.empty() && std::ranges::count(assumptions, r.assumption) == 0)
            assumptions.push_back(r.assumption);
    }
    return assumptions;
}

std::string bus_words(const Result& result) {
    return printable(fmt::format("{}, {}", bus_info(result.reading.setup.bus).title, result.reading.summary));
}

std::vector<const Result*> shown_results(const Certificate& certificate) {
    std::vector<const Result*> shown;
    for (const auto& [result, applicable] : certificate.results) {
        const bool again = !shown.empty() && shown.back()->file == result.file;
        if (result.verdict != Verdict::error && !again) shown.push_back(&result);
    }
    return shown;
}

std::vector<std::string> titles_with(const ModuleCertificate& module, Status status) {
    std::vector<std::string> titles;
    for (const Requirement& r : module.requirements) {
        if (r.status == status) titles.push_back(printable(r.title));
    }
    return titles;
}

std::string outcome_words(const Certificate& certificate) {
    const std::vector<ModuleCertificate>& modules = certificate.modules;
    if (modules.empty()) return "no capture could be judged";
    if (modules.size() == 1) return module_words(modules[0]) + ": " + tally_words(modules[0]);
    const auto absent = std::ranges::count_if(modules, [](const ModuleCertificate& m) { return !m.verdict; });
    return fmt::format("{} of {} modules pass{}",
                       std::ranges::count(modules, Verdict::pass, &ModuleCertificate::verdict),
                       modules.size(), absent > 0 ? fmt::format(", {} not applicable", absent) : "");
}

std::string condition_words(const Certificate& certificate) {
    std::vector<std::string> conditions = certificate.conditions;
    if (certificate.strict) conditions.emplace_back("--strict");
    return fmt::to_string(fmt::join(conditions, " "));
}

std::vector<std::pair<std::string, std::string>> profile_digests(const Certificate& certificate) {
    std::vector<std::pair<std::string, std::string>> digests;
    for (const ModuleCertificate& module : certificate.modules) {
        for (const std::string& text : module.profile->texts) {
            const bool own = &text == module.profile->texts.data();
            const std::string digest = sha256(text);
            if (std::ranges::count(digests, digest, &std::pair<std::string, std::string>::first) == 0)
                digests.emplace_back(
                    digest, (own ? "profile " : "profile inherited by ") + printable(module.profile->id));
        }
    }
    return digests;
}

std::vector<MatrixRow> matrix_of(const Certificate& certificate) {
    std::vector<MatrixRow> rows;
    std::vector<std::string> keys;
    for (const ModuleCertificate& module : certificate.modules) {
        for (const Requirement& r : module.requirements) {
            if (r.status >= Status::met || std::ranges::count(keys, r.key) > 0) continue;
            keys.push_back(r.key);
            // Each datasheet has its own symbol for a limit.
            rows.push_back({printable(r.title.substr(0, r.limit ? r.title.find(" (") : std::string::npos))});
        }
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (const ModuleCertificate& module : certificate.modules) {
            const Requirement* worst = nullptr;
            for (const Requirement& r : module.requirements) {
                if (r.key == keys[row] && (worst == nullptr || r.status < worst->status)) worst = &r;
            }
            rows[row].cells.push_back(worst);
        }
    }
    return rows;
}

}  // namespace lcdscope
