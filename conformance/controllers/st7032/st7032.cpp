#include "conformance/controllers/st7032/st7032.hpp"

namespace lcdscope::st7032 {
namespace {

constexpr std::uint8_t icon_address_bits = 0x0F;

bool is_st7036(const Controller& c) { return c.chip.family == Family::st7036; }

void set_table_and_height(Controller& c, const Operation& op, Effect& effect) {
    const std::uint8_t code = op.value;
    const bool tall = (code & double_height_bit) != 0;
    // DH is where the HD44780 has its font bit.
    Operation plain = op;
    plain.value &= ~double_height_bit;
    execute_hd44780(c, plain, effect);
    c.st.double_height = tall;
    c.st.table = code & (is_st7036(c) ? is1_bit | is2_bit : is1_bit);
    // The charts' own wake-ups make these two when they meet a controller in 4-bit mode.
    if (code == 0x33 || code == 0x32) return;
    if (!is_st7036(c) && (code & is2_bit) != 0)
        effect.reserved = "bit 1 of Function Set is a test bit and must be 0";
    if (c.st.table == 3) effect.reserved = "instruction table 3 is reserved for tests";
    const bool may_have_three_lines = is_st7036(c) && (!c.st.bias || selects_three_lines(*c.st.bias));
    if (tall && c.two_lines && !may_have_three_lines) effect.reserved = "double height is forbidden with N=1";
}

Instruction execute_table_1(Controller& c, std::uint8_t code, Effect& effect) {
    SitronixRegisters& st = c.st;
    switch (code & 0xF0) {
        case bias: st.bias = code & 0x0F; return Instruction::bias;
        case icon_address:
            c.target = effect.ram = Ram::icon;
            c.ac = effect.address = code & icon_address_bits;
            c.read_ready = true;
            return Instruction::set_icon_address;
        case power_control:
            st.icons_on = bit_set(code, 3);
            st.booster_on = bit_set(code, 2);
            st.contrast_high = code & 0x03;
            return Instruction::power_control;
        case follower_control:
            st.follower_on = bit_set(code, 3);
            st.follower_ratio = code & 0x07;
            return Instruction::follower_control;
        default: st.contrast_low = code & 0x0F; return Instruction::contrast;
    }
}

}  // namespace

void execute(Controller& c, const Operation& op, Effect& effect) {
    const std::uint8_t kind = opcode::of(op.value);
    const bool by_table = c.st.table != 0 && (kind == opcode::shift || kind == opcode::set_cgram_address);
    if (op.known != 0xFF && by_table) {
        effect.instruction = Instruction::unreadable;
    } else if (op.known == 0xFF && kind == opcode::function_set) {
        set_table_and_height(c, op, effect);
    } else if (!by_table) {
        execute_hd44780(c, op, effect);
    } else if (c.st.table == 1) {
        effect.instruction = execute_table_1(c, op.value, effect);
    } else if (c.st.table == 2 && kind == opcode::shift) {
        c.st.tall_line_first = bit_set(op.value, 3);
        effect.instruction = Instruction::double_height;
    } else {
        effect.reserved = "in this instruction table the code is reserved for tests";
    }
}

bool access_icons(Controller& c, const Operation& op, Effect& effect) {
    if (c.target != Ram::icon) return false;
    const bool write = op.access == Access::data_write;
    const std::uint8_t address = c.ac.value_or(0) & icon_address_bits;
    effect.instruction = write ? Instruction::write_icons : Instruction::read_icons;
    effect.address = address;
    if (write) c.st.icons[address] = op.known == 0xFF ? Byte{op.value} : std::nullopt;
    effect.stale = !write && c.read_ready == false;
    if (!write && !effect.stale) effect.answer = c.st.icons[address];
    c.read_ready = !write;
    c.ac = (address + (c.increment ? 1 : -1)) & icon_address_bits;
    return true;
}

}  // namespace lcdscope::st7032
