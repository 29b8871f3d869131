#pragma once

#include "captures/stream/analog.hpp"
#include "conformance/rules/ledger/volts_margin.hpp"

namespace lcdscope {

/// Reads a capture's analog traces once more, keeping only the samples around one moment, and measures there.
class TraceWindow {
public:
    /// The level that a line rested at.
    struct Rest {
        /// Widened by the noise, and on the side away from the other level by the farthest sample.
        VoltRange volts;
        double typical = 0;
        /// It rested long enough for the instrument to follow, so that it was no further out than `volts`.
        bool settled = false;
        Ticks from = 0;
    };
    /// How long an edge took between two levels.
    struct Slope {
        Ticks shortest = 0;
        /// None if noise or the ends of the window hide it.
        std::optional<Ticks> longest;
        Ticks from = 0;
        Ticks to = 0;
    };

    explicit TraceWindow(const Analog& analog) : analog_(analog), stream_(analog.open()) {}

    /// Moves on to `time`. False if the traces have no samples on both sides of it.
    bool move_to(Ticks time);

    /// The level of a line that has been `high` or low since `since`. If it `leaves` that level at the
    /// moment, its last samples are on the edge.
    Rest rest(std::size_t trace, Ticks since, bool high, bool leaves) const;
    /// The edge at the moment, which goes from `from` volts to `to`. None if the trace does not span them.
    std::optional<Slope> slope(std::size_t trace, double from, double to) const;
    /// The samples from `from` to `to` and as long again on both sides, thinned out so that peaks stay.
    TracePlot plot(std::size_t trace, Ticks from, Ticks to) const;

private:
    /// That of the last sample that is not after `time`, or of the first.
    std::size_t index_at(Ticks time) const;
    std::optional<std::pair<std::size_t, std::size_t>> crossing(std::size_t trace, double from,
                                                                double to) const;

    const Analog& analog_;
    std::unique_ptr<VoltsStream> stream_;
    VoltsBlock held_;
    VoltsBlock block_;
    Ticks now_ = 0;
};

}  // namespace lcdscope
