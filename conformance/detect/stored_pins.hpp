#pragma once

#include "captures/stream/source.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

/// The pins of `bus` that the owner gave to a decoder of the analyzer's own program, among the channels in
/// `allowed`. A decoder of another kind of bus says nothing: it is another device's.
PinMap stored_pins(std::span<const Channel> channels, const BusInfo& bus, Levels allowed);

}  // namespace lcdscope
