#include "conformance/controllers/screen.hpp"

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/controllers/instructions.hpp"
#include "conformance/controllers/layout.hpp"

namespace lcdscope {
namespace {

Tap tap_of(const Controller& c, const Layout& layout, const Geometry& glass, int row, int column) {
    if (const auto own = family_info(c.chip.family).tap) return own(c, layout, row, column);
    const bool split =
        glass.single_row == Geometry::Row::split ||
        (glass.single_row == Geometry::Row::by_function_set && glass.columns == 16 && c.two_lines);
    if (glass.rows == 1 && split) {
        const int half = (glass.columns + 1) / 2;
        return {column / half, column % half};
    }
    // On one controller, the third and fourth rows are the continuation of the first and second.
    return {row % 2, (glass.chips() == 1 ? row / 2 * glass.columns : 0) + column};
}

Cell cell_of(const Controller& c, const Modes& modes, const Layout& layout, const Tap& tap) {
    constexpr int six_dot_cells = 16;
    Cell cell;
    cell.part = tap.part;
    if (tap.line >= layout.lines || tap.offset >= (modes.six_dots ? six_dot_cells : layout.length)) {
        cell.code = ' ';
        return cell;
    }
    cell.address = layout.address(tap.line, (tap.offset + c.shift[tap.line]) % layout.length);
    cell.code = c.ddram[*cell.address];
    if (cell.code) cell.glyph = glyph_of(c, *cell.code);
    const bool under_cursor = c.target == Ram::ddram && c.ac == cell.address;
    cell.cursor = under_cursor && (c.cursor || modes.inverting_cursor);
    cell.blink = under_cursor && c.blink && !modes.inverting_cursor;
    return cell;
}

}  // namespace

Byte glyph_of(const Controller& controller, std::uint8_t code) {
    if (code >= std::min(modes_of(controller).custom_codes, controller.chip.custom_codes))
        return std::nullopt;
    return controller.tall_font ? (code >> 1 & 3) * 16 : (code & 7) * 8;
}

Screen screen_of(const Display& display, const Geometry& geometry) {
    const Controller& first = display.chips[0];
    Screen screen;
    screen.geometry = geometry;
    screen.rom = first.rom;
    screen.cgram = {first.cgram, display.chips[1].cgram};
    screen.display_on = is_lit(first);
    screen.backlight = display.backlight;
    screen.tall_font = first.tall_font;
    const Modes modes = modes_of(first);
    screen.six_dots = modes.six_dots;
    screen.reverse = modes.reverse;
    screen.inverting_cursor = modes.inverting_cursor;
    if (modes.graphic) screen.pixels = family_info(first.chip.family).pixels(first);
    screen.cells.reserve(static_cast<std::size_t>(geometry.rows) * geometry.columns);
    for (int row = 0; row < geometry.rows; ++row) {
        const int chip = geometry.chips() == 2 && family_info(first.chip.family).tap == nullptr ? row / 2 : 0;
        const Controller& c = display.chips[chip];
        const Layout layout = layout_of(c);
        for (int column = 0; column < geometry.columns; ++column) {
            screen.cells.push_back(cell_of(c, modes, layout, tap_of(c, layout, geometry, row, column)));
            screen.cells.back().chip = chip;
        }
        const int line = tap_of(c, layout, geometry, row, 0).line;
        screen.scroll_dots[row] = line < std::ssize(modes.scroll_dots) ? modes.scroll_dots[line] : 0;
    }
    return screen;
}

char32_t cell_character(const Screen& screen, const Cell& cell) {
    if (!cell.code) return unknown_mark;
    if (cell.glyph) {
        const int number = *cell.glyph / (screen.tall_font ? 16 : 8);
        return number == 0 ? U'⓪' : U'①' + number - 1;
    }
    const char32_t character = rom_character(screen.rom, *cell.code);
    return character != 0 ? character : unidentified_mark;
}

std::string row_text(const Screen& screen, int row) {
    std::string text;
    for (int column = 0; column < screen.geometry.columns; ++column) {
        text += to_utf8(cell_character(screen, screen.at(row, column)));
    }
    return text;
}

bool same_codes(const Screen& a, const Screen& b) {
    return a.pixels == b.pixels && a.display_on == b.display_on &&
           std::ranges::equal(a.cells, b.cells, {}, &Cell::code, &Cell::code);
}

}  // namespace lcdscope
