#pragma once

#include <cstdint>

#include "captures/support/time.hpp"

namespace lcdscope {

/// One bus cycle: a strobe on a parallel bus, a byte on a serial one.
struct Transaction {
    Ticks start = 0;  ///< The strobe's leading edge, or the byte's first clock.
    Ticks latch = 0;
    Ticks address_changed = 0;  ///< The last change of RS or R/W before the latch.
    Ticks data_changed = 0;     ///< The last change of a data line before the latch.
    std::uint8_t data = 0;      ///< DB7..DB0; a 4-bit bus fills the high half.
    std::uint8_t known = 0xFF;  ///< The bits of `data` that the capture shows.
    std::uint8_t chip = 0;      ///< 1 for the second E line of 40x4 glass.
    bool rs = false;
    bool read = false;
    bool partial = false;  ///< The strobe's start was not captured.
};

enum class Access : std::uint8_t { instruction, data_write, status_read, data_read, reset };

constexpr Access access_of(const Transaction& t) {
    if (t.read) return t.rs ? Access::data_read : Access::status_read;
    return t.rs ? Access::data_write : Access::instruction;
}

/// A whole byte as the controller takes it, or a pulse on RES#.
struct Operation {
    Ticks start = 0;
    Ticks first_latch = 0;  ///< Of the high half; equal to `latch` when one transaction carried the byte.
    Ticks latch = 0;
    Access access = Access::instruction;
    std::uint8_t value = 0;
    std::uint8_t known = 0xFF;  ///< 0xF0 for a lone nibble taken in 8-bit mode.
    std::uint8_t chip = 0;
    /// The capture cannot show that the controller took it this way (a partial strobe, an open nibble
    /// phase, halves that disagree). It is replayed, but proves no fault.
    bool uncertain = false;

    bool is_write() const { return access == Access::instruction || access == Access::data_write; }
    bool is_read() const { return access == Access::status_read || access == Access::data_read; }
};

/// What the controller takes the next transaction to be.
enum class Phase : std::uint8_t { whole_byte, high_half, low_half };

}  // namespace lcdscope
