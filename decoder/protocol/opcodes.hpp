#pragma once

// The instruction codes that every family shares: HD44780U datasheet rev. 0.0, table 6.

#include <bit>
#include <cstdint>

namespace lcdscope {

/// An instruction is known by its highest set bit; the bits below are its arguments.
namespace opcode {

inline constexpr std::uint8_t clear_display = 0x01;
inline constexpr std::uint8_t return_home = 0x02;
inline constexpr std::uint8_t entry_mode = 0x04;
inline constexpr std::uint8_t display_control = 0x08;
inline constexpr std::uint8_t shift = 0x10;
inline constexpr std::uint8_t function_set = 0x20;
inline constexpr std::uint8_t set_cgram_address = 0x40;
inline constexpr std::uint8_t set_ddram_address = 0x80;

/// Entry Mode Set: I/D and S.
inline constexpr std::uint8_t increment_bit = 0x02;
inline constexpr std::uint8_t shift_on_write_bit = 0x01;
/// Display Control: D, C and B.
inline constexpr std::uint8_t display_on_bit = 0x04;
inline constexpr std::uint8_t cursor_bit = 0x02;
inline constexpr std::uint8_t blink_bit = 0x01;
/// Cursor or Display Shift: S/C and R/L.
inline constexpr std::uint8_t display_shift_bit = 0x08;
inline constexpr std::uint8_t right_bit = 0x04;
/// Function Set: DL, N and F.
inline constexpr std::uint8_t eight_bits_bit = 0x10;
inline constexpr std::uint8_t two_lines_bit = 0x08;
inline constexpr std::uint8_t tall_font_bit = 0x04;

/// A status read is BF and the address counter.
inline constexpr std::uint8_t busy_flag = 0x80;
inline constexpr std::uint8_t ddram_address_bits = 0x7F;
inline constexpr std::uint8_t cgram_address_bits = 0x3F;

/// The opcode of a code; 0 for 0x00, which is no instruction.
constexpr std::uint8_t of(std::uint8_t code) { return std::bit_floor(code); }

/// Clear Display and Return Home, which take forty times as long as the rest.
constexpr bool is_slow(std::uint8_t code) { return of(code) == clear_display || of(code) == return_home; }

}  // namespace opcode

}  // namespace lcdscope
