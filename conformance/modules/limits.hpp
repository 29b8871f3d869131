#pragma once

// The parts of a profile that hold times. Each function lays one file's section over what was inherited.

#include "conformance/modules/profile.hpp"

namespace lcdscope {

class TomlValue;

/// Text for people, which must not be blank; safe to print.
std::string read_prose(const TomlValue& value);

void read_bus_limits(const TomlValue& section, Interface interface, BusLimits& limits);
/// Reads `timing` and `timing_tables`, and checks that each table covers the profile's buses.
void read_timing(const TomlValue& root, Profile& profile);
void read_execution(const TomlValue& section, Execution& execution);
void read_initialisation(const TomlValue& section, Initialisation& init);

}  // namespace lcdscope
