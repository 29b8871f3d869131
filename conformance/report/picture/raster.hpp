#pragma once

#include <cstdint>
#include <vector>

#include "conformance/report/picture/dots.hpp"

namespace lcdscope {

/// In pixels, from one dot to the next; the last pixel is the space between them.
inline constexpr int dot_pitch = 6;
/// Around the dots, in pitches.
inline constexpr int glass_margin = 3;

struct RasterSize {
    int width = 0;
    int height = 0;
};

constexpr RasterSize raster_size(int dots_across, int dots_down) {
    return {((dots_across + (2 * glass_margin)) * dot_pitch) - 1,
            ((dots_down + (2 * glass_margin)) * dot_pitch) - 1};
}

/// One Shade a pixel, row by row, with the dots in the middle.
std::vector<std::uint8_t> rasterise(const Dots& dots, RasterSize size);

}  // namespace lcdscope
