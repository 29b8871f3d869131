// Where the WS0010 departs from the HD44780U: WS0010 specification, version A, instructions, p. 21-24.
// Not modelled: graphic mode's display shift, and what the two
// modes see of each other's memory.

#include <fmt/format.h>

#include "conformance/controllers/instructions.hpp"

namespace lcdscope {
namespace {

/// "Mode and Power" is a shift whose low two bits are set: 0001 G/C PWR 1 1.
constexpr std::uint8_t mode_bits = 0x03;
constexpr std::uint8_t graphic_bit = 0x08;
constexpr std::uint8_t power_bit = 0x04;
/// In graphic mode, Set CGRAM Address picks one of two bands.
constexpr std::uint8_t last_band = opcode::set_cgram_address + graphic_bands - 1;

void set_mode_and_power(Controller& c, std::uint8_t code, Effect& effect) {
    if ((code & mode_bits) != mode_bits) {
        effect.reserved = "the low two bits of a shift must be 00, and of the mode instruction 11";
        return;
    }
    effect.instruction = Instruction::mode_and_power;
    c.ws.graphic_mode = (code & graphic_bit) != 0;
    c.ws.power = (code & power_bit) != 0;
}

void set_graphic_address(Controller& c, std::uint8_t code, Effect& effect) {
    const bool column = code >= opcode::set_ddram_address;
    effect.instruction = column ? Instruction::set_graphic_x : Instruction::set_graphic_y;
    effect.ram = Ram::graphic;
    effect.address = (column ? c.ws.x : c.ws.y) = code & (column ? 0x7F : 1);
    effect.out_of_range = column && (code & 0x7F) >= graphic_columns;
    if (!column && code > last_band) effect.reserved = "graphic mode has only the bands 0x40 and 0x41";
}

void select_font_table(Controller& c, std::uint8_t code, bool shown, Effect& effect) {
    const auto rom = static_cast<Rom>(static_cast<int>(Rom::ws0010_ft00) + (code & 3));
    effect.changed_format |= shown && rom != c.rom;
    c.rom = rom;
    if (bit_set(code, 0) && (code & opcode::eight_bits_bit) == 0)
        effect.reserved = "font tables 01 and 11 are forbidden on a 4-bit bus";
}

void execute_ws0010(Controller& c, const Operation& op, Effect& effect) {
    const std::uint8_t code = op.value;
    if (code == 0 && op.known >= 0xF0) {
        effect.instruction = Instruction::synchronise;
        return;
    }
    if (op.known != 0xFF) return execute_hd44780(c, op, effect);
    if (opcode::of(code) == opcode::shift && (code & mode_bits) != 0)
        return set_mode_and_power(c, code, effect);
    if (c.ws.graphic_mode && code >= opcode::set_cgram_address) return set_graphic_address(c, code, effect);

    const bool format_shown = c.shown.lines;
    execute_hd44780(c, op, effect);
    if (effect.instruction == Instruction::function_set) select_font_table(c, code, format_shown, effect);
    if (effect.instruction == Instruction::clear) c.ws.dots.fill(0);
    if (effect.instruction == Instruction::clear || effect.instruction == Instruction::home)
        c.ws.x = c.ws.y = 0;
    if (code == (opcode::return_home | 1)) effect.reserved = "DB0 of Return Home is a test bit and must be 0";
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

std::vector<std::string> ws0010_pixels(const Controller& c) {
    std::vector<std::string> rows(std::size_t{graphic_bands} * 8);
    for (int y = 0; y < graphic_bands * 8; ++y) {
        for (int x = 0; x < graphic_columns; ++x) {
            const Byte dots = c.ws.dots[y / 8 * graphic_columns + x];
            rows[y] += !dots ? '?' : bit_set(*dots, y % 8) ? '#' : '.';
        }
    }
    return rows;
}

void read_ws0010_status(Controller& c, Effect& effect) {
    if (c.ws.graphic_mode) effect.answer.reset();
}

std::string describe_ws0010(const Operation& op, const Effect& effect) {
    const std::string_view name = instruction_name(effect.instruction);
    switch (effect.instruction) {
        case Instruction::function_set:
            if (op.known != 0xFF) return "";
            return fmt::format("{}, font table {:02b}", describe_hd44780(op, effect), op.value & 3);
        case Instruction::mode_and_power:
            return fmt::format("{}: {} mode, power {}", name, either(op.value, 3, "graphic", "character"),
                               either(op.value, 2, "on", "off"));
        case Instruction::set_graphic_x:
        case Instruction::set_graphic_y: return fmt::format("{} {}", name, effect.address.value_or(0));
        default: return "";
    }
}

// To an HD44780, Mode and Power is a shift with two bits set that it ignores.
Claim ws0010_claims(const Controller& c, std::uint8_t code, Instruction previous) {
    if (opcode::of(code) == opcode::shift && (code & mode_bits) == mode_bits && (code & power_bit) != 0) {
        const bool setting_up = c.shown.lines && !c.shown.clear && !(c.shown.display && c.display_on);
        return setting_up ? Claim::start_up : Claim::possible;
    }
    if (!c.ws.graphic_mode || code < opcode::set_cgram_address) return Claim::none;
    // A column and a band together are a CGRAM and a DDRAM address with nothing written between.
    const bool paired = code <= last_band
                            ? previous == Instruction::set_graphic_x
                            : code >= opcode::set_ddram_address && previous == Instruction::set_graphic_y;
    return paired ? Claim::telling : Claim::possible;
}

std::optional<Advice> ws0010_dark(const Controller& c) {
    if (c.ws.power) return std::nullopt;
    return Advice{.detail = "the WS0010's internal power is off", .fix = "switch the power on with 0x17"};
}

constexpr std::array ws0010_roms{Rom::ws0010_ft00, Rom::ws0010_ft01, Rom::ws0010_ft10, Rom::ws0010_ft11};
constexpr std::array ws0010_pins{Pin::cs};
constexpr std::array ws0010_buses{Bus::ws0010_spi, Bus::i8080_4, Bus::i8080_8};

}  // namespace

extern constinit const FamilyInfo ws0010_family{
    .family = Family::ws0010,
    .id = "ws0010",
    .roms = ws0010_roms,
    .control_pins = ws0010_pins,
    .own_buses = ws0010_buses,
    .execute = execute_ws0010,
    .access_data = access_ws0010_dots,
    .read_status = read_ws0010_status,
    .modes = [](const Controller& c) { return Modes{.graphic = c.ws.graphic_mode}; },
    .pixels = ws0010_pixels,
    .describe = describe_ws0010,
    .claims = ws0010_claims,
    .evidence = "instructions that only it has",
    .clears_slowly = true,
    .warm_restart_fix = "start with five 0 nibbles, then 2, 2 and the low half of Function Set",
    .dark_advice = ws0010_dark,
};

}  // namespace lcdscope
