#include "conformance/controllers/geometry.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {

Geometry parse_geometry(std::string_view text) {
    const std::string s = lower_case(trim(text));
    const char* const end = s.data() + s.size();
    Geometry geometry{0, 0};
    const char* at = std::from_chars(s.data(), end, geometry.columns).ptr;
    const std::string_view after_columns(at, end);
    if (after_columns.starts_with('x') || after_columns.starts_with("×")) {
        at = std::from_chars(at + (after_columns[0] == 'x' ? 1 : 2), end, geometry.rows).ptr;
    }
    const std::string_view kind(at, end);
    if (kind == "-split") geometry.single_row = Geometry::Row::split;
    if (kind == "-linear") geometry.single_row = Geometry::Row::linear;

    const bool kind_fits = kind.empty() || (geometry.rows == 1 && geometry.single_row != Geometry::Row{});
    const int widest = geometry.rows == 1 ? 80 : geometry.rows == 3 ? 20 : 40;
    if (!kind_fits || geometry.rows < 1 || geometry.rows > 4 || geometry.columns < 1 ||
        geometry.columns > widest) {
        throw Error(
            fmt::format("'{}' is not a display size; write columns x rows, such as 16x2, 20x4 or 16x1-split",
                        printable(text)));
    }
    return geometry;
}

std::string to_string(const Geometry& geometry) {
    constexpr std::array kinds{"", "-split", "-linear"};
    return fmt::format("{}x{}{}", geometry.columns, geometry.rows,
                       kinds[static_cast<int>(geometry.single_row)]);
}

}  // namespace lcdscope
