#pragma once

#include <array>

#include "conformance/controllers/rom.hpp"

namespace lcdscope {

inline constexpr int graphic_columns = 100;
inline constexpr int graphic_bands = 2;

struct Ws0010Registers {
    bool graphic_mode = false;  ///< G/C.
    bool power = true;          ///< PWR: the internal supply of the OLED.
    /// The column and the band of eight dot rows that graphic data goes to.
    Byte x;
    Byte y;
    std::array<Byte, std::size_t{graphic_columns} * graphic_bands> dots{};
};

}  // namespace lcdscope
