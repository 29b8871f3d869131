#pragma once

#include <array>
#include <span>
#include <vector>

#include "captures/stream/source.hpp"

namespace lcdscope {

/// For each channel, the longest pulse that is a spike; 0 where none is.
using SpikeWidths = std::array<Ticks, max_stream_channels>;

/// Judges each of `lines` by its own pulses: a spike is far shorter than the line's usual pulse of either
/// level. So a line whose pulses are all short has none, and nor has a simulator's exact trace.
SpikeWidths spike_widths(std::span<const Edge> edges, const Timebase& timebase, Levels lines);

/// Whether any line has a pulse that is short enough to be a spike. Far cheaper than spike_widths().
bool may_have_spikes(std::span<const Edge> edges, const Timebase& timebase);

/// What the lines do, which tells where a spike could matter. One that cannot is left as it is: a port that
/// is written in two steps makes short pulses too.
struct LineRoles {
    /// Strobes and clocks, on which every spike matters.
    Levels clocks = ~Levels{0};
    /// Those of them that act on their rising edge, and so are asserted while low.
    Levels latch_rising = 0;
    /// Other lines on which every spike matters.
    Levels always = 0;
    /// Lines that must be still while a clock is asserted. The rest matter only at the latching edge.
    Levels framing = 0;
};

struct Spike {
    Ticks from = 0;
    Ticks to = 0;
    int channel = 0;
    /// The line does change, at `from`, and bounces until `to`.
    bool double_edge = false;
};

/// Sets spikes aside, and makes a double edge one, at its first crossing.
class SpikeFilter {
public:
    /// The same stretch of time as it was captured and as it is without spikes. Valid until the next call.
    struct Batch {
        std::span<const Edge> raw;
        std::span<const Edge> clean;
        std::span<const Spike> spikes;
    };

    SpikeFilter(const SpikeWidths& widths, const LineRoles& roles);

    /// The last few edges wait until it is clear what follows them, unless this is the `end` for now.
    Batch take(std::span<const Edge> edges, bool end = false);

private:
    Levels changed_at(std::size_t index) const;
    void examine(std::size_t index, int channel);
    bool matters(std::size_t first, std::size_t last, int channel) const;
    void apply_repairs();

    /// A line keeps `level` from `from` to `to`.
    struct Repair {
        Ticks from;
        Ticks to;
        Levels line;
        Levels level;
    };

    SpikeWidths widths_;
    LineRoles roles_;
    Levels lines_ = 0;
    Ticks widest_ = 0;
    /// A few edges that have been passed on, then from `next_` those that have not.
    std::vector<Edge> raw_;
    std::size_t next_ = 0;
    /// Up to when each line has been examined.
    std::array<Ticks, max_stream_channels> examined_;
    std::vector<Repair> repairs_;
    std::vector<Edge> clean_;
    std::vector<Spike> spikes_;
};

}  // namespace lcdscope
