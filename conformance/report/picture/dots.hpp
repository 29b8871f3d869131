#pragma once

// The one place that decides which dots are lit. Every picture and the HTML page draw what it gives.

#include <array>
#include <cstdint>
#include <vector>

#include "conformance/controllers/screen.hpp"
#include "conformance/modules/profile.hpp"

namespace lcdscope {

/// What a dot shows; also its place in a Palette.
enum class Shade : std::uint8_t { off, on, unknown, blinking_off, blinking_on, background };
inline constexpr std::size_t shade_count = 6;

/// The dots of one cell, as a bit mask for each row. The highest bit in use is the leftmost dot.
struct Tile {
    using Rows = std::array<std::uint8_t, 11>;
    Rows lit{};
    Rows unknown{};
    Rows blinking{};  ///< These alternate with the opposite of `lit`.

    // NOLINTNEXTLINE(modernize-use-nullptr): clang 14 sees the 0 that a comparison is made with.
    auto operator<=>(const Tile&) const = default;
};

struct DotLayout {
    int columns = 0;
    int rows = 0;
    int tile_width = 5;
    int tile_height = 8;
    int gap = 1;         ///< Between cells, in dot pitches.
    bool unlit = false;  ///< The backlight is known to be off.

    /// In dot pitches.
    int width() const { return (columns * (tile_width + gap)) - gap; }
    int height() const { return (rows * (tile_height + gap)) - gap; }
    // NOLINTNEXTLINE(modernize-use-nullptr): clang 14 sees the 0 that a comparison is made with.
    auto operator<=>(const DotLayout&) const = default;
};

struct Dots {
    DotLayout layout;
    std::vector<Tile> tiles;  ///< Row by row.

    bool operator==(const Dots&) const = default;
};

Dots dots_of(const Screen& screen);
/// The character in `cell` alone: no cursor, and as if the display were on.
Tile character_tile(const Screen& screen, const Cell& cell);
DotLayout layout_of(const Screen& screen);

/// Unknown dots come out as a chequer, which no lit or dark area resembles.
Shade shade_at(const Tile& tile, const DotLayout& layout, int x, int y);

/// Calls draw(x, y, shade) for every dot, with x and y in dot pitches.
template <class Draw>
void for_each_dot(const Dots& dots, Draw draw) {
    const DotLayout& layout = dots.layout;
    for (int cell = 0; cell < layout.columns * layout.rows; ++cell) {
        const int left = (cell % layout.columns) * (layout.tile_width + layout.gap);
        const int top = (cell / layout.columns) * (layout.tile_height + layout.gap);
        for (int y = 0; y < layout.tile_height; ++y) {
            for (int x = 0; x < layout.tile_width; ++x)
                draw(left + x, top + y, shade_at(dots.tiles[cell], layout, x, y));
        }
    }
}

/// 0xRRGGBB, indexed by Shade. A still picture shows blinking dots between off and on.
using Palette = std::array<std::uint32_t, shade_count>;
Palette palette_of(const Profile& profile, bool unlit);

}  // namespace lcdscope
