#pragma once

#include <array>
#include <cstdint>

namespace lcdscope {

inline constexpr int glyph_width = 5;
inline constexpr int glyph_height = 8;

/// Rows from the top; bit 4 is the leftmost dot, as in CGRAM.
using Glyph = std::array<std::uint8_t, glyph_height>;

/// From glyphs.txt; null for a character that is not drawn there.
const Glyph* find_glyph(char32_t character);

}  // namespace lcdscope
