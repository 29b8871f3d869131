#pragma once

#include "conformance/controllers/step.hpp"

namespace lcdscope {

/// Takes `display` through one recorded step.
inline void replay_step(Display& display, const Step& recorded) {
    step(display, recorded.operation);
    display.backlight = recorded.backlight;
}

}  // namespace lcdscope
