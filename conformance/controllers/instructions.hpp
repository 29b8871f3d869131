#pragma once

#include "conformance/controllers/family.hpp"

// What the families' instruction sets share with each other; not for use outside controllers/.
namespace lcdscope {

void execute_hd44780(Controller& c, const Operation& op, Effect& effect);

/// Moves the address counter one cell.
void move_address(Controller& c, bool up);
void shift_display(Controller& c, bool left);

constexpr bool bit_set(unsigned value, int bit) { return (value >> bit & 1) != 0; }

/// The words for one bit of a code.
constexpr const char* either(unsigned code, int bit, const char* set, const char* clear) {
    return bit_set(code, bit) ? set : clear;
}

/// "Function Set: 4-bit, 2 lines, 5x8", as an HD44780 takes it.
std::string describe_hd44780(const Operation& op, const Effect& effect);

}  // namespace lcdscope
