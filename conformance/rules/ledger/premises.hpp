#pragma once

#include "conformance/rules/ledger/finding.hpp"

namespace lcdscope {

/// A set of them: `Premise::pins | Premise::chip`.
class Premises {
public:
    constexpr Premises() = default;
    constexpr Premises(Premise one)  // NOLINT(google-explicit-constructor)
        : bits_(one == Premise::none ? 0 : 1U << static_cast<unsigned>(one)) {}

    constexpr Premises& operator|=(Premises other) {
        bits_ |= other.bits_;
        return *this;
    }
    constexpr Premises without(Premises other) const {
        other.bits_ = bits_ & ~other.bits_;
        return other;
    }
    constexpr bool meets(Premises other) const { return (bits_ & other.bits_) != 0; }
    bool operator==(const Premises&) const = default;

private:
    std::uint32_t bits_ = 0;
};

constexpr Premises operator|(Premises a, Premises b) { return a |= b; }
constexpr Premises operator|(Premise a, Premise b) { return Premises(a) | b; }

/// The usual sets, each of which holds the one before.
namespace premises {

/// Which line is which, and whose limits apply.
inline constexpr Premises reading = Premise::pins | Premise::chip;
/// What was sent to the display, strobe by strobe.
inline constexpr Premises traffic = reading | Premise::strobes | Premise::values | Premise::supply;
/// What the controller made of it.
inline constexpr Premises meaning = traffic | Premise::phase;

/// A wait needs to know which operation it follows, but neither every bit nor every strobe before it.
inline constexpr Premises waits =
    reading | Premise::operations | Premise::phase | Premise::supply | Premise::readiness;

/// What a line that is dead or crossed puts in doubt.
inline constexpr Premises garbled = Premise::values | Premise::operations;

}  // namespace premises

}  // namespace lcdscope
