// The instruction set of the HD44780U, S6A0069 and ST7066U, on which the other families build.

#include <bit>

#include "conformance/controllers/instructions.hpp"
#include "conformance/controllers/layout.hpp"

namespace lcdscope {
namespace {

void point_at(Controller& c, Ram ram, Byte address) {
    c.target = ram;
    c.ac = address;
    c.read_ready = true;
}

void undo_shift(Controller& c) {
    c.shift = {};
    c.shown.shift = true;
}

void clear_display(Controller& c) {
    c.ddram.fill(' ');
    c.increment = true;
    c.shown.clear = true;
    point_at(c, Ram::ddram, 0);
    if (c.chip.family != Family::ssd1311) undo_shift(c);  // There, only Return Home is said to.
}

void set_ddram_address(Controller& c, int address, Effect& effect) {
    const Layout layout = layout_of(c);
    effect.out_of_range = !layout.holds(address);
    point_at(c, Ram::ddram, layout.advance(address, 0));
    effect.ram = Ram::ddram;
    effect.address = c.ac;
}

void set_function(Controller& c, std::uint8_t code, Effect& effect) {
    const bool two_lines = bit_set(code, 3);
    const bool tall_font = bit_set(code, 2) && !two_lines;
    effect.changed_format = c.shown.lines && (two_lines != c.two_lines || tall_font != c.tall_font);
    c.two_lines = two_lines;
    c.tall_font = tall_font;
    c.shown.lines = true;
}

/// A nibble taken in 8-bit mode: the low lines float, so it decides the kind of instruction at most.
Instruction execute_high_half(Controller& c, const Operation& op) {
    if (op.known < 0xF0) return Instruction::unreadable;
    if (op.value >= 0x40) point_at(c, op.value >= 0x80 ? Ram::ddram : Ram::cgram, std::nullopt);
    return op.value >> 5 == 1 ? Instruction::function_set : Instruction::unreadable;
}

Instruction execute_byte(Controller& c, std::uint8_t code, Effect& effect) {
    switch (std::bit_width(code)) {
        case 1: clear_display(c); return Instruction::clear;
        case 2:
            point_at(c, Ram::ddram, 0);
            undo_shift(c);
            return Instruction::home;
        case 3:
            c.increment = bit_set(code, 1);
            c.shift_on_write = bit_set(code, 0);
            c.shown.entry_mode = true;
            return Instruction::entry_mode;
        case 4:
            c.display_on = bit_set(code, 2);
            c.cursor = bit_set(code, 1);
            c.blink = bit_set(code, 0);
            c.shown.display = true;
            return Instruction::display_control;
        case 5:
            if (bit_set(code, 3)) {
                shift_display(c, !bit_set(code, 2));
                return Instruction::display_shift;
            }
            move_address(c, bit_set(code, 2));
            if (c.target == Ram::ddram) c.read_ready = true;
            return Instruction::cursor_shift;
        case 6: set_function(c, code, effect); return Instruction::function_set;
        case 7:
            point_at(c, Ram::cgram, code & 0x3F);
            effect.ram = Ram::cgram;
            effect.address = c.ac;
            return Instruction::set_cgram_address;
        case 8: set_ddram_address(c, code & 0x7F, effect); return Instruction::set_ddram_address;
        default: effect.reserved = "no instruction has this code"; return Instruction::undefined;
    }
}

}  // namespace

void execute_hd44780(Controller& c, const Operation& op, Effect& effect) {
    effect.instruction = op.known == 0xFF ? execute_byte(c, op.value, effect) : execute_high_half(c, op);
}

}  // namespace lcdscope
