#pragma once

#include <string>
#include <vector>

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// Drops the ignored rules, puts causes first, and moves what follows from a cause under it.
std::vector<Finding> arrange_findings(std::vector<Finding> findings, const std::vector<std::string>& ignored);

/// `findings` are arranged.
Verdict verdict_of(const std::vector<Finding>& findings, bool strict);

}  // namespace lcdscope
