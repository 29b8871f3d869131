#pragma once

#include "decoder/detect/fit.hpp"

namespace lcdscope {

/// The lengths of a channel's first pulses, high and low in turn.
std::vector<Ticks> pulse_lengths(const Excerpt& excerpt, int channel, std::size_t most);

/// How a line behaves between its first change and its last.
struct Pulses {
    bool rests_high = false;
    /// It leaves its resting level for about the same time nearly always, as a strobe does.
    bool steady = false;
};

Pulses pulses_of(const Excerpt& excerpt, int channel);

}  // namespace lcdscope
