#pragma once

// One model serves every family; what differs is in family.hpp. Not modelled: time (see the busy
// rules), the oscillator, drive voltages, and the SSD1311's scan direction, which depends on the glass.

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "conformance/controllers/rom.hpp"
#include "conformance/controllers/ssd1311/registers.hpp"
#include "conformance/controllers/st7032/registers.hpp"
#include "conformance/controllers/ws0010/registers.hpp"
#include "decoder/protocol/pairing.hpp"

namespace lcdscope {

enum class Family : std::uint8_t { hd44780, ws0010, ssd1311, aip31068, st7032, st7036 };

/// What a profile tells the model about the chip.
struct Chip {
    Family family = Family::hd44780;
    Rom rom = Rom::a00;
    int ddram_size = 80;  ///< 80 or 128 cells.
    bool two_lines_after_reset = false;
    /// How many codes, from 0 up, select CGRAM in place of the ROM, where a strap decides that.
    int custom_codes = 16;
};

enum class Ram : std::uint8_t { ddram, cgram, graphic, icon };

/// The settings that a capture may never show. They hold their usual values meanwhile.
struct Shown {
    bool entry_mode = false;
    bool shift = false;
    bool lines = false;
    bool display = false;
    bool four_lines = false;
    bool clear = false;
};

/// A controller's whole state. Copy it for a snapshot.
struct Controller {
    Chip chip;
    std::array<Byte, 128> ddram{};
    std::array<Byte, 64> cgram{};
    Byte ac;
    Ram target = Ram::ddram;
    bool increment = true;
    bool shift_on_write = false;
    bool display_on = true;
    bool cursor = false;
    bool blink = false;
    bool two_lines = true;
    bool tall_font = false;
    /// Cells by which each line is shifted left.
    std::array<std::uint8_t, 4> shift{};
    Rom rom = Rom::a00;
    /// Whether the next data read returns the cell at the address counter; empty until shown.
    std::optional<bool> read_ready;
    bool dummy_read_due = false;
    Shown shown;
    /// Each family's own. Only its folder reads them; other code asks its descriptor.
    Ws0010Registers ws;
    Ssd1311Registers ssd;
    SitronixRegisters st;
};

/// The state of a controller that has been running for an unknown time.
Controller running_controller(const Chip& chip);
/// The state after power-on.
Controller reset_controller(const Chip& chip);

enum class Instruction : std::uint8_t {
    undefined,
    unreadable,  ///< The capture does not show the bits that decide.
    clear,
    home,
    entry_mode,
    display_control,
    cursor_shift,
    display_shift,
    function_set,
    set_cgram_address,
    set_ddram_address,
    write_data,
    read_data,
    read_status,
    reset,
    // WS0010
    synchronise,
    mode_and_power,
    set_graphic_x,
    set_graphic_y,
    // SSD1311
    scan_direction,
    extended_function_set,
    double_height,
    shift_enable,
    scroll_enable,
    scroll_quantity,
    oled_command_set,
    two_byte_command,
    parameter,
    dummy_read,
    read_id,
    // ST7032 and ST7036
    bias,
    set_icon_address,
    power_control,
    follower_control,
    contrast,
    write_icons,
    read_icons,
};

/// What one operation did.
struct Effect {
    Instruction instruction = Instruction::undefined;
    Family family = Family::hd44780;
    Rom rom = Rom::a00;
    Ram ram = Ram::ddram;
    /// The cell written or read, or the address set.
    Byte address;
    /// What the chip should answer to a read, if the model knows. For a status read, the address counter.
    Byte answer;
    /// For a parameter, the command that it belongs to.
    std::uint8_t command = 0;
    bool out_of_range = false;    ///< The address asked for is not in DDRAM.
    bool stale = false;           ///< A read that the datasheet calls invalid.
    bool changed_format = false;  ///< A Function Set that altered N, F or the font table.
    bool wrong_command_set = false;
    /// Why the datasheet does not define this code, if so.
    const char* reserved = nullptr;
};

Effect step(Controller& controller, const Operation& operation);

/// How the family's controllers join nibbles.
constexpr Dialect dialect_of(Family family) {
    switch (family) {
        case Family::ws0010: return Dialect::winstar;
        case Family::ssd1311: return Dialect::solomon;
        default: return Dialect::hitachi;
    }
}

/// "'A'", or "0x03" for a code that shows no ROM character.
std::string code_text(Rom rom, std::uint8_t code);
/// "Clear Display".
std::string_view instruction_name(Instruction instruction);
/// One line for a person: "Set DDRAM Address 0x40", "Write 'A' to DDRAM 0x00".
std::string describe(const Operation& operation, const Effect& effect);

/// A module: one controller, or two behind 40x4 glass.
struct Display {
    std::array<Controller, 2> chips;
    std::optional<bool> backlight;
};

inline Effect step(Display& display, const Operation& operation) {
    return step(display.chips[operation.chip], operation);
}

}  // namespace lcdscope
