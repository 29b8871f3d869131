#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace lcdscope {

/// Gravest first.
enum class Severity : std::uint8_t { violation, warning, unresolved, note };
std::string_view to_string(Severity severity);

struct RuleInfo {
    std::string_view id;
    Severity severity;  ///< The gravest that it can have.
    std::string_view summary;
    std::string_view fix;
};

std::span<const RuleInfo> all_rules();
/// Throws Error for an id that is not registered.
const RuleInfo& rule_info(std::string_view id);
/// `pattern` is an id, a group ("timing", "timing.*") or "*".
bool rule_matches(std::string_view pattern, std::string_view id);

}  // namespace lcdscope
