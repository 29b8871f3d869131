#pragma once

// What a reading takes for granted, tested once the lines have been found.

#include "conformance/detect/detect.hpp"

namespace lcdscope {

/// Reads the strobe the way up in which RS stands still during it. One that is asserted low is taken for an
/// inverted E, unless a name, a flag or the traffic shows an 8080 bus.
void settle_strobe(Detection& detection, const Excerpt& excerpt, const Hints& hints,
                   const PinMap& named_8080);

/// Gives the display the channels that are named like CS# and RES# if it has those pins and the traffic bears
/// them out, and takes them away otherwise.
void settle_control_pins(Detection& detection, const Excerpt& excerpt, const Hints& hints,
                         std::span<const Channel> channels);

/// Looks for a second E among the channels left over, where the glass is known to have only one controller.
void find_other_enable(Detection& detection, const Excerpt& excerpt, const Hints& hints);

}  // namespace lcdscope
