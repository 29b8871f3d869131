// The certificate for programs: JSON and JUnit.

#include <fmt/format.h>

#include "conformance/batch/junit.hpp"
#include "conformance/batch/sha256.hpp"
#include "conformance/certify/render.hpp"
#include "conformance/certify/wording.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/json_values.hpp"

namespace lcdscope {
namespace {

Json requirement_json(const Requirement& r) {
    Json object{{"key", r.key},           {"title", r.title},
                {"rule", r.rule},         {"status", to_string(r.status)},
                {"advisory", r.advisory}, {"ignored", r.ignored},
                {"source", r.source},     {"count", r.count}};
    if (r.limit) {
        object["limit"] = to_seconds(*r.limit);
        object["bound"] = r.maximum ? "maximum" : "minimum";
    }
    if (!r.stated.empty()) object["stated"] = r.stated;
    if (!r.seen.empty()) object["seen"] = r.seen;
    if (!r.assumption.empty()) object["assumption"] = r.assumption;
    if (r.need != Need::never) object["needed"] = r.need == Need::always ? "always" : "under strict";
    if (r.polled > 0) object["polled"] = r.polled;
    if (r.worst) object["worst"] = json_of(*r.worst);
    if (const auto margin = r.margin()) object["margin"] = to_seconds(*margin);
    if (r.settle_rate) object["samplerate_needed"] = *r.settle_rate;
    if (!r.fix.empty()) object["fix"] = r.fix;
    if (!r.evidence.file.empty())
        object["evidence"] = {
            {"file", r.evidence.file}, {"time", or_null(r.evidence.time)}, {"detail", r.evidence.detail}};
    return object;
}

Json module_certificate_json(const ModuleCertificate& module, bool strict) {
    const Profile& profile = *module.profile;
    Json object{{"module", profile.id},
                {"name", profile.name},
                {"datasheet", profile.datasheet},
                {"timing", module.timing},
                {"sha256", sha256(profile.texts.front())},
                {"inherited_sha256", Json::array()},
                {"verdict", verdict_words(module)},
                {"remarks", module.remarks},
                {"fixes", module.fixes(strict)},
                {"counts", Json::object()},
                {"requirements", Json::array()}};
    for (const std::string& text : std::span(profile.texts).subspan(1))
        object["inherited_sha256"].push_back(sha256(text));
    for (const Status status : all_statuses)
        object["counts"][std::string(to_string(status))] = module.count(status);
    for (const Requirement& r : module.requirements) object["requirements"].push_back(requirement_json(r));
    return object;
}

TestCase requirement_test(const std::string& group, const Requirement& r, bool strict) {
    const bool untested =
        r.status > Status::met || r.status == Status::unresolved || (r.ignored && r.status != Status::met);
    const Verdict verdict = std::max(verdict_of(r, strict), untested ? Verdict::inconclusive : Verdict::pass);
    const std::string figures = r.worst ? fmt::format(": {}, limit {}", worst_words(r), limit_words(r)) : "";
    return {group,
            r.title,
            verdict,
            r.rule,
            status_words(r) + figures,
            r.status >= Status::met
                ? ""
                : fmt::format("{}{}\n{}\n{}{}\n{}\n", status_words(r), figures, evidence_words(r),
                              r.evidence.screens, r.source, advice_words(r))};
}

}  // namespace

std::string certificate_json(const Certificate& certificate) {
    std::vector<std::string> results;
    for (const CertifiedResult& entry : certificate.results) {
        Json object = json_of(entry.result);
        object["applicable"] = entry.applicable;
        results.push_back(json_text(object));
    }
    Json object{{"tool", "lcdscope"},
                {"version", certificate.version},
                {"verdict", to_string(certificate.verdict)},
                {"strict", certificate.strict},
                {"conditions", certificate.conditions},
                {"captures", Json::array()},
                {"modules", Json::array()}};
    if (!certificate.driver.empty()) object["driver"] = certificate.driver;
    for (const auto& [file, digest, resolution] : certificate.captures)
        object["captures"].push_back({{"file", file}, {"sha256", digest.empty() ? Json() : Json(digest)}});
    for (const ModuleCertificate& module : certificate.modules)
        object["modules"].push_back(module_certificate_json(module, certificate.strict));
    const std::string report = report_json(results);
    return fmt::format("{},\n\"certificate\": {}}}\n", report.substr(0, report.rfind('}')),
                       json_text(object));
}

std::string certificate_junit(const Certificate& certificate) {
    std::vector<TestCase> cases;
    for (const auto& [result, applicable] : certificate.results) {
        if (result.verdict != Verdict::error) continue;
        cases.push_back({"lcdscope.certify" + (result.profile ? "." + result.profile->id : ""), result.file,
                         applicable ? Verdict::error : Verdict::inconclusive, "error", result.error,
                         result.error});
    }
    for (const ModuleCertificate& module : certificate.modules) {
        for (const Requirement& r : module.requirements)
            cases.push_back(
                requirement_test("lcdscope.certify." + module.profile->id, r, certificate.strict));
    }
    return junit_report("lcdscope certify", cases);
}

}  // namespace lcdscope
