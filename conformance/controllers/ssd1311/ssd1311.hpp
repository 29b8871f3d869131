#pragma once

#include "conformance/controllers/instructions.hpp"

namespace lcdscope {

/// The codes that the SSD1311 adds to the HD44780U's: SSD1311 datasheet rev. 1.0, command tables, p. 37-42.
namespace ssd1311 {

/// In Function Set.
inline constexpr std::uint8_t re_bit = 0x02;

// The extended command set (RE=1). The first two take a parameter, sent as data.
inline constexpr std::uint8_t function_selection_a = 0x71;
inline constexpr std::uint8_t function_selection_b = 0x72;
inline constexpr std::uint8_t leave_oled_set = 0x78;
inline constexpr std::uint8_t enter_oled_set = 0x79;
/// Extended Function Set with NW=1.
inline constexpr std::uint8_t four_lines = 0x09;

// The OLED command set (SD=1). Each takes a parameter, sent as a command.
inline constexpr std::uint8_t set_fade = 0x23;
inline constexpr std::uint8_t set_contrast = 0x81;
inline constexpr std::uint8_t set_clock = 0xD5;
inline constexpr std::uint8_t set_phase_length = 0xD9;
inline constexpr std::uint8_t set_seg_pins = 0xDA;
inline constexpr std::uint8_t set_vcomh = 0xDB;
inline constexpr std::uint8_t function_selection_c = 0xDC;
inline constexpr std::array oled_commands{set_fade,     set_contrast, set_clock,           set_phase_length,
                                          set_seg_pins, set_vcomh,    function_selection_c};

constexpr bool takes_data_parameter(std::uint8_t command) {
    return command == function_selection_a || command == function_selection_b;
}

void execute(Controller& c, const Operation& op, Effect& effect);
bool access_data(Controller& c, const Operation& op, Effect& effect);
std::string describe_own(const Operation& op, const Effect& effect);

}  // namespace ssd1311

}  // namespace lcdscope
