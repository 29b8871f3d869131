#include <algorithm>
#include <map>

#include "captures/support/text.hpp"
#include "conformance/report/picture/dots.hpp"
#include "conformance/report/picture/picture.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t glyphs_per_band = 8;

/// Two dot rows of a tile as one line of half blocks.
std::string half_block_line(const Tile& tile, const DotLayout& layout, int y) {
    static constexpr std::array<std::string_view, 4> blocks{" ", "▀", "▄", "█"};
    std::string line;
    for (int bit = layout.tile_width - 1; bit >= 0; --bit) {
        const auto pair = [&](const Tile::Rows& rows) {
            return ((rows[y] >> bit) & 1) |
                   (y + 1 < layout.tile_height ? ((rows[y + 1] >> bit) & 1) << 1 : 0);
        };
        line += pair(tile.unknown) != 0 && pair(tile.lit) == 0 ? to_utf8(unknown_mark)
                                                               : std::string(blocks[pair(tile.lit)]);
    }
    return line;
}

/// The glyph in a frame whose top edge carries its mark.
std::vector<std::string> framed_glyph(const Screen& screen, const Cell& cell) {
    const DotLayout layout = layout_of(screen);
    const auto rule = [](int length) {
        std::string line;
        for (int i = 0; i < length; ++i) line += "─";
        return line;
    };
    // Many terminals draw a circled digit wider than its column, so a space follows it.
    std::vector<std::string> lines{"┌ " + to_utf8(cell_character(screen, cell)) + " " +
                                   rule(layout.tile_width - 3) + "┐"};
    const Tile tile = character_tile(screen, cell);
    for (int y = 0; y < layout.tile_height; y += 2)
        lines.push_back("│" + half_block_line(tile, layout, y) + "│");
    lines.push_back("└" + rule(layout.tile_width) + "┘");
    return lines;
}

}  // namespace

std::vector<std::string> custom_glyph_lines(const Screen& screen) {
    if (!screen.pixels.empty()) return {};
    // The two chips of 40x4 glass usually hold the same glyphs, which then show once.
    std::map<std::pair<std::uint8_t, Tile>, const Cell*> used;
    for (const Cell& cell : screen.cells) {
        if (!cell.glyph) continue;
        const Tile tile = character_tile(screen, cell);
        const auto rows = std::span(tile.unknown).first(layout_of(screen).tile_height - 1);
        // A glyph that the capture never defines has nothing to show.
        if (std::ranges::count(rows, 0) > 0) used.try_emplace({*cell.glyph, tile}, &cell);
    }
    std::vector<std::string> lines;
    std::size_t drawn = 0;
    for (const auto& [pattern, cell] : used) {
        const std::vector<std::string> glyph = framed_glyph(screen, *cell);
        if (drawn++ % glyphs_per_band == 0) {
            lines.insert(lines.end(), glyph.begin(), glyph.end());
            continue;
        }
        for (std::size_t i = 0; i < glyph.size(); ++i)
            lines[lines.size() - glyph.size() + i].append(" ").append(glyph[i]);
    }
    return lines;
}

std::vector<std::string> pixel_lines(const Screen& screen) {
    static constexpr std::array<std::array<char32_t, 2>, 4> braille_bits{
        {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}};
    std::vector<std::string> lines;
    for (std::size_t top = 0; top + 4 <= screen.pixels.size(); top += 4) {
        std::string& line = lines.emplace_back();
        for (std::size_t left = 0; left + 2 <= screen.pixels[top].size(); left += 2) {
            char32_t bits = 0;
            bool unknown = false;
            for (std::size_t dot = 0; dot < 8; ++dot) {
                const char pixel = screen.pixels[top + (dot / 2)][left + (dot % 2)];
                if (pixel == '#') bits |= braille_bits[dot / 2][dot % 2];
                unknown = unknown || pixel == '?';
            }
            line += to_utf8(unknown && bits == 0 ? unknown_mark : U'\u2800' + bits);
        }
    }
    return lines;
}

}  // namespace lcdscope
