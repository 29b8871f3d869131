#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace lcdscope {

/// The glass.
struct Geometry {
    /// 16x1 glass comes in two kinds. Unless told, it is split when the driver selects two lines.
    enum class Row : std::uint8_t { by_function_set, split, linear };

    int columns = 16;
    int rows = 2;
    Row single_row = Row::by_function_set;

    /// 40x4 glass has two controllers, one for each pair of rows.
    int chips() const { return columns * rows > 80 && rows == 4 ? 2 : 1; }
    bool operator==(const Geometry&) const = default;
};

/// "20x4", "16x1-split", "16x1-linear". Throws Error.
Geometry parse_geometry(std::string_view text);
std::string to_string(const Geometry& geometry);

}  // namespace lcdscope
