#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lcdscope {

/// Empty until the capture has set it.
using Byte = std::optional<std::uint8_t>;

enum class Rom : std::uint8_t {
    a00,
    a02,
    ws0010_ft00,
    ws0010_ft01,
    ws0010_ft10,
    ws0010_ft11,
    ssd1311_a,
    ssd1311_b,
    ssd1311_c,
    st7032_0d,
    st7036_0a,
};

/// "A00", "FT00", "A".
std::string_view rom_name(Rom rom);
/// In any letter case.
std::optional<Rom> find_rom(std::string_view name);

/// The character that `code` shows: a space where the ROM is blank, 0 where it is not identified.
/// Whether a code selects CGRAM instead is the controller's business.
char32_t rom_character(Rom rom, std::uint8_t code);
/// The code that shows `character`, or failing that one that looks like it (° is A00's 0xDF, Cyrillic А is
/// A).
std::optional<std::uint8_t> rom_code(Rom rom, char32_t character);
/// The other characters that look like `character` in 5x8 dots.
std::u32string look_alikes(char32_t character);

}  // namespace lcdscope
