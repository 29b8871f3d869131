#pragma once

#include <string>

#include "conformance/modules/profile.hpp"

namespace lcdscope {

/// One line for each built-in module.
std::string module_list_text();
/// A module's limits with their sources, and its errata, in 100 columns.
std::string module_text(const Profile& profile);

/// Both print {"schema": 1, "modules": [...]}, with times in seconds.
std::string module_list_json();
std::string module_json(const Profile& profile);

}  // namespace lcdscope
