#include "conformance/modules/profile.hpp"

namespace lcdscope {

const QuantityInfo& quantity_info(Quantity quantity) {
    using enum Quantity;
    static constexpr std::array<QuantityInfo, quantity_count> table{{
        {cycle, "cycle", "cycle time", "timing.cycle", false},
        {write_pulse, "write_pulse", "write pulse width", "timing.pulse-width", false},
        {read_pulse, "read_pulse", "read pulse width", "timing.pulse-width", false},
        {write_rest, "write_rest", "rest before a write pulse", "timing.pulse-width", false},
        {read_rest, "read_rest", "rest before a read pulse", "timing.pulse-width", false},
        {address_setup, "address_setup", "RS and R/W set-up", "timing.address-setup", false},
        {address_hold, "address_hold", "RS and R/W hold", "timing.address-hold", false},
        {data_setup, "data_setup", "data set-up", "timing.data-setup", false},
        {data_hold, "data_hold", "data hold", "timing.data-hold", false},
        {read_delay, "read_delay", "read data delay", "timing.read-delay", true},
        {read_hold, "read_hold", "read data hold", "timing.data-hold", false},
        {cs_setup, "cs_setup", "chip select set-up", "timing.cs-setup", false},
        {cs_hold, "cs_hold", "chip select hold", "timing.cs-hold", false},
        {reset_pulse, "reset_pulse", "RES# pulse width", "timing.reset-pulse", false},
        {clock_period, "clock_period", "clock period", "timing.cycle", false},
        {clock_period_max, "clock_period_max", "clock period within a byte", "timing.cycle", true},
        {clock_high, "clock_high", "clock high time", "timing.pulse-width", false},
        {clock_low, "clock_low", "clock low time", "timing.pulse-width", false},
        {serial_setup, "serial_setup", "serial data set-up", "timing.data-setup", false},
        {serial_hold, "serial_hold", "serial data hold", "timing.data-hold", false},
        {serial_read_delay, "serial_read_delay", "serial read delay", "timing.read-delay", true},
        {start_hold, "start_hold", "START hold", "timing.data-hold", false},
        {start_setup, "start_setup", "repeated START set-up", "timing.data-setup", false},
        {stop_setup, "stop_setup", "STOP set-up", "timing.data-setup", false},
        {bus_free, "bus_free", "bus free time", "timing.pulse-width", false},
        {rs_setup, "rs_setup", "serial RS set-up", "timing.address-setup", false},
        {rs_hold, "rs_hold", "serial RS hold", "timing.address-hold", false},
    }};
    return table[static_cast<std::size_t>(quantity)];
}

}  // namespace lcdscope
