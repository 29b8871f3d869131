#include "decoder/buses/serial_displays.hpp"

#include "decoder/buses/backpack.hpp"

namespace lcdscope {

std::unique_ptr<I2cListener> make_i2c_display(const Setup& setup, const Timebase& timebase, Sink& sink) {
    if (setup.bus == Bus::ssd1311_i2c) return make_ssd1311_i2c(setup.address.value(), sink);
    return make_i2c_expander(setup, make_display_port(setup.wiring.value(), timebase, sink), sink);
}

std::unique_ptr<SpiListener> make_spi_display(const Setup& setup, const Timebase& timebase, Sink& sink) {
    if (setup.bus == Bus::hc595) return make_hc595(make_display_port(setup.wiring.value(), timebase, sink));
    const bool has_miso = setup.pins.has(Pin::miso);
    return setup.bus == Bus::ws0010_spi ? make_ws0010_spi(has_miso, timebase, sink)
                                        : make_ssd1311_spi(has_miso, sink);
}

}  // namespace lcdscope
