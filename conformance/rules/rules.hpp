#pragma once

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

/// Every rule that applies to this bus and module, those of the bus with chip 0. Their limits are put under
/// watch in `ledger`.
struct Rules {
    std::vector<std::unique_ptr<Rule>> of_chip;
    std::vector<std::unique_ptr<Rule>> of_bus;
};
Rules make_rules(const Rule::Context& context, Ledger& ledger);

}  // namespace lcdscope
