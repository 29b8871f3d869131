#pragma once

#include "conformance/engine/comparison.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope {

std::string comparison_text(const Comparison& comparison, const Style& style = {});
std::string comparison_json(const Comparison& comparison);

}  // namespace lcdscope
