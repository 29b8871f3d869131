#include <fmt/format.h>

#include "conformance/controllers/st7032/st7032.hpp"

namespace lcdscope::st7032 {
namespace {

/// What the instruction's bits say; empty if it is none of the family's own.
std::string own_bits_text(const Operation& op, const Effect& effect) {
    const unsigned v = op.value;
    const bool st7036 = effect.family == Family::st7036;
    switch (effect.instruction) {
        case Instruction::function_set:
            return fmt::format("{}, {}{}, table {}", either(v, 4, "8-bit", "4-bit"),
                               either(v, 3, "2 lines", "1 line"), either(v, 2, ", double height", ""),
                               v & (st7036 ? is1_bit | is2_bit : is1_bit));
        case Instruction::bias:
            return fmt::format(
                "{}, {}", either(v, 3, "1/4", "1/5"),
                st7036 ? either(v, 0, "3 lines", "1 or 2 lines") : fmt::format("oscillator {}", v & 7));
        case Instruction::power_control:
            return fmt::format("icons {}, booster {}, contrast bits 5-4 = {}", either(v, 3, "on", "off"),
                               either(v, 2, "on", "off"), v & 3);
        case Instruction::follower_control:
            return fmt::format("{}, ratio {}", either(v, 3, "on", "off"), v & 7);
        case Instruction::contrast: return fmt::format("bits 3-0 = {}", v & 0xF);
        case Instruction::double_height: return either(v, 3, "the upper two rows", "the lower two rows");
        default: return "";
    }
}

}  // namespace

std::string describe_own(const Operation& op, const Effect& effect) {
    const std::string_view name = instruction_name(effect.instruction);
    const int address = effect.address.value_or(0);
    if (op.known != 0xFF) return "";
    if (effect.instruction == Instruction::set_icon_address) return fmt::format("{} 0x{:02X}", name, address);
    if (effect.instruction == Instruction::write_icons)
        return fmt::format("Write 0x{:02X} to icon RAM 0x{:02X}", op.value, address);
    if (effect.instruction == Instruction::read_icons)
        return fmt::format("Read 0x{:02X} from icon RAM 0x{:02X}", op.value, address);
    const std::string bits = own_bits_text(op, effect);
    return bits.empty() ? "" : fmt::format("{}: {}", name, bits);
}

std::vector<Setting> settings(const Controller& c) {
    const SitronixRegisters& st = c.st;
    std::vector<Setting> shown;
    if (st.contrast_high && st.contrast_low)
        shown.push_back({"contrast", *st.contrast_high << 4 | *st.contrast_low});
    if (st.booster_on) shown.push_back({"booster", *st.booster_on});
    if (st.follower_on) shown.push_back({"follower", *st.follower_on});
    if (st.follower_on == true && st.follower_ratio) shown.push_back({"ratio", int{*st.follower_ratio}});
    if (st.icons_on == true) shown.push_back({"icons", true});
    return shown;
}

}  // namespace lcdscope::st7032
