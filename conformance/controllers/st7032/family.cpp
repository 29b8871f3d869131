#include "conformance/controllers/st7032/st7032.hpp"

namespace lcdscope {
namespace {

/// A strap chooses three lines. On the bus only FX shows it.
bool st7036_has_three_lines(const Controller& c) {
    return c.chip.family == Family::st7036 && c.two_lines && c.st.bias && (*c.st.bias & 1) != 0;
}

/// ST7032 datasheet V1.4, p. 14-15 and 23; ST7036 datasheet V1.1, p. 20.
Layout st7032_layout(const Controller& c) {
    if (st7036_has_three_lines(c)) return {3, 16, 0x10};
    return c.st.double_height && !c.two_lines ? Layout{1, 40, 0x80} : hd44780_layout(c);
}

/// ST7036 datasheet V1.1, p. 32-33.
Tap st7032_tap(const Controller& c, const Layout& layout, int row, int column) {
    if (!c.st.double_height || layout.lines == 2) return {row, column};
    const int tall = layout.lines == 3 && !c.st.tall_line_first ? 1 : 0;
    if (row == tall || row == tall + 1)
        return {tall, column, row == tall ? Cell::Part::top_half : Cell::Part::bottom_half};
    return {row < tall ? row : row - 1, column};
}

Geometry st7032_glass(const Controller& c, const Layout& layout, int cells) {
    const bool wide = c.chip.family == Family::st7036 && cells > 16;
    return {wide ? 20 : 16, layout.lines == 1 && c.st.double_height ? 2 : layout.lines};
}

/// ST7032 datasheet V1.4, p. 28; ST7036 datasheet V1.1, p. 38.
void st7032_reset(Controller& c) {
    c.st.icons_on = c.st.booster_on = c.st.follower_on = false;
    c.st.contrast_high = 2;
    c.st.contrast_low = 0;
    c.st.follower_ratio = 2;
}

void st7036_join(Controller& c, const Joining& joining) {
    if (joining.glass && joining.glass->rows == 3) c.st.bias = 0x05;
}

bool is_st7032_drive_setting(Instruction instruction) {
    return instruction == Instruction::power_control || instruction == Instruction::follower_control ||
           instruction == Instruction::contrast;
}

/// To an HD44780 the drive settings are CGRAM addresses, and nobody sets two of those in a row. The bits that
/// select a table mean nothing to it, and a font to a WS0010.
Claim sitronix_claims(const Controller& c, std::uint8_t code, Instruction previous) {
    using namespace st7032;
    const std::uint8_t kind = opcode::of(code);
    if (kind == opcode::function_set)
        return (code & (is1_bit | is2_bit)) == is1_bit || c.st.table != 0 ? Claim::possible : Claim::none;
    if (c.st.table != 1 || (kind != opcode::shift && code < power_control) ||
        code >= opcode::set_ddram_address)
        return Claim::none;
    // Each register counts once, since a run of any such codes is what a counter or noise makes.
    const int high = code & 0xF0;
    const bool known = (high == bias               ? c.st.bias
                        : high == power_control    ? c.st.contrast_high
                        : high == follower_control ? c.st.follower_ratio
                                                   : c.st.contrast_low)
                           .has_value();
    if (is_st7032_drive_setting(previous)) return known ? Claim::possible : Claim::telling;
    if (previous == Instruction::function_set || previous == Instruction::bias)
        return known ? Claim::possible : Claim::usual;
    // A WS0010 has claimed the bias setting.
    return previous == Instruction::mode_and_power && kind != opcode::shift ? Claim::possible : Claim::none;
}

bool sets_three_lines(const Controller& c, std::uint8_t code) {
    const bool is_bias = c.st.table == 1 && opcode::of(code) == opcode::shift;
    return st7032::selects_three_lines(is_bias ? code : c.st.bias.value_or(0));
}

Claim st7032_claims(const Controller& c, std::uint8_t code, Instruction previous) {
    if (!sets_three_lines(c, code)) return sitronix_claims(c, code, previous);
    // To an ST7032 that bias code is an oscillator setting, and three lines have no address from 0x40 on.
    return code >= (opcode::set_ddram_address | 0x40) && c.st.follower_on ? Claim::telling : Claim::none;
}

Claim st7036_claims(const Controller& c, std::uint8_t code, Instruction previous) {
    const bool selects_table_2 = opcode::of(code) == opcode::function_set && (code & 3) == st7032::is2_bit;
    const bool in_table_2 = c.st.table == 2 && previous == Instruction::function_set;
    if (c.st.follower_on && selects_table_2) return Claim::usual;
    if (c.st.follower_on && in_table_2 && opcode::of(code) == opcode::shift) return Claim::telling;
    return sets_three_lines(c, code) ? sitronix_claims(c, code, previous) : Claim::none;
}

std::optional<RowAdvice> st7032_rows(const Layout& layout, const Geometry& glass,
                                     const std::function<bool(int)>& /*started*/) {
    if (layout.lines == 3 && glass.rows == 3) {
        return RowAdvice{
            {0x40},
            {"rows are addressed as on two-line glass", "three rows start at 0x00, 0x10 and 0x20",
             "use 0x10 for the second row and 0x20 for the third"}};
    }
    if (layout.lines == 3) {
        return RowAdvice{{0x40},
                         {"the second row is written at 0x40, but Bias Set has FX=1",
                          "that is for three-line glass", "send Bias Set 0x14 or 0x1C"}};
    }
    if (layout.lines == 2 && glass.rows == 3) {
        return RowAdvice{
            {0x10, 0x20, 0x40},
            {"three rows are written, but Bias Set has FX=0",
             "three-line glass needs FX=1, which only an ST7036 has", "send Bias Set 0x15 or 0x1D"}};
    }
    if (layout.lines == 1 && glass.rows > 1) {
        return RowAdvice{{0x40},
                         {"the second row is written, but the controller is set to one line",
                          "Function Set has N=0", "set N=1 in Function Set"}};
    }
    return std::nullopt;
}

constexpr std::array st7032_roms{Rom::st7032_0d};
constexpr std::array st7036_roms{Rom::st7036_0a};
constexpr std::array st7032_pins{Pin::cs, Pin::res};
constexpr std::array st7032_buses{Bus::i2c, Bus::spi_rs};
constexpr std::array<std::uint8_t, 1> st7032_addresses{0x3E};
constexpr std::array<std::uint8_t, 4> st7036_addresses{0x3C, 0x3D, 0x3E, 0x3F};

constexpr FamilyInfo st7032_info{
    .family = Family::st7032,
    .id = "st7032",
    .roms = st7032_roms,
    .control_pins = st7032_pins,
    .own_buses = st7032_buses,
    .addresses = st7032_addresses,
    .execute = st7032::execute,
    .access_data = st7032::access_icons,
    .modes = [](const Controller& c) { return Modes{.follower_on = c.st.follower_on, .icons = c.st.icons}; },
    .describe = st7032::describe_own,
    .settings = st7032::settings,
    .has_follower = true,
    .layout = st7032_layout,
    .tap = st7032_tap,
    .usual_glass = st7032_glass,
    .reset = st7032_reset,
    .claims = st7032_claims,
    .evidence = "its contrast and follower settings",
    .row_advice = st7032_rows,
};

constexpr FamilyInfo st7036_info() {
    FamilyInfo info = st7032_info;
    info.family = Family::st7036;
    info.id = "st7036";
    info.roms = st7036_roms;
    info.addresses = st7036_addresses;
    info.join = st7036_join;
    info.claims = st7036_claims;
    info.evidence = "settings that an ST7032 lacks";
    return info;
}

}  // namespace

extern constinit const FamilyInfo st7032_family = st7032_info;
extern constinit const FamilyInfo st7036_family = st7036_info();

}  // namespace lcdscope
