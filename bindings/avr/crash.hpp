#pragma once

#include "bindings/avr/simulation.hpp"

namespace lcdscope::avr {

/// "it crashes at 1.5 ms: ...", with the source lines if there are any. The run is played again to find them.
std::string crash_text(const Simulation& crashed);

}  // namespace lcdscope::avr
