#include "conformance/rules/ledger/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {
namespace {

constexpr auto rule_infos = [] {
    std::array<RuleInfo, rule_table.size()> infos{};
    std::ranges::transform(rule_table, infos.begin(), [](const RuleRow& row) {
        return RuleInfo{row.id, row.severity, row.summary, row.fix};
    });
    return infos;
}();

}  // namespace

std::string_view to_string(Severity severity) {
    constexpr std::array names{"violation", "warning", "unresolved", "note"};
    return names[static_cast<std::size_t>(severity)];
}

std::span<const RuleInfo> all_rules() { return rule_infos; }

const RuleInfo& rule_info(std::string_view id) {
    const auto rule = std::ranges::find(rule_infos, id, &RuleInfo::id);
    if (rule == rule_infos.end())
        throw Error(fmt::format("no rule is called '{}'; lcdscope rules lists them", printable(id)));
    return *rule;
}

bool rule_matches(std::string_view pattern, std::string_view id) { return pattern_matches(pattern, id); }

}  // namespace lcdscope
