#pragma once

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// Drops the ignored rules, puts causes first, and moves what follows from a cause under it.
std::vector<Finding> arrange_findings(std::vector<Finding> findings, const std::vector<std::string>& ignored);

/// The one place that gives a check its verdict. It weighs the findings against the doubts among them, and
/// only then applies `ignored` and `strict`, so that neither can turn a doubt into a charge. It fills in the
/// result's `findings`, `hidden_doubts` and `verdict`.
void give_verdict(Result& result, std::vector<Finding> findings, bool anything_written,
                  const std::vector<std::string>& ignored, bool strict);

}  // namespace lcdscope
