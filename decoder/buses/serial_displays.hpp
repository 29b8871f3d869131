#pragma once

#include "decoder/buses/i2c.hpp"
#include "decoder/buses/spi.hpp"

namespace lcdscope {

std::unique_ptr<I2cListener> make_ssd1311_i2c(std::uint8_t address, Sink& sink);
std::unique_ptr<SpiListener> make_ssd1311_spi(bool has_miso, Sink& sink);
std::unique_ptr<SpiListener> make_ws0010_spi(bool has_miso, const Timebase& timebase, Sink& sink);

/// A byte of a serial bus as a transaction.
constexpr Transaction serial_byte(Ticks start, Ticks latch, unsigned data, bool rs) {
    Transaction t{start, latch, start, start, static_cast<std::uint8_t>(data)};
    t.rs = rs;
    return t;
}

}  // namespace lcdscope
