#pragma once

#include <optional>
#include <span>
#include <vector>

#include "conformance/detect/priors.hpp"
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
Bits rhythm_bits(std::span<const Transaction> nibbles, std::size_t i);

/// `nibbles` starts with a high half and is not empty. `rhythm_trust`, 0 to 1, is how surely this driver
/// keeps halves together. The slip is at or before `latest`.
Slip find_slip(std::span<const Transaction> nibbles, float rhythm_trust, std::size_t latest);

}  // namespace lcdscope
