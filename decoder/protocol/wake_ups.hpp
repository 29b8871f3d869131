#pragma once

#include "decoder/protocol/pairing.hpp"

namespace lcdscope {

/// What DB7-DB4 carry in a strobe that starts an initialisation.
namespace start_nibble {
inline constexpr int synchronise = 0x0;  ///< Five of them, on a WS0010.
inline constexpr int four_bits = 0x2;    ///< Function Set with DL=0.
inline constexpr int wake_up = 0x3;      ///< Function Set with DL=1.
}  // namespace start_nibble

/// DB7-DB4 of a strobe that writes an instruction; -1 for any other.
constexpr int instruction_nibble(const Transaction& t) { return t.rs || t.read ? -1 : t.data >> 4; }

/// Recognises the strobes that bring a controller to a known state from any other (HD44780U datasheet rev.
/// 0.0, figures 23 and 24). In 8-bit mode each wake-up is a Function Set. Between two bytes of 4-bit mode,
/// the first two make one. After half a byte, the first ends that byte and the other two make one.
class WakeUps {
public:
    static constexpr int needed = 3;

    /// A 3 that ends some other byte is a wake-up only if it comes `long_wait` after the first half.
    explicit WakeUps(Dialect dialect, Ticks long_wait = 0) : dialect_(dialect), long_wait_(long_wait) {}

    /// `before` is the pairing that met `t`.
    void take(const Transaction& t, const Pairing& before) {
        const int nibble = instruction_nibble(t);
        latest_ = nibble == start_nibble::wake_up && !ends_other_byte(t, before);
        if (!t.read) threes_ = nibble == start_nibble::wake_up ? std::min(threes_ + 1, most_counted) : 0;
        begins_ = !t.read && (threes_ == needed || (nibble == start_nibble::four_bits &&
                                                    before.zeros == Pairing::synchronising_zeros));
        const int seen = t.partial ? -1 : nibble;
        repeats_ = seen == repeated_ ? std::min(repeats_ + 1, most_counted) : 1;
        repeated_ = seen;
        if (t.read) return;
        constexpr unsigned no_instruction = 0xF;
        recent_ = recent_ << 4 | (nibble < 0 ? no_instruction : nibble);
    }

    /// Whether the latest strobe is a wake-up.
    bool latest() const { return latest_; }
    /// Whether it shows an initialisation to have begun: the third wake-up, or the 2 after five zeros.
    bool begins_initialisation() const { return begins_; }
    /// The length of the unbroken run, ending with it, that has put the pairing right; 0 if there is none.
    int restoring_strobes() const {
        const bool woken =
            repeated_ == start_nibble::wake_up && repeats_ >= needed && follows_function_set(dialect_);
        return woken || synchronised() ? repeats_ : 0;
    }

    /// Whether the last three writes are 3s, or were meant as wake-ups but have one other nibble after each.
    bool attempted() const { return threes_ >= needed || (recent_ & 0xF0F0F) == 0x30303; }
    /// Whether the last four are 0x30 and 0x20, each as two nibbles.
    bool sent_as_bytes() const { return (recent_ & 0xFFFF) == 0x3020; }
    /// Whether the last five are the zeros that synchronise a WS0010.
    bool synchronised() const {
        return repeated_ == start_nibble::synchronise && repeats_ >= Pairing::synchronising_zeros &&
               synchronises(dialect_);
    }

    /// Whether an operation is one, whichever strobes it came in.
    static constexpr bool is_one(const Operation& op) {
        return op.access == Access::instruction && op.value >> 4 == start_nibble::wake_up;
    }

private:
    static constexpr int most_counted = 99;

    bool ends_other_byte(const Transaction& t, const Pairing& before) const {
        const Transaction& high = before.high;
        return before.phase == Phase::low_half && !before.mismatches(t) &&
               high.data >> 4 != start_nibble::wake_up &&
               (high.known == 0 || t.latch - high.latch < long_wait_);
    }

    Dialect dialect_;
    Ticks long_wait_;
    bool latest_ = false;
    bool begins_ = false;
    int threes_ = 0;  ///< In a row, polls aside.
    int repeated_ = -1;
    int repeats_ = 0;
    /// The nibbles of the latest writes, the last in the lowest place.
    std::uint32_t recent_ = ~0U;
};

}  // namespace lcdscope
