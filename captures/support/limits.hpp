#pragma once

#include <cstddef>

namespace lcdscope {

// What a reader refuses to go beyond. docs/formats.md states them.

/// A line of a CSV file or a word of a VCD file.
inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20;
/// A description inside a capture, and a text file that is read whole.
inline constexpr std::size_t max_metadata_bytes = std::size_t{8} << 20;
/// The bits of all variables of a VCD file. Other formats stop at max_stream_channels.
inline constexpr std::size_t max_vcd_channels = 1'000'000;
/// The names and scopes of those bits together.
inline constexpr std::size_t max_vcd_name_bytes = std::size_t{128} << 20;
/// The $var, $scope and other sections of its header.
inline constexpr std::size_t max_vcd_sections = 4'000'000;
inline constexpr std::size_t max_zip_members = 1'000'000;
/// A .lac file is one JSON document, and its analyzer holds under a million samples.
inline constexpr std::size_t max_lac_bytes = std::size_t{64} << 20;
inline constexpr std::size_t max_lac_values = 4'000'000;

}  // namespace lcdscope
