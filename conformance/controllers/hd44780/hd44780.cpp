// The instruction set of the HD44780U, S6A0069 and ST7066U, on which the other families build:
// HD44780U datasheet rev. 0.0, table 6.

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
    if (family_info(c.chip.family).clear_undoes_shift) undo_shift(c);
}

void set_ddram_address(Controller& c, int address, Effect& effect) {
    const Layout layout = layout_of(c);
    effect.out_of_range = !layout.holds(address);
    point_at(c, Ram::ddram, layout.advance(address, 0));
    effect.ram = Ram::ddram;
    effect.address = c.ac;
}

void set_function(Controller& c, std::uint8_t code, Effect& effect) {
    const bool two_lines = (code & opcode::two_lines_bit) != 0;
    const bool tall_font = (code & opcode::tall_font_bit) != 0 && !two_lines;
    effect.changed_format = c.shown.lines && (two_lines != c.two_lines || tall_font != c.tall_font);
    c.two_lines = two_lines;
    c.tall_font = tall_font;
    c.shown.lines = true;
}

/// A nibble taken in 8-bit mode: the low lines float, so it decides the kind of instruction at most.
Instruction execute_high_half(Controller& c, const Operation& op) {
    if (op.known < 0xF0) return Instruction::unreadable;
    if (op.value >= opcode::set_cgram_address)
        point_at(c, op.value >= opcode::set_ddram_address ? Ram::ddram : Ram::cgram, std::nullopt);
    if (opcode::of(op.value) != opcode::function_set) return Instruction::unreadable;
    // N comes from DB3, which the chip's own pull-up holds high unless the board grounds it.
    c.two_lines = true;
    c.shown.lines = false;
    return Instruction::function_set;
}

Instruction execute_byte(Controller& c, std::uint8_t code, Effect& effect) {
    const auto has = [&](std::uint8_t bit) { return (code & bit) != 0; };
    switch (opcode::of(code)) {
        case opcode::clear_display: clear_display(c); return Instruction::clear;
        case opcode::return_home:
            point_at(c, Ram::ddram, 0);
            undo_shift(c);
            return Instruction::home;
        case opcode::entry_mode:
            c.increment = has(opcode::increment_bit);
            c.shift_on_write = has(opcode::shift_on_write_bit);
            c.shown.entry_mode = true;
            return Instruction::entry_mode;
        case opcode::display_control:
            c.display_on = has(opcode::display_on_bit);
            c.cursor = has(opcode::cursor_bit);
            c.blink = has(opcode::blink_bit);
            c.shown.display = true;
            return Instruction::display_control;
        case opcode::shift:
            if (has(opcode::display_shift_bit)) {
                shift_display(c, !has(opcode::right_bit));
                return Instruction::display_shift;
            }
            move_address(c, has(opcode::right_bit));
            if (c.target == Ram::ddram) c.read_ready = true;
            return Instruction::cursor_shift;
        case opcode::function_set: set_function(c, code, effect); return Instruction::function_set;
        case opcode::set_cgram_address:
            point_at(c, Ram::cgram, code & opcode::cgram_address_bits);
            effect.ram = Ram::cgram;
            effect.address = c.ac;
            return Instruction::set_cgram_address;
        case opcode::set_ddram_address:
            set_ddram_address(c, code & opcode::ddram_address_bits, effect);
            return Instruction::set_ddram_address;
        default: effect.reserved = "no instruction has this code"; return Instruction::undefined;
    }
}

constexpr std::array hd44780_roms{Rom::a00, Rom::a02};

}  // namespace

void execute_hd44780(Controller& c, const Operation& op, Effect& effect) {
    effect.instruction = op.known == 0xFF ? execute_byte(c, op.value, effect) : execute_high_half(c, op);
}

extern constinit const FamilyInfo hd44780_family{
    .family = Family::hd44780,
    .id = "hd44780",
    .roms = hd44780_roms,
    .execute = execute_hd44780,
};

}  // namespace lcdscope
