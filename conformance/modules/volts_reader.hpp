#pragma once

#include "conformance/modules/profile.hpp"
#include "conformance/modules/toml_reader.hpp"

namespace lcdscope {

/// Reads the section `volts`, and lists each of its limits among those that a logic analyzer cannot see.
void read_volts(const TomlValue& section, Profile& profile);
/// For a requirement that a profile restates in words alone: the inherited figures no longer hold.
void forget_volts(const std::string& name, VoltLimits& limits);

}  // namespace lcdscope
