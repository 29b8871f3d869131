#pragma once

#include "bindings/avr/simulation.hpp"
#include "conformance/engine/check.hpp"

namespace lcdscope::avr {

/// Streams a simulation that has a display, and saves it at `save` unless that is empty. If the firmware
/// crashes, the trace is saved all the same, and next() throws an Error that starts with `name`.
std::unique_ptr<Source> record(std::unique_ptr<Simulation> simulation, const std::string& name,
                               const std::string& save, OnProgress progress);

}  // namespace lcdscope::avr
