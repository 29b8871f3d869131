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
    "Bias",
    "Set Icon Address",
    "Power and Icon Control",
    "Follower Control",
    "Contrast",
    "Write Icons",
    "Read Icons",
});
static_assert(instruction_names.size() == static_cast<std::size_t>(Instruction::read_icons) + 1);

std::string function_text(const Operation& op) {
    const unsigned v = op.value;
    std::string text = either(v, 4, "8-bit", "4-bit");
    if (op.known != 0xFF) return text;
    return text + fmt::format(", {}, {}", either(v, 3, "2 lines", "1 line"), (v & 0xC) == 4 ? "5x10" : "5x8");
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
        case Instruction::function_set: return function_text(op);
        default: return "";
    }
}

std::string data_text(const Operation& op, const Effect& effect) {
    constexpr std::array rams{"DDRAM", "CGRAM", "graphic column", "icon RAM"};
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
    const auto own = family_info(effect.family).describe;
    const std::string text = own != nullptr ? own(op, effect) : "";
    return text.empty() ? describe_hd44780(op, effect) : text;
}

std::string describe_hd44780(const Operation& op, const Effect& effect) {
    const std::string_view name = instruction_name(effect.instruction);
    switch (effect.instruction) {
        case Instruction::write_data:
        case Instruction::read_data: return data_text(op, effect);
        case Instruction::set_cgram_address: return fmt::format("{} 0x{:02X}", name, op.value & 0x3F);
        case Instruction::set_ddram_address: return fmt::format("{} 0x{:02X}", name, op.value & 0x7F);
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
