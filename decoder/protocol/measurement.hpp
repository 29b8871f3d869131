#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "captures/support/time.hpp"

namespace lcdscope {

/// The intervals that the buses measure. "Strobe" is E high on a 6800 bus, WR# or RD# low on an 8080.
enum class Quantity : std::uint8_t {
    cycle,
    write_pulse,
    read_pulse,
    write_rest,  ///< The strobe's inactive time before a write.
    read_rest,
    address_setup,
    address_hold,
    data_setup,
    data_hold,
    read_delay,
    read_hold,
    cs_setup,
    cs_hold,
    reset_pulse,
    clock_period,
    clock_period_max,  ///< The same interval within one byte, for a bus that has a slowest clock.
    clock_high,
    clock_low,
    serial_setup,
    serial_hold,
    serial_read_delay,
    start_hold,
    start_setup,
    stop_setup,
    bus_free,
    rs_setup,  ///< On SPI with RS on a line of its own: to and from the eighth clock.
    rs_hold,
};
inline constexpr std::size_t quantity_count = static_cast<std::size_t>(Quantity::rs_hold) + 1;

struct Measurement {
    Quantity quantity = Quantity::cycle;
    /// Both edges are outputs of one expander byte: they are exactly 0 apart at any sample rate.
    bool simultaneous = false;
    Ticks from = 0;
    /// Before `from` when the edges came in the wrong order.
    Ticks to = 0;
};

/// The distances of one quantity that can tell nothing new, and how many of them have come.
struct Routine {
    struct Span {
        Ticks shortest = 1;
        Ticks longest = 0;
    };

    Span span;
    std::uint64_t count = 0;
};
using Routines = std::array<Routine, quantity_count>;

}  // namespace lcdscope
