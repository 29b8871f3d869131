#pragma once

#include "conformance/engine/options.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

/// The built-in modules, other than the subject's, on which these edges pass.
std::vector<std::string> modules_that_pass(const Subject& subject, const Plan& plan,
                                           std::span<const Edge> edges, Ticks end);

}  // namespace lcdscope
