#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "captures/stream/resolution.hpp"

namespace lcdscope {

/// The cells of a row, trimmed and without their quotes. Empty ones at the end are dropped.
void split_cells(std::string_view row, char separator, std::vector<std::string_view>& cells);

/// A heading in lower case and without spaces or quotes: "time[s]".
std::string squeezed(std::string_view text);

inline bool has_text(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// digits × 10^exponent.
struct Decimal {
    Int128 digits = 0;
    int exponent = 0;

    /// The nearest whole number of 10^-shift; none if it is absurdly large.
    std::optional<Int128> scaled(int shift) const;
};

/// A number with a decimal point or comma, or an ISO 8601 timestamp as seconds since 1970.
std::optional<Decimal> parse_time_cell(std::string_view cell);

/// A number with a decimal point or comma.
std::optional<double> parse_real_cell(std::string_view cell);

/// A bus value: decimal, or as marked by 0x, h, 0b or b. `base` serves where there is no mark.
std::optional<std::uint64_t> parse_bus_cell(std::string_view cell, int base);

/// The level of a channel without data.
constexpr bool is_undefined_cell(std::string_view cell) {
    return cell == "X" || cell == "x" || cell == "Z" || cell == "z";
}

}  // namespace lcdscope
