#pragma once

#include "captures/support/time.hpp"

/// How long the lines must be still for it to mean something. These tell stretches of a capture apart, and
/// are no limits of any datasheet.
namespace lcdscope::pauses {

/// Ends a burst: longer than the gap between two characters, and than the chatter of a rising supply lasts.
inline constexpr Duration burst = std::chrono::milliseconds{1};
/// Shorter than any power-on wait, and longer than any wait that an initialisation needs. No MCU restarts
/// faster, and no driver leaves this long between the halves of a byte.
inline constexpr Duration silence = std::chrono::milliseconds{10};

}  // namespace lcdscope::pauses
