#pragma once

#include "decoder/buses/bus.hpp"

namespace lcdscope {

/// Besides its link, a backpack has only the supply to probe.
inline constexpr std::array backpack_extras{Pin::vdd};

/// A port wired to a display.
std::unique_ptr<Port> make_display_port(const Wiring& wiring, const Timebase& timebase, Sink& sink);

/// The decoder of the wires from the MCU, whatever else is probed. `hookup.port` takes a backpack's outputs.
std::unique_ptr<EdgeSink> make_link_decoder(Hookup hookup);

}  // namespace lcdscope
