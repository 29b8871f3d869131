#pragma once

#include <array>
#include <optional>
#include <vector>

#include "conformance/controllers/controller.hpp"

namespace lcdscope {

/// One operation as replayed.
struct Step {
    std::uint64_t index = 0;
    Operation operation;
    Effect effect;
    /// When a typical controller is done with it; its latch if it takes no time.
    Ticks busy_until = 0;
    /// It came while the controller was busy, so the second replay drops it.
    bool dropped = false;
    std::optional<bool> backlight;
};

/// The step that last set each cell of one chip. Clear Display sets all of DDRAM.
struct Writers {
    std::array<std::optional<Step>, 128> ddram;
    std::array<std::optional<Step>, 64> cgram;
};

/// Consecutive steps. Replaying them on `before` gives the display at any moment between.
struct Stretch {
    Display before;
    std::vector<Step> steps;
};

}  // namespace lcdscope
