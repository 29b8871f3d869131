#include <fmt/format.h>

#include "conformance/controllers/ssd1311/ssd1311.hpp"

namespace lcdscope::ssd1311 {
namespace {

std::string_view command_name(std::uint8_t command) {
    switch (command) {
        case function_selection_a: return "Function Selection A";
        case function_selection_b: return "Function Selection B";
        case set_contrast: return "Set Contrast";
        case set_clock: return "Set Clock Divide Ratio and Oscillator";
        case set_phase_length: return "Set Phase Length";
        case set_seg_pins: return "Set SEG Pins Configuration";
        case set_vcomh: return "Set VCOMH Deselect Level";
        case function_selection_c: return "Function Selection C";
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
        case function_selection_a:
            return v == 0x5C ? "VDD regulator on" : v == 0 ? "VDD regulator off" : "undefined value";
        case function_selection_b: return fmt::format("{}, {}", roms[v >> 2 & 3], glyphs[v & 3]);
        case set_contrast: return fmt::format("{} of 255", v);
        case set_clock: return fmt::format("oscillator setting {}, divide by {}", v >> 4, (v & 0xF) + 1);
        case set_phase_length: return fmt::format("phase 2 setting {}, phase 1 setting {}", v >> 4, v & 0xF);
        case set_seg_pins:
            return fmt::format("{} segments{}", either(v, 4, "odd/even", "sequential"),
                               either(v, 5, ", left and right swapped", ""));
        case set_vcomh:
            return v >> 4 < levels.size() ? fmt::format("{} x VCC", levels[v >> 4]) : "undefined value";
        case function_selection_c:
            return fmt::format("{} VSL, GPIO {}", either(v, 7, "external", "internal"), gpio[v & 3]);
        default: return fmt::format("{}, {} frames a step", fades[v >> 4 & 3], 8 * ((v & 0xF) + 1));
    }
}

std::string own_function_text(unsigned v) {
    const char* const lines = either(v, 3, "2 or 4 lines", "1 or 3 lines");
    if ((v & re_bit) != 0)
        return fmt::format("{}, RE=1{}{}", lines, either(v, 2, ", CGRAM blink", ""),
                           either(v, 0, ", reverse", ""));
    return fmt::format("{}, RE=0, IS={}{}", lines, v & 1, either(v, 2, ", double height", ""));
}

std::string own_settings_text(unsigned v, Instruction instruction) {
    switch (instruction) {
        case Instruction::function_set: return own_function_text(v);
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

}  // namespace

std::string describe_own(const Operation& op, const Effect& effect) {
    if (effect.instruction == Instruction::two_byte_command) return std::string(command_name(op.value));
    if (effect.instruction == Instruction::parameter)
        return fmt::format("{}: {}", command_name(effect.command), parameter_text(effect.command, op.value));
    const std::string settings = own_settings_text(op.value, effect.instruction);
    return settings.empty() ? "" : fmt::format("{}: {}", instruction_name(effect.instruction), settings);
}

}  // namespace lcdscope::ssd1311
