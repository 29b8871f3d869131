#pragma once

#include <array>

#include "conformance/controllers/rom.hpp"

namespace lcdscope {

/// Of the ST7032 and the ST7036. What is empty has not been shown.
struct SitronixRegisters {
    std::uint8_t table = 0;           ///< IS, or IS2 and IS1: which instructions 0x10-0x1F and 0x40-0x7F are.
    bool double_height = false;       ///< DH.
    bool tall_line_first = false;     ///< UD: on three rows, the double-height line is the upper one.
    Byte bias;                        ///< BS, then F2 to F0 or, on an ST7036, 1, 0 and FX.
    std::optional<bool> icons_on;     ///< Ion.
    std::optional<bool> booster_on;   ///< Bon.
    std::optional<bool> follower_on;  ///< Fon.
    Byte follower_ratio;              ///< Rab2 to Rab0.
    Byte contrast_high;               ///< C5 and C4.
    Byte contrast_low;                ///< C3 to C0.
    std::array<Byte, 16> icons{};     ///< Five to a byte.
};

}  // namespace lcdscope
