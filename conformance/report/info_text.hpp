#pragma once

#include "conformance/engine/info.hpp"

namespace lcdscope {

std::string info_text(const Info& info);
std::string info_json(const Info& info);

}  // namespace lcdscope
