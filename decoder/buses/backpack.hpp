#pragma once

#include "decoder/buses/i2c.hpp"
#include "decoder/buses/spi.hpp"

namespace lcdscope {

/// Takes the eight outputs of an expander.
class Port {
public:
    virtual ~Port() = default;
    /// The first call gives the starting state.
    virtual void on_outputs(const Edge& outputs) = 0;
    virtual void on_read(std::uint8_t /*levels*/) {}
};

/// A port wired to a display.
std::unique_ptr<Port> make_display_port(const Wiring& wiring, const Timebase& timebase, Sink& sink);

/// The expander chips. `sink` takes their incidents.
std::unique_ptr<I2cListener> make_i2c_expander(const Setup& setup, std::unique_ptr<Port> port, Sink& sink);
std::unique_ptr<SpiListener> make_hc595(std::unique_ptr<Port> port);

}  // namespace lcdscope
