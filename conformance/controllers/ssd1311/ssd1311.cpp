// The SSD1311 and US2066. RE, IS and SD choose among three command sets, of which the fundamental one is
// the HD44780U's without a DL bit.

#include <algorithm>
#include <bit>
#include <utility>

#include "conformance/controllers/ssd1311/ssd1311.hpp"

namespace lcdscope::ssd1311 {
namespace {

const char* parameter_fault(std::uint8_t command, std::uint8_t value) {
    switch (command) {
        case function_selection_a:
            return value == 0x5C || value == 0 ? nullptr : "only 0x5C and 0x00 are defined";
        case function_selection_b: return (value >> 2 & 3) != 3 ? nullptr : "ROM selection 11 is invalid";
        case set_phase_length: return value >> 4 != 0 ? nullptr : "a phase 2 of 0 clocks is invalid";
        case set_seg_pins: return (value & ~0x30) == 0 ? nullptr : "only bits 5 and 4 may be set";
        case set_vcomh:
            return value % 0x10 == 0 && value <= 0x40 ? nullptr
                                                      : "only 0x00 to 0x40, in steps of 0x10, are defined";
        case set_fade: return (value >> 4 & 3) != 1 ? nullptr : "fade mode 01 is not defined";
        default: return nullptr;
    }
}

void take_parameter(Controller& c, std::uint8_t value, Effect& effect) {
    effect.instruction = Instruction::parameter;
    effect.command = std::exchange(c.ssd.awaiting, 0);
    effect.reserved = parameter_fault(effect.command, value);
    if (effect.command != function_selection_b) return;
    c.ssd.opr = value & 3;
    if (effect.reserved == nullptr)
        c.rom = static_cast<Rom>(static_cast<int>(Rom::ssd1311_a) + (value >> 2 & 3));
}

Instruction await_parameter(Controller& c, std::uint8_t code) {
    c.ssd.awaiting = code;
    return Instruction::two_byte_command;
}

Instruction undefined_code(Effect& effect, const char* why) {
    effect.reserved = why;
    return Instruction::undefined;
}

Instruction set_ssd1311_function(Controller& c, std::uint8_t code) {
    c.two_lines = (code & opcode::two_lines_bit) != 0;
    c.shown.lines = true;
    c.ssd.re = (code & re_bit) != 0;
    if (c.ssd.re) {
        c.ssd.reverse = bit_set(code, 0);
    } else {
        c.ssd.double_height = bit_set(code, 2);
        c.ssd.is = bit_set(code, 0);
    }
    return Instruction::function_set;
}

Instruction set_line_options(Ssd1311Registers& ssd, std::uint8_t code) {
    if (!ssd.is) {
        ssd.ud = code >> 2 & 3;
        ssd.per_line_shift = bit_set(code, 0);
        return Instruction::double_height;
    }
    (ssd.per_line_shift ? ssd.shift_lines : ssd.scroll_lines) = code & 0xF;
    return ssd.per_line_shift ? Instruction::shift_enable : Instruction::scroll_enable;
}

/// With RE=1 the fundamental opcodes mean other things.
Instruction execute_extended(Controller& c, std::uint8_t code, Effect& effect) {
    constexpr int most_scroll = 48;
    switch (opcode::of(code)) {
        case opcode::entry_mode: return Instruction::scan_direction;
        case opcode::display_control:
            c.ssd.six_dots = bit_set(code, 2);
            c.ssd.inverting_cursor = bit_set(code, 1);
            c.ssd.nw = bit_set(code, 0);
            c.shown.four_lines = true;
            return Instruction::extended_function_set;
        case opcode::shift: return set_line_options(c.ssd, code);
        case opcode::set_ddram_address:
            c.ssd.scroll_dots = std::min(code & 0x3F, most_scroll);
            return Instruction::scroll_quantity;
        default: break;
    }
    if (takes_data_parameter(code)) return await_parameter(c, code);
    return undefined_code(effect, "it is not in the extended command set (RE=1)");
}

void execute_fundamental(Controller& c, const Operation& op, Effect& effect) {
    if (c.ssd.is && !c.ssd.re &&
        (opcode::of(op.value) == opcode::shift || opcode::of(op.value) == opcode::set_cgram_address)) {
        effect.instruction = undefined_code(effect, "it is not defined while IS=1");
        return;
    }
    // Where the capture never shows NW, an address that only the four-line map has gives it away.
    const bool four_line_address = op.value >= opcode::set_ddram_address && (op.value & 0x3F) >= 0x20;
    if (four_line_address && !c.shown.four_lines) c.ssd.nw = true;
    execute_hd44780(c, op, effect);
    if (effect.address) c.dummy_read_due = true;
}

}  // namespace

void execute(Controller& c, const Operation& op, Effect& effect) {
    c.ssd.id_next = false;
    const std::uint8_t code = op.value;
    if (op.known != 0xFF) {
        effect.instruction = Instruction::unreadable;
        return;
    }
    if (c.ssd.awaiting != 0 && !takes_data_parameter(c.ssd.awaiting)) return take_parameter(c, code, effect);
    const bool parameter_missed = std::exchange(c.ssd.awaiting, 0) != 0;

    if (c.ssd.re && (code == leave_oled_set || code == enter_oled_set)) {
        c.ssd.sd = code == enter_oled_set;
        effect.instruction = Instruction::oled_command_set;
    } else if (c.ssd.sd) {
        effect.instruction = std::ranges::count(oled_commands, code) > 0
                                 ? await_parameter(c, code)
                                 : undefined_code(effect, "it is not in the OLED command set (SD=1)");
    } else if (opcode::of(code) == opcode::function_set) {
        effect.instruction = set_ssd1311_function(c, code);
    } else if (c.ssd.re && code != opcode::clear_display) {
        effect.instruction = execute_extended(c, code, effect);
    } else {
        execute_fundamental(c, op, effect);
    }
    if (parameter_missed)
        effect.reserved = "the parameter of 0x71 or 0x72 must be sent as data, not as a command";
}

bool access_data(Controller& c, const Operation& op, Effect& effect) {
    c.ssd.id_next = false;
    if (op.access != Access::data_write) return false;
    if (c.ssd.awaiting == 0) {
        effect.wrong_command_set = c.target == Ram::ddram && (c.ssd.re || c.ssd.sd);
        return false;
    }
    const bool as_data = takes_data_parameter(c.ssd.awaiting);
    take_parameter(c, op.value, effect);
    if (!as_data) effect.reserved = "the parameter of an OLED command must be sent as a command, not as data";
    return true;
}

}  // namespace lcdscope::ssd1311
