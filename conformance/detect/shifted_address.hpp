#pragma once

#include <algorithm>
#include <optional>

#include "decoder/buses/bus.hpp"

namespace lcdscope {

inline bool is_display_address(int address) {
    return std::ranges::any_of(bus_descriptors(),
                               [&](const BusDescriptor* bus) { return bus->may_be_at(address); });
}

/// Some libraries take an I²C address as seven bits, and others shifted left. For an address that no display
/// has, this is the display's address that the wrong kind of library would turn into it. A shift to the right
/// loses the lowest bit, which is set on most boards.
inline std::optional<int> unshifted_address(int address) {
    if (is_display_address(address)) return std::nullopt;
    if (address % 2 == 0 && is_display_address(address / 2)) return address / 2;
    return is_display_address(2 * address + 1) ? std::optional(2 * address + 1) : std::nullopt;
}

}  // namespace lcdscope
