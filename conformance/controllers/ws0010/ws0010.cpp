// Where the WS0010 departs from the HD44780U. Not modelled: graphic mode's display shift, and what the two
// modes see of each other's memory.

#include "conformance/controllers/instructions.hpp"

namespace lcdscope {
namespace {

void set_mode_and_power(Controller& c, std::uint8_t code, Effect& effect) {
    if ((code & 3) != 3) {
        effect.reserved = "the low two bits of a shift must be 00, and of the mode instruction 11";
        return;
    }
    effect.instruction = Instruction::mode_and_power;
    c.ws.graphic_mode = bit_set(code, 3);
    c.ws.power = bit_set(code, 2);
}

void set_graphic_address(Controller& c, std::uint8_t code, Effect& effect) {
    const bool column = code >= 0x80;
    effect.instruction = column ? Instruction::set_graphic_x : Instruction::set_graphic_y;
    effect.ram = Ram::graphic;
    effect.address = (column ? c.ws.x : c.ws.y) = code & (column ? 0x7F : 1);
    effect.out_of_range = column && (code & 0x7F) >= graphic_columns;
    if (!column && code > 0x41) effect.reserved = "graphic mode has only the bands 0x40 and 0x41";
}

void select_font_table(Controller& c, std::uint8_t code, bool shown, Effect& effect) {
    const auto rom = static_cast<Rom>(static_cast<int>(Rom::ws0010_ft00) + (code & 3));
    effect.changed_format |= shown && rom != c.rom;
    c.rom = rom;
    if (bit_set(code, 0) && !bit_set(code, 4))
        effect.reserved = "font tables 01 and 11 are forbidden on a 4-bit bus";
}

}  // namespace

void execute_ws0010(Controller& c, const Operation& op, Effect& effect) {
    const std::uint8_t code = op.value;
    if (code == 0 && op.known >= 0xF0) {
        effect.instruction = Instruction::synchronise;
        return;
    }
    if (op.known != 0xFF) return execute_hd44780(c, op, effect);
    if (code >> 4 == 1 && (code & 3) != 0) return set_mode_and_power(c, code, effect);
    if (c.ws.graphic_mode && code >= 0x40) return set_graphic_address(c, code, effect);

    const bool format_shown = c.shown.lines;
    execute_hd44780(c, op, effect);
    if (effect.instruction == Instruction::function_set) select_font_table(c, code, format_shown, effect);
    if (effect.instruction == Instruction::clear) c.ws.dots.fill(0);
    if (effect.instruction == Instruction::clear || effect.instruction == Instruction::home)
        c.ws.x = c.ws.y = 0;
    if (code == 0x03) effect.reserved = "DB0 of Return Home is a test bit and must be 0";
}

bool access_ws0010_dots(Controller& c, const Operation& op, Effect& effect) {
    if (!c.ws.graphic_mode) return false;
    const bool write = op.access == Access::data_write;
    effect.instruction = write ? Instruction::write_data : Instruction::read_data;
    effect.ram = Ram::graphic;
    effect.address = c.ws.x;
    effect.out_of_range = c.ws.x >= graphic_columns;
    if (write && !(c.ws.x && c.ws.y)) {
        c.ws.dots.fill(std::nullopt);
    } else if (write && !effect.out_of_range) {
        c.ws.dots[*c.ws.y * graphic_columns + *c.ws.x] = op.known == 0xFF ? Byte{op.value} : std::nullopt;
    }
    if (c.ws.x) c.ws.x = (*c.ws.x + (c.increment ? 1 : -1)) & 0x7F;
    return true;
}

}  // namespace lcdscope
