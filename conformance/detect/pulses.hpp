#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// How many of the busiest channels are tried as strobes.
constexpr std::size_t most_strobes = 6;
/// Among polls, WR# is one of the calmest lines.
constexpr std::size_t most_steady_strobes = 14;

/// The lengths of a channel's first pulses, high and low in turn.
std::vector<Ticks> pulse_lengths(const Excerpt& excerpt, int channel, std::size_t most);

/// How a line behaves between its first change and its last.
struct Pulses {
    bool rests_high = false;
    /// The median time for which it leaves its resting level.
    Ticks usual = 0;
    /// It nearly always does so for about that long, as a strobe does.
    bool steady = false;
};

Pulses pulses_of(const Excerpt& excerpt, int channel);

}  // namespace lcdscope
