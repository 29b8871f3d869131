#include "conformance/certify/certificate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "conformance/certify/volts_rows.hpp"

namespace lcdscope {
namespace {

bool is_worse(const Requirement& a, const Requirement& b) {
    if (a.missing != b.missing) return b.missing;
    if (a.status != b.status) return a.status < b.status;
    if (a.spare_volts && b.spare_volts) return *a.spare_volts < *b.spare_volts;
    return a.margin().value_or(Duration::max()) < b.margin().value_or(Duration::max());
}

void add_once(std::vector<std::string>& list, const std::string& item) {
    if (!item.empty() && std::ranges::count(list, item) == 0) list.push_back(item);
}

}  // namespace

std::string_view to_string(Status status) {
    constexpr std::array names{"violated", "unresolved", "warning", "met", "not exercised", "not observable"};
    return names[static_cast<std::size_t>(status)];
}

std::optional<Duration> Requirement::margin() const {
    if (!worst || !limit) return std::nullopt;
    return maximum ? *limit - worst->longest : worst->shortest - *limit;
}

std::size_t ModuleCertificate::count(Status status) const {
    return std::ranges::count(requirements, status, &Requirement::status);
}

std::vector<std::string> ModuleCertificate::fixes(bool strict) const {
    const Verdict gravest = verdict_of(requirements, strict);
    std::vector<std::string> list;
    double rate = 0;
    for (const Requirement& requirement : requirements) {
        if (gravest == Verdict::pass || verdict_of(requirement, strict) != gravest) continue;
        rate = std::max(rate, requirement.settle_rate.value_or(0));
        if (!requirement.settle_rate) add_once(list, requirement.fix);
    }
    if (rate > 0) list.push_back(fmt::format("capture at {} or more", format_rate(rate)));
    return list;
}

std::vector<std::string> Certificate::errors() const {
    std::vector<std::string> messages;
    for (const CertifiedResult& entry : results) {
        if (entry.applicable) add_once(messages, entry.result.error);
    }
    return messages;
}

Verdict verdict_of(const Requirement& requirement, bool strict) {
    const bool needed = requirement.need >= (strict ? Need::under_strict : Need::always);
    if (needed && requirement.status == Status::not_exercised && !requirement.ignored)
        return Verdict::inconclusive;
    if (requirement.ignored || requirement.status >= Status::met || (requirement.advisory && !strict))
        return Verdict::pass;
    return requirement.status == Status::unresolved ? Verdict::inconclusive : Verdict::fail;
}

Verdict verdict_of(const std::vector<Requirement>& requirements, bool strict) {
    Verdict verdict = Verdict::pass;
    for (const Requirement& requirement : requirements)
        verdict = std::max(verdict, verdict_of(requirement, strict));
    return verdict;
}

void merge_requirements(std::vector<Requirement>& into, const std::vector<Requirement>& more) {
    for (const Requirement& next : more) {
        // Two buses may have different limits under one key, and two folders may ignore different rules.
        const auto known = std::ranges::find_if(into, [&](const Requirement& r) {
            return r.key == next.key && r.title == next.title && r.limit == next.limit &&
                   r.advisory == next.advisory && r.ignored == next.ignored;
        });
        if (known == into.end()) {
            into.push_back(next);
            continue;
        }
        Requirement merged = is_worse(next, *known) ? next : *known;
        merged.count = known->count + next.count;
        merged.polled = known->polled + next.polled;
        if (merged.status == Status::unresolved)
            merged.settle_rate = std::max(known->settle_rate, next.settle_rate);
        *known = std::move(merged);
    }
    drop_answered_rows(into);
}

}  // namespace lcdscope
