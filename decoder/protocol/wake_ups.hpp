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
    WakeUps(Dialect dialect, Ticks long_wait) : dialect_(dialect), long_wait_(long_wait) {}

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
    }

    /// Whether the latest strobe is a wake-up.
    bool latest() const { return latest_; }
    /// Whether it shows an initialisation to have begun: the third wake-up, or the 2 after five zeros.
    bool begins_initialisation() const { return begins_; }
    /// The length of the unbroken run, ending with it, that has put the pairing right; 0 if there is none.
    int restoring_strobes() const {
        const bool woken =
            repeated_ == start_nibble::wake_up && repeats_ >= needed && follows_function_set(dialect_);
        const bool synchronised = repeated_ == start_nibble::synchronise &&
                                  repeats_ >= Pairing::synchronising_zeros && synchronises(dialect_);
        return woken || synchronised ? repeats_ : 0;
    }

    /// Whether a strobe with this nibble may be the first of an initialisation.
    static constexpr bool may_begin(int nibble) {
        return nibble == start_nibble::wake_up || nibble == start_nibble::synchronise;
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
};

}  // namespace lcdscope
