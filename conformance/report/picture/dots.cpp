#include "conformance/report/picture/dots.hpp"

#include <algorithm>

#include "conformance/report/picture/font.hpp"

namespace lcdscope {
namespace {

std::uint8_t whole_dot_row(const DotLayout& layout) {
    return static_cast<std::uint8_t>((1 << layout.tile_width) - 1);
}

Tile custom_tile(const std::array<Byte, 64>& cgram, std::size_t start, const DotLayout& layout) {
    Tile tile;
    for (int y = 0; y < layout.tile_height; ++y) {
        const Byte& row = cgram[(start + y) % cgram.size()];
        tile.lit[y] = row.value_or(0) & whole_dot_row(layout);
        tile.unknown[y] = row ? 0 : whole_dot_row(layout);
    }
    return tile;
}

/// A character whose pattern is not identified is an outline of unknown dots.
Tile rom_tile(char32_t character, const DotLayout& layout) {
    const Glyph* const glyph = find_glyph(character);
    Tile tile;
    std::ranges::transform(glyph != nullptr ? *glyph : *find_glyph(unidentified_mark),
                           (glyph != nullptr ? tile.lit : tile.unknown).begin(),
                           [&](std::uint8_t row) { return row << (layout.tile_width - glyph_width); });
    return tile;
}

Tile stretched_half(const Tile& tile, Cell::Part part) {
    const int first = part == Cell::Part::top_half ? 0 : glyph_height / 2;
    Tile half;
    for (int y = 0; y < glyph_height; ++y) {
        half.lit[y] = tile.lit[first + (y / 2)];
        half.unknown[y] = tile.unknown[first + (y / 2)];
    }
    return half;
}

Tile cell_tile(const Screen& screen, const Cell& cell, const DotLayout& layout) {
    const std::uint8_t all = whole_dot_row(layout);
    Tile tile = character_tile(screen, cell);
    if (cell.cursor && !screen.inverting_cursor) {
        tile.lit[layout.tile_height - 1] = all;
        tile.unknown[layout.tile_height - 1] = 0;
    }
    for (std::size_t y = 0; y < tile.lit.size(); ++y) {
        if (cell.blink) tile.blinking[y] = all & ~tile.lit[y];
        if (screen.inverting_cursor && (cell.cursor || cell.blink)) tile.blinking[y] = all;
        if (screen.reverse) tile.lit[y] ^= all;
    }
    return cell.part == Cell::Part::whole ? tile : stretched_half(tile, cell.part);
}

/// What comes in from the right lies outside the Screen, so it is unknown.
void scroll_tiles(std::span<Tile> row, int dots, const DotLayout& layout) {
    Tile beyond;
    beyond.unknown.fill(whole_dot_row(layout));
    const auto source = [&](std::size_t column) { return column < row.size() ? row[column] : beyond; };
    const int width = layout.tile_width;
    for (std::size_t column = 0; column < row.size(); ++column) {
        const Tile left = source(column + (dots / width));
        const Tile right = source(column + (dots / width) + 1);
        for (const auto plane : {&Tile::lit, &Tile::unknown, &Tile::blinking}) {
            for (int y = 0; y < layout.tile_height; ++y) {
                const int pair = ((left.*plane)[y] << width) | (right.*plane)[y];
                (row[column].*plane)[y] = (pair >> (width - (dots % width))) & whole_dot_row(layout);
            }
        }
    }
}

void draw_graphic_tiles(const std::vector<std::string>& pixels, Dots& dots) {
    const DotLayout& layout = dots.layout;
    for (int y = 0; y < layout.height(); ++y) {
        for (int x = 0; x < layout.width(); ++x) {
            Tile& tile = dots.tiles[((y / glyph_height) * layout.columns) + (x / glyph_width)];
            const char pixel = pixels[y][x];
            if (pixel != '.')
                (pixel == '#' ? tile.lit : tile.unknown)[y % glyph_height] |=
                    1 << (glyph_width - 1 - (x % glyph_width));
        }
    }
}

std::uint32_t mix_colours(std::uint32_t from, std::uint32_t to, std::uint32_t percent) {
    std::uint32_t mixed = 0;
    for (const int shift : {0, 8, 16}) {
        mixed |= (((((from >> shift) & 0xFF) * (100 - percent)) + (((to >> shift) & 0xFF) * percent)) / 100)
                 << shift;
    }
    return mixed;
}

}  // namespace

DotLayout layout_of(const Screen& screen) {
    const bool unlit = screen.backlight == false;
    if (!screen.pixels.empty()) {
        return {.columns = static_cast<int>(screen.pixels.front().size()) / glyph_width,
                .rows = static_cast<int>(screen.pixels.size()) / glyph_height,
                .gap = 0,
                .unlit = unlit};
    }
    return {.columns = screen.geometry.columns,
            .rows = screen.geometry.rows,
            .tile_width = screen.six_dots ? glyph_width + 1 : glyph_width,
            .tile_height = screen.tall_font ? static_cast<int>(Tile::Rows{}.size()) : glyph_height,
            .unlit = unlit};
}

Tile character_tile(const Screen& screen, const Cell& cell) {
    const DotLayout layout = layout_of(screen);
    if (cell.glyph) return custom_tile(screen.cgram[cell.chip], *cell.glyph, layout);
    if (cell.code) return rom_tile(rom_character(screen.rom, *cell.code), layout);
    Tile tile;
    if (cell.address) std::fill_n(tile.unknown.begin(), layout.tile_height, whole_dot_row(layout));
    return tile;
}

Dots dots_of(const Screen& screen) {
    Dots dots{.layout = layout_of(screen)};
    const auto columns = static_cast<std::size_t>(dots.layout.columns);
    dots.tiles.resize(columns * dots.layout.rows);
    if (!screen.display_on) return dots;
    if (!screen.pixels.empty()) {
        draw_graphic_tiles(screen.pixels, dots);
        return dots;
    }
    std::ranges::transform(screen.cells, dots.tiles.begin(),
                           [&](const Cell& cell) { return cell_tile(screen, cell, dots.layout); });
    for (int row = 0; row < dots.layout.rows; ++row) {
        const int scroll = screen.scroll_dots.at(row);
        if (scroll != 0)
            scroll_tiles(std::span(dots.tiles).subspan(row * columns, columns), scroll, dots.layout);
    }
    return dots;
}

Shade shade_at(const Tile& tile, const DotLayout& layout, int x, int y) {
    const int bit = 1 << (layout.tile_width - 1 - x);
    if ((tile.unknown[y] & bit) != 0) return (x + y) % 2 == 0 ? Shade::unknown : Shade::off;
    const bool lit = (tile.lit[y] & bit) != 0;
    if ((tile.blinking[y] & bit) != 0) return lit ? Shade::blinking_on : Shade::blinking_off;
    return lit ? Shade::on : Shade::off;
}

Palette palette_of(const Profile& profile, bool unlit) {
    const auto& [background, off, on] = profile.colours;
    Palette palette{
        off, on, mix_colours(off, on, 30), mix_colours(off, on, 45), mix_colours(off, on, 80), background};
    if (unlit && !profile.oled) {
        for (std::uint32_t& colour : palette) colour = mix_colours(colour, 0x202420, 55);
    }
    return palette;
}

}  // namespace lcdscope
