
#include <algorithm>

#include "conformance/controllers/ssd1311/ssd1311.hpp"

namespace lcdscope {
namespace {

/// SSD1311 datasheet rev. 1.0, p. 47-50.
Layout ssd1311_layout(const Controller& c) {
    // One whose driver set it up without touching NW is still in its reset state.
    const bool initialised = c.shown.lines && c.shown.clear && c.shown.display && !c.ssd.joined_late;
    if (c.ssd.nw || (!c.shown.four_lines && initialised)) return {c.two_lines ? 4 : 3, 20, 0x20};
    return hd44780_layout(c);
}

/// Double height gives one or two lines a pair of rows each; UD says which.
Tap ssd1311_tap(const Controller& c, const Layout& layout, int row, int column) {
    if (!c.ssd.double_height || layout.lines == 1) return {row, column};
    constexpr std::array<unsigned, 4> tall_lines{0b100, 0b010, 0b011, 0b001};
    int line = 0;
    for (;; ++line) {
        const bool tall = bit_set(tall_lines[c.ssd.ud], line);
        if (row == 0) return {line, column, tall ? Cell::Part::top_half : Cell::Part::whole};
        if (row == 1 && tall) return {line, column, Cell::Part::bottom_half};
        row -= tall ? 2 : 1;
    }
}

/// Every second status read in a row answers with the part ID.
void ssd1311_status(Controller& c, Effect& effect) {
    constexpr std::uint8_t part_id = 0x21;
    if (c.ssd.id_next) {
        effect.instruction = Instruction::read_id;
        effect.answer = part_id;
    }
    c.ssd.id_next = !c.ssd.id_next;
}

Modes ssd1311_modes(const Controller& c) {
    constexpr std::array<int, 4> custom_codes{16, 8, 6, 0};
    Modes modes{.six_dots = c.ssd.six_dots,
                .reverse = c.ssd.reverse,
                .inverting_cursor = c.ssd.inverting_cursor,
                .custom_codes = custom_codes[c.ssd.opr]};
    if (c.ssd.per_line_shift) modes.shifting_lines = c.ssd.shift_lines;
    for (int line = 0; line < std::ssize(modes.scroll_dots); ++line) {
        if (!c.ssd.per_line_shift && bit_set(c.ssd.scroll_lines, line))
            modes.scroll_dots[line] = c.ssd.scroll_dots;
    }
    return modes;
}

void ssd1311_reset(Controller& c) {
    c.ddram.fill(std::nullopt);  // The datasheet does not say that a reset clears it.
    c.two_lines = true;
    c.ssd.nw = true;
}

/// One that is already running is taken to be set up for its glass.
void ssd1311_join(Controller& c, const Joining& joining) {
    c.ssd.nw = joining.glass && joining.glass->rows > 2;
    c.ssd.joined_late = joining.mid_traffic;
}

Claim ssd1311_claims(const Controller& c, std::uint8_t code, Instruction /*previous*/) {
    using namespace ssd1311;
    if (c.ssd.awaiting != 0) return Claim::possible;
    if (c.ssd.sd && std::ranges::count(oled_commands, code) > 0) return Claim::telling;
    if (c.ssd.re && (takes_data_parameter(code) || code == four_lines)) return Claim::telling;
    if (c.ssd.re && (code == leave_oled_set || code == enter_oled_set)) return Claim::usual;
    // RE is a bit that an HD44780 ignores. 0x32 and 0x33 are its wake-ups sent in pairs.
    constexpr std::array<std::uint8_t, 4> entering{0x22, 0x2A, 0x2E, 0x3A};
    const bool leaving = c.ssd.re && !c.ssd.sd && opcode::of(code) == opcode::function_set;
    return leaving || std::ranges::count(entering, code) > 0 ? Claim::possible : Claim::none;
}

Advice ssd1311_command_set(const Controller& c) {
    return {c.ssd.sd ? "OLED command set (SD=1)" : "extended command set (RE=1)",
            "addresses and display control mean something else there, or nothing",
            c.ssd.sd ? "leave the OLED set with 0x78, then the extended set with 0x28"
                     : "return to the fundamental set with Function Set 0x28"};
}

std::optional<RowAdvice> ssd1311_rows(const Layout& layout, const Geometry& glass,
                                      const std::function<bool(int)>& started) {
    const auto first_start = [&](int line) -> std::optional<int> {
        for (int offset = 0; offset < layout.length; ++offset) {
            if (started(layout.address(line, offset))) return layout.address(line, offset);
        }
        return std::nullopt;
    };
    if (layout.lines > 2 && glass.rows == 2 && !first_start(1) && first_start(2)) {
        return RowAdvice{
            {*first_start(2)},
            {"the second row is written at 0x40, but the controller is in its four-line map",
             "that is its state after reset: the second row is then at 0x20, and 0x40 is off the glass",
             "select two lines with 0x2A, 0x08, 0x28"}};
    }
    if (layout.lines == 4 && glass.rows == 4) {
        return RowAdvice{
            {0x14, 0x54},
            {"rows are addressed as on an HD44780",
             "an SSD1311's rows start at 0x00, 0x20, 0x40 and 0x60, not at 0x00, 0x40, 0x14 and 0x54",
             "use the SSD1311's row addresses"}};
    }
    if (layout.lines == 2 && glass.rows == 4) {
        return RowAdvice{
            {0x14, 0x20, 0x54, 0x60},
            {"four rows are written, but the controller is in its two-line map",
             "only the rows at 0x00 and 0x40 are driven", "select four lines with 0x2A, 0x09, 0x28"}};
    }
    return std::nullopt;
}

constexpr std::array ssd1311_roms{Rom::ssd1311_a, Rom::ssd1311_b, Rom::ssd1311_c};
constexpr std::array ssd1311_pins{Pin::cs, Pin::res};
constexpr std::array ssd1311_buses{Bus::ssd1311_spi, Bus::ssd1311_i2c, Bus::i8080_4, Bus::i8080_8};

}  // namespace

extern constinit const FamilyInfo ssd1311_family{
    .family = Family::ssd1311,
    .id = "ssd1311",
    // The traffic cannot tell an SSD1311 from a US2066, so the driver is held only to what both ask.
    .assumed_timing = "us2066",
    .roms = ssd1311_roms,
    .control_pins = ssd1311_pins,
    .own_buses = ssd1311_buses,
    .execute = ssd1311::execute,
    .access_data = ssd1311::access_data,
    .read_status = ssd1311_status,
    .modes = ssd1311_modes,
    .describe = ssd1311::describe_own,
    .clear_undoes_shift = false,  // Only Return Home is said to.
    .layout = ssd1311_layout,
    .tap = ssd1311_tap,
    .reset = ssd1311_reset,
    .join = ssd1311_join,
    .claims = ssd1311_claims,
    .evidence = "its extended commands",
    .warm_restart_fix = "pulse RES# before initialising, and capture that pin as res",
    .command_set_advice = ssd1311_command_set,
    .row_advice = ssd1311_rows,
};

}  // namespace lcdscope
