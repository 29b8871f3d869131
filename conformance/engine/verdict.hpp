#pragma once

#include "conformance/engine/options.hpp"
#include "conformance/engine/result.hpp"
#include "conformance/rules/ledger/ledger.hpp"

namespace lcdscope {

/// Drops the ignored rules, puts causes first, and moves what follows from a cause under it.
std::vector<Finding> arrange_findings(std::vector<Finding> findings, const std::vector<std::string>& ignored);

/// The one place that gives a check its verdict. It weighs the ledger, and only then applies the plan's
/// `ignore` and `strict`, so that neither can turn a doubt into a charge. It fills in the result's `margins`,
/// `findings`, `hidden_doubts` and `verdict`.
void give_verdict(Result& result, const Ledger& ledger, bool anything_written, const Plan& plan);

}  // namespace lcdscope
