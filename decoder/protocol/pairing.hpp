#pragma once

#include <algorithm>
#include <optional>

#include "decoder/protocol/opcodes.hpp"
#include "decoder/protocol/transaction.hpp"

namespace lcdscope {

/// How a controller decides between bytes and halves.
enum class Dialect : std::uint8_t {
    hitachi,  ///< By the DL bit of Function Set.
    winstar,  ///< The same, and five zero nibbles make the next one a low half.
    solomon,  ///< By its pins alone.
};

/// Whether Function Set switches between bytes and halves, as it must for wake-ups to mean anything.
constexpr bool follows_function_set(Dialect dialect) { return dialect != Dialect::solomon; }

constexpr bool synchronises(Dialect dialect) { return dialect == Dialect::winstar; }

/// The controller's own joining of transactions into operations. Like the chip, it forgives nothing.
struct Pairing {
    static constexpr int synchronising_zeros = 5;

    Dialect dialect = Dialect::hitachi;
    Phase phase = Phase::whole_byte;
    int zeros = 0;
    /// The half that is waiting; one that the capture missed has no known bits.
    Transaction high{.known = 0, .partial = true};

    /// Whether `t` would complete a byte whose halves differ in RS or R/W.
    bool mismatches(const Transaction& t) const {
        return phase == Phase::low_half && !high.partial && !t.partial &&
               (high.rs != t.rs || high.read != t.read);
    }

    std::optional<Operation> take(const Transaction& t) {
        const bool zero = !t.rs && !t.read && (t.data & 0xF0) == 0 && phase != Phase::whole_byte;
        zeros = zero && synchronises(dialect) ? std::min(zeros + 1, synchronising_zeros) : 0;
        if (phase == Phase::high_half || zeros == synchronising_zeros) {
            high = t;
            phase = Phase::low_half;
            return std::nullopt;
        }
        Operation op{t.start, t.latch, t.latch, access_of(t), t.data, t.known, t.chip, t.partial};
        if (phase == Phase::low_half) {
            if (high.known != 0 || !high.partial) {
                op.start = high.start;
                op.first_latch = high.latch;
            }
            op.value = (high.data & 0xF0) | t.data >> 4;
            op.known = (high.known & 0xF0) | t.known >> 4;
            op.uncertain = t.partial || high.partial || mismatches(t);
            phase = Phase::high_half;
        }
        const bool function_set = op.access == Access::instruction && op.known >= 0xF0 &&
                                  opcode::of(op.value) == opcode::function_set;
        if (function_set && follows_function_set(dialect)) {
            phase = (op.value & opcode::eight_bits_bit) != 0 ? Phase::whole_byte : Phase::high_half;
        }
        return op;
    }
};

/// That of a serial bus, on which nothing starts halves.
inline constexpr Pairing whole_bytes{Dialect::solomon, Phase::whole_byte};

/// The pairing of a controller that has just been reset, on a bus with that many data lines (0 if serial).
constexpr Pairing pairing_after_reset(Dialect dialect, int data_lines) {
    if (data_lines == 0) return whole_bytes;
    return {dialect,
            !follows_function_set(dialect) && data_lines == 4 ? Phase::high_half : Phase::whole_byte};
}

}  // namespace lcdscope
