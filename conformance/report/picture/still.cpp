#include <fmt/format.h>
#include <png.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/report/picture/raster.hpp"

namespace lcdscope {

std::vector<std::uint8_t> rasterise(const Dots& dots, RasterSize size) {
    std::vector<std::uint8_t> pixels(static_cast<std::size_t>(size.width) * size.height,
                                     static_cast<std::uint8_t>(Shade::background));
    const int left = (size.width + 1 - (dots.layout.width() * dot_pitch)) / 2;
    const int top = (size.height + 1 - (dots.layout.height() * dot_pitch)) / 2;
    for_each_dot(dots, [&](int x, int y, Shade shade) {
        for (int line = 0; line < dot_pitch - 1; ++line) {
            const int first = ((top + (y * dot_pitch) + line) * size.width) + left + (x * dot_pitch);
            std::fill_n(pixels.begin() + first, dot_pitch - 1, static_cast<std::uint8_t>(shade));
        }
    });
    return pixels;
}

std::string render_png(const Screen& screen, const Profile& profile) {
    const Dots dots = dots_of(screen);
    const RasterSize size = raster_size(dots.layout.width(), dots.layout.height());
    const std::vector<std::uint8_t> pixels = rasterise(dots, size);
    std::vector<std::uint8_t> colour_map;
    for (const std::uint32_t colour : palette_of(profile, dots.layout.unlit)) {
        for (const int shift : {16, 8, 0}) colour_map.push_back(static_cast<std::uint8_t>(colour >> shift));
    }
    png_image image{.version = PNG_IMAGE_VERSION,
                    .width = static_cast<png_uint_32>(size.width),
                    .height = static_cast<png_uint_32>(size.height),
                    .format = PNG_FORMAT_RGB_COLORMAP,
                    .colormap_entries = shade_count};
    png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::string bytes(length, '\0');
    if (png_image_write_to_memory(&image, bytes.data(), &length, 0, pixels.data(), 0, colour_map.data()) ==
        0) {
        throw Error(fmt::format("cannot encode the PNG: {}", static_cast<const char*>(image.message)));
    }
    bytes.resize(length);
    return bytes;
}

std::string render_svg(const Screen& screen, const Profile& profile) {
    const Dots dots = dots_of(screen);
    const RasterSize size = raster_size(dots.layout.width(), dots.layout.height());
    const Palette palette = palette_of(profile, dots.layout.unlit);
    std::array<std::string, shade_count> paths;
    for_each_dot(dots, [&](int x, int y, Shade shade) {
        paths[static_cast<std::size_t>(shade)] +=
            fmt::format("M{0} {1}h{2}v{2}h-{2}z", (x + glass_margin) * dot_pitch,
                        (y + glass_margin) * dot_pitch, dot_pitch - 1);
    });
    std::string text;
    for (int row = 0; screen.pixels.empty() && row < screen.geometry.rows; ++row)
        text += row_text(screen, row) + '\n';

    std::string svg = fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
        "role=\"img\">\n"
        "<title>{2}</title>\n<desc>{3}</desc>\n<rect width=\"{0}\" height=\"{1}\" rx=\"{4}\" "
        "fill=\"#{5:06x}\"/>\n",
        size.width, size.height, escape_markup(profile.name), escape_markup(text), dot_pitch, palette.back());
    for (std::size_t shade = 0; shade < shade_count; ++shade) {
        if (!paths[shade].empty())
            svg += fmt::format("<path fill=\"#{:06x}\" d=\"{}\"/>\n", palette[shade], paths[shade]);
    }
    return svg + "</svg>\n";
}

}  // namespace lcdscope
