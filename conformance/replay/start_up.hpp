#pragma once

#include <array>

#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {

/// Follows the strobes after a silence, until they have shown themselves to be a start-up or not. A start-up
/// is Function Set and then an instruction that sets the display up, before any text.
class StartUp {
public:
    enum class State : std::uint8_t { open, whole, other_traffic };

    StartUp(Dialect dialect, int data_lines);

    /// Whether it is worth following from this strobe on.
    static bool may_begin(const Transaction& t) {
        return !t.partial && !t.rs && (t.read || instruction_nibble(t) <= start_nibble::wake_up);
    }

    void take(const Transaction& t);
    State state() const { return state_; }
    /// It has all the wake-ups.
    bool woken() const { return woken_; }
    /// Enough to go on, where the capture ends in it.
    bool has_begun() const { return state_ != State::other_traffic && (set_[0] || set_[1]); }

private:
    void on_instruction(std::size_t start, const Operation& op);

    /// From a reset, and from between two bytes of a controller that only the MCU's reset has left behind. On
    /// eight lines the second takes whole bytes, whatever Function Set says or is guessed to say.
    std::array<Pairing, 2> pairings_;
    /// Each has taken a Function Set.
    std::array<bool, 2> set_{};
    WakeUps wake_ups_;
    State state_ = State::open;
    bool woken_ = false;
    /// In strobes: one byte of data may be a command's parameter, but two are text.
    int longest_parameter_;
    int data_ = 0;
    int writes_ = 0;
    std::uint8_t chip_ = 0;
};

}  // namespace lcdscope
