#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// The levels of every channel at one latch.
struct Word {
    Levels levels = 0;
    Ticks latch = 0;
    /// The lines that moved while the strobe was asserted.
    Levels late = 0;
};

/// Given the latches of a strobe, finds RS, R/W and the order of the data lines among the channels in `pool`.
/// Pins that `base` already has stay as they are.
Ranking search_lines(std::span<const Word> words, Levels pool, const Setup& base, const Hints& hints);

}  // namespace lcdscope
