#pragma once

#include "bindings/avr/simulation.hpp"
#include "conformance/engine/options.hpp"

namespace lcdscope::avr {

struct Survey {
    /// With the display attached.
    Board board;
    /// For the check of that board's trace.
    Plan plan;
    /// What was inferred, for Result::assumed.
    std::vector<std::string> assumed;
    bool pins_found = false;
    /// The pins whose part the survey can know: those that it saw driven high or, if it saw the whole run,
    /// all.
    PinSet pins_seen;
};

enum class Depth : std::uint8_t { until_found, whole_run };

/// Runs `bare` with no display, and finds in its pins the one that it talks to, as `check` would. `name` is
/// for messages. Throws Error if there is none.
Survey survey(const Board& bare, const std::string& name, const Plan& plan, Depth depth);

}  // namespace lcdscope::avr
