#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "conformance/replay/priors.hpp"
#include "decoder/protocol/transaction.hpp"

namespace lcdscope {

/// Where a run of nibbles reads better paired the other way.
struct Slip {
    /// The strobe that is left without a partner.
    std::size_t strobe = 0;

    /// How much better the other pairing reads, and how much of that is owed to the gaps.
    Bits gain = 0;
    Bits rhythm = 0;
    /// Positive if the other pairing reads like a display's traffic in its own right.
    Bits sense = 0;
    /// The data bytes around it as they were meant; empty entries stand between runs of text.
    std::vector<std::optional<std::uint8_t>> meant;
};

/// How the byte that starts at nibbles[i] sits among its gaps: positive if its halves are closer to each
/// other than to their neighbours.
inline Bits rhythm_bits(std::span<const Transaction> nibbles, std::size_t i) {
    if (i == 0 || i + 2 >= nibbles.size()) return 0;
    // A polling loop has a rhythm of its own.
    if (nibbles[i].read || nibbles[i + 1].read) return 0;
    const Ticks within = nibbles[i + 1].latch - nibbles[i].latch;
    const auto [shorter, longer] =
        std::minmax({nibbles[i].latch - nibbles[i - 1].latch, nibbles[i + 2].latch - nibbles[i + 1].latch});
    // Gaps within this share of each other are equal, but for the sampling. One of half the length is
    // telling.
    constexpr Ticks jitter_share = 128;
    constexpr Bits slight = 1;
    constexpr Bits telling = 3;
    if (within < shorter - shorter / jitter_share) return within < shorter / 2 ? telling : slight;
    if (longer < within - within / jitter_share) return longer < within / 2 ? -telling : -slight;
    return 0;
}

/// `nibbles` starts with a high half and is not empty. `rhythm_trust`, 0 to 1, is how surely this driver
/// keeps halves together. The slip is at or before `latest`.
Slip find_slip(std::span<const Transaction> nibbles, float rhythm_trust, std::size_t latest);

}  // namespace lcdscope
