#pragma once

#include "conformance/controllers/controller.hpp"

// What the families' instruction sets share with each other; not for use outside controllers/.
namespace lcdscope {

void execute_hd44780(Controller& c, const Operation& op, Effect& effect);
void execute_ws0010(Controller& c, const Operation& op, Effect& effect);
void execute_ssd1311(Controller& c, const Operation& op, Effect& effect);

/// Each returns whether it took the data byte, which otherwise goes to DDRAM or CGRAM.
bool access_ws0010_dots(Controller& c, const Operation& op, Effect& effect);
bool write_ssd1311_parameter(Controller& c, const Operation& op, Effect& effect);

/// Moves the address counter one cell.
void move_address(Controller& c, bool up);
void shift_display(Controller& c, bool left);

constexpr bool bit_set(unsigned value, int bit) { return (value >> bit & 1) != 0; }

}  // namespace lcdscope
