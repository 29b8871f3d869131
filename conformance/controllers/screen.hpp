#pragma once

#include <string>
#include <vector>

#include "conformance/controllers/controller.hpp"
#include "conformance/controllers/geometry.hpp"

namespace lcdscope {

struct Cell {
    enum class Part : std::uint8_t { whole, top_half, bottom_half };

    Byte code;
    /// The DDRAM cell shown here; empty on a row that the controller does not drive, which is blank.
    Byte address;
    std::uint8_t chip = 0;
    /// Where the pattern starts in the chip's CGRAM, if the code selects a custom glyph.
    Byte glyph;
    Part part = Part::whole;  ///< Of a double-height character.
    bool cursor = false;
    bool blink = false;

    bool operator==(const Cell&) const = default;
};

/// What the glass shows.
struct Screen {
    Geometry geometry;
    std::vector<Cell> cells;  ///< Row by row.
    Rom rom = Rom::a00;
    std::array<std::array<Byte, 64>, 2> cgram{};  ///< Of each chip.
    bool display_on = true;
    std::optional<bool> backlight;
    bool tall_font = false;  ///< 5x10.
    bool six_dots = false;   ///< 6-dot cells.
    bool reverse = false;
    bool inverting_cursor = false;
    std::array<std::uint8_t, 4> scroll_dots{};  ///< By which each row is scrolled left.
    /// In graphic mode, one string per dot row: '#' lit, '.' dark, '?' unknown.
    std::vector<std::string> pixels;

    const Cell& at(int row, int column) const { return cells[(row * geometry.columns) + column]; }
    bool operator==(const Screen&) const = default;
};

/// Where the pattern of a code starts in CGRAM, if the code selects a custom glyph.
Byte glyph_of(const Controller& controller, std::uint8_t code);

Screen screen_of(const Display& display, const Geometry& geometry);

/// Whether both show the same characters or dots, wherever their cursors are.
bool same_codes(const Screen& a, const Screen& b);

inline constexpr char32_t unknown_mark = U'░';
inline constexpr char32_t unidentified_mark = U'▯';

/// One character, one terminal column wide: the ROM's, ⓪ to ⑦ for custom glyphs, or one of the marks above.
char32_t cell_character(const Screen& screen, const Cell& cell);
std::string row_text(const Screen& screen, int row);

}  // namespace lcdscope
