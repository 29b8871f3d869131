#include <fmt/format.h>

#include "captures/support/text.hpp"
#include "conformance/controllers/instructions.hpp"

namespace lcdscope {
namespace {

constexpr auto instruction_names = std::to_array<std::string_view>({
    "Undefined instruction",
    "Incomplete instruction",
    "Clear Display",
    "Return Home",
    "Entry Mode Set",
    "Display Control",
    "Cursor Shift",
    "Display Shift",
    "Function Set",
    "Set CGRAM Address",
    "Set DDRAM Address",
    "Write Data",
    "Read Data",
    "Read Status",
    "Reset",
    "Synchronise",
    "Mode and Power",
    "Set Graphic X",
    "Set Graphic Y",
    "Scan Direction",
    "Extended Function Set",
    "Double Height Layout",
    "Shift Enable",
    "Scroll Enable",
    "Set Scroll Quantity",
    "OLED Command Set",
    "Two-byte Command",
    "Parameter",
    "Dummy Read",
    "Read Part ID",
});
static_assert(instruction_names.size() == static_cast<std::size_t>(Instruction::read_id) + 1);

const char* either(unsigned code, int bit, const char* set, const char* clear) {
    return bit_set(code, bit) ? set : clear;
}

std::string_view command_name(std::uint8_t command) {
    switch (command) {
        case 0x71: return "Function Selection A";
        case 0x72: return "Function Selection B";
        case 0x81: return "Set Contrast";
        case 0xD5: return "Set Clock Divide Ratio and Oscillator";
        case 0xD9: return "Set Phase Length";
        case 0xDA: return "Set SEG Pins Configuration";
        case 0xDB: return "Set VCOMH Deselect Level";
        case 0xDC: return "Function Selection C";
        default: return "Set Fade Out and Blinking";
    }
}

std::string parameter_text(std::uint8_t command, unsigned v) {
    constexpr std::array roms{"ROM A", "ROM B", "ROM C", "invalid ROM"};
    constexpr std::array glyphs{"8 custom glyphs, 240 in ROM", "8 custom glyphs", "6 custom glyphs",
                                "no custom glyphs"};
    constexpr std::array levels{"0.65", "0.71", "0.77", "0.83", "1.00"};
    constexpr std::array gpio{"floating", "input", "low", "high"};
    constexpr std::array fades{"off", "undefined", "fade out", "fade out and in"};
    switch (command) {
        case 0x71: return v == 0x5C ? "VDD regulator on" : v == 0 ? "VDD regulator off" : "undefined value";
        case 0x72: return fmt::format("{}, {}", roms[v >> 2 & 3], glyphs[v & 3]);
        case 0x81: return fmt::format("{} of 255", v);
        case 0xD5: return fmt::format("oscillator setting {}, divide by {}", v >> 4, (v & 0xF) + 1);
        case 0xD9: return fmt::format("phase 2 setting {}, phase 1 setting {}", v >> 4, v & 0xF);
        case 0xDA:
            return fmt::format("{} segments{}", either(v, 4, "odd/even", "sequential"),
                               either(v, 5, ", left and right swapped", ""));
        case 0xDB:
            return v >> 4 < levels.size() ? fmt::format("{} x VCC", levels[v >> 4]) : "undefined value";
        case 0xDC: return fmt::format("{} VSL, GPIO {}", either(v, 7, "external", "internal"), gpio[v & 3]);
        default: return fmt::format("{}, {} frames a step", fades[v >> 4 & 3], 8 * ((v & 0xF) + 1));
    }
}

std::string function_text(const Operation& op, Family family) {
    const unsigned v = op.value;
    if (family == Family::ssd1311) {
        const char* const lines = either(v, 3, "2 or 4 lines", "1 or 3 lines");
        if (bit_set(v, 1))
            return fmt::format("{}, RE=1{}{}", lines, either(v, 2, ", CGRAM blink", ""),
                               either(v, 0, ", reverse", ""));
        return fmt::format("{}, RE=0, IS={}{}", lines, v & 1, either(v, 2, ", double height", ""));
    }
    std::string text = either(v, 4, "8-bit", "4-bit");
    if (op.known != 0xFF) return text;
    text += fmt::format(", {}, {}", either(v, 3, "2 lines", "1 line"), (v & 0xC) == 4 ? "5x10" : "5x8");
    if (family == Family::ws0010) text += fmt::format(", font table {:02b}", v & 3);
    return text;
}

/// What the instruction's bits say; empty if it has none.
std::string settings_text(const Operation& op, const Effect& effect) {
    const unsigned v = op.value;
    switch (effect.instruction) {
        case Instruction::entry_mode:
            return fmt::format("{}, {}", either(v, 1, "increment", "decrement"),
                               either(v, 0, "shift", "no shift"));
        case Instruction::display_control:
            return fmt::format("display {}, cursor {}, blink {}", either(v, 2, "on", "off"),
                               either(v, 1, "on", "off"), either(v, 0, "on", "off"));
        case Instruction::cursor_shift:
        case Instruction::display_shift: return either(v, 2, "right", "left");
        case Instruction::function_set: return function_text(op, effect.family);
        case Instruction::mode_and_power:
            return fmt::format("{} mode, power {}", either(v, 3, "graphic", "character"),
                               either(v, 2, "on", "off"));
        case Instruction::scan_direction:
            return fmt::format("COM {}, SEG {}", either(v, 1, "0 to 31", "31 to 0"),
                               either(v, 0, "0 to 99", "99 to 0"));
        case Instruction::extended_function_set:
            return fmt::format("{}-dot cells, {} lines{}", either(v, 2, "6", "5"),
                               either(v, 0, "3 or 4", "1 or 2"), either(v, 1, ", inverting cursor", ""));
        case Instruction::double_height:
            return fmt::format("UD={:02b}, {}", v >> 2 & 3, either(v, 0, "per-line shift", "dot scroll"));
        case Instruction::shift_enable:
        case Instruction::scroll_enable: return fmt::format("lines 4 to 1 = {:04b}", v & 0xF);
        case Instruction::scroll_quantity: return fmt::format("{} dots", v & 0x3F);
        case Instruction::oled_command_set: return either(v, 0, "on (SD=1)", "off (SD=0)");
        default: return "";
    }
}

std::string data_text(const Operation& op, const Effect& effect) {
    constexpr std::array rams{"DDRAM", "CGRAM", "graphic column"};
    std::string value =
        effect.ram == Ram::ddram ? code_text(effect.rom, op.value) : fmt::format("0x{:02X}", op.value);
    if (op.known != 0xFF) value = "an unknown byte";
    const std::string place =
        effect.address ? fmt::format("{} 0x{:02X}", rams[static_cast<int>(effect.ram)], *effect.address)
                       : "an unknown address";
    return op.is_read() ? fmt::format("Read {} from {}", value, place)
                        : fmt::format("Write {} to {}", value, place);
}

}  // namespace

std::string_view instruction_name(Instruction instruction) {
    return instruction_names[static_cast<std::size_t>(instruction)];
}

std::string code_text(Rom rom, std::uint8_t code) {
    const char32_t character = code < 0x10 ? 0 : rom_character(rom, code);
    if (character == 0 || (character == ' ' && code != ' ')) return fmt::format("0x{:02X}", code);
    return "'" + to_utf8(character) + "'";
}

std::string describe(const Operation& op, const Effect& effect) {
    const std::string_view name = instruction_name(effect.instruction);
    switch (effect.instruction) {
        case Instruction::write_data:
        case Instruction::read_data: return data_text(op, effect);
        case Instruction::set_cgram_address: return fmt::format("{} 0x{:02X}", name, op.value & 0x3F);
        case Instruction::set_ddram_address: return fmt::format("{} 0x{:02X}", name, op.value & 0x7F);
        case Instruction::set_graphic_x:
        case Instruction::set_graphic_y: return fmt::format("{} {}", name, effect.address.value_or(0));
        case Instruction::two_byte_command: return std::string(command_name(op.value));
        case Instruction::parameter:
            return fmt::format("{}: {}", command_name(effect.command),
                               parameter_text(effect.command, op.value));
        case Instruction::read_status:
        case Instruction::read_id:
            if (op.known < 0x80) return std::string(name);
            if (op.known != 0xFF) return fmt::format("{}: {}", name, either(op.value, 7, "busy", "ready"));
            return fmt::format("{}: {}, {} 0x{:02X}", name, either(op.value, 7, "busy", "ready"),
                               effect.instruction == Instruction::read_id ? "ID" : "address",
                               op.value & 0x7F);
        default: break;
    }
    const std::string settings = settings_text(op, effect);
    return settings.empty() ? std::string(name) : fmt::format("{}: {}", name, settings);
}

}  // namespace lcdscope
