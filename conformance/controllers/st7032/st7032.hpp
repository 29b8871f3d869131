#pragma once

#include "conformance/controllers/instructions.hpp"

/// What the ST7032 and the ST7036 add to the HD44780U's instructions: ST7032 datasheet V1.4, p. 20, and
/// ST7036 datasheet V1.1, p. 27-28. Not modelled: the EXT strap that turns it all off, and the scan
/// directions.
namespace lcdscope::st7032 {

// In Function Set. IS2 is the ST7036's; on an ST7032 it is a test bit.
inline constexpr std::uint8_t is1_bit = 0x01;
inline constexpr std::uint8_t is2_bit = 0x02;
inline constexpr std::uint8_t double_height_bit = 0x04;

// The high halves of the instructions of table 1. Table 2 has only the first, which there places the tall
// line.
inline constexpr std::uint8_t bias = 0x10;
inline constexpr std::uint8_t icon_address = 0x40;
inline constexpr std::uint8_t power_control = 0x50;
inline constexpr std::uint8_t follower_control = 0x60;
inline constexpr std::uint8_t contrast = 0x70;

/// The ST7036's Bias Set for three lines ends in 1, 0 and FX=1.
constexpr bool selects_three_lines(std::uint8_t bias_code) { return (bias_code & 0x07) == 0x05; }

void execute(Controller& c, const Operation& op, Effect& effect);
bool access_icons(Controller& c, const Operation& op, Effect& effect);
std::string describe_own(const Operation& op, const Effect& effect);
std::vector<Setting> settings(const Controller& c);

}  // namespace lcdscope::st7032
