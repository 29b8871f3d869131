#pragma once

#include <optional>

#include "decoder/protocol/setup.hpp"
#include "decoder/signal/spikes.hpp"

namespace lcdscope {

LineRoles roles_of(const Setup& setup);

/// The widths for a bus whose pins are known: each clock has its own, and the other lines that of the main
/// clock. `given` replaces them all; 0 switches the filter off.
SpikeWidths bus_spike_widths(const Setup& setup, std::span<const Edge> edges, const Timebase& timebase,
                             std::optional<Duration> given);

/// The edges without their spikes; empty if they have none.
std::vector<Edge> without_spikes(std::span<const Edge> edges, const SpikeWidths& widths,
                                 const LineRoles& roles = {});

}  // namespace lcdscope
