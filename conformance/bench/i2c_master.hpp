#pragma once

// What an I²C master does to its two lines. The clock is low for longer than it is high, as the I²C
// specification has it.

#include <vector>

#include "decoder/protocol/measurement.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

struct I2cMove {
    /// Since the move before, in clock periods.
    double after;
    Pin line;
    bool high;
};
using I2cMoves = std::vector<I2cMove>;

inline I2cMoves i2c_start(bool repeated) {
    I2cMoves moves{{0.55, Pin::sda, false}, {0.45, Pin::scl, false}};
    if (repeated) moves.insert(moves.begin(), {{0.275, Pin::sda, true}, {0.275, Pin::scl, true}});
    return moves;
}

inline I2cMoves i2c_stop() {
    return {{0.275, Pin::sda, false}, {0.275, Pin::scl, true}, {0.5, Pin::sda, true}};
}

/// Nine clocks. To read, send 0xFF and take SDA after each move that raises SCL.
inline I2cMoves i2c_byte(std::uint8_t byte, bool acknowledge) {
    I2cMoves moves;
    for (int bit = 7; bit >= -1; --bit) {
        const bool level = bit >= 0 ? (byte >> bit & 1) != 0 : !acknowledge;
        moves.insert(moves.end(),
                     {{0.275, Pin::sda, level}, {0.275, Pin::scl, true}, {0.45, Pin::scl, false}});
    }
    return moves;
}

/// The intervals that these moves fix, so that they say nothing of a driver.
inline constexpr std::array i2c_drawn_quantities{
    Quantity::clock_high, Quantity::clock_low,   Quantity::serial_setup, Quantity::serial_hold,
    Quantity::start_hold, Quantity::start_setup, Quantity::stop_setup,   Quantity::bus_free};

}  // namespace lcdscope
