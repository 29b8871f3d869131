#pragma once

#include "captures/stream/resolution.hpp"

namespace lcdscope {

using Picoseconds = std::int64_t;
inline constexpr Ratio one_picosecond{1, 1'000'000'000'000};

/// Turns the printed times of an analyzer's export into ticks.
class TimeGrid {
public:
    /// Times are counts of `unit`, and a tick is a sample of `timebase`.
    TimeGrid(Ratio unit, Timebase timebase);
    TimeGrid(Rescale to_samples, Timebase timebase) : timebase_(std::move(timebase)), rescale_(to_samples) {}
    /// Finds the coarsest lattice that the rising times of `edges` lie on, each being rounded to
    /// `last_digit`. Ticks stay about a picosecond long, so that later edges off the lattice keep their
    /// places.
    TimeGrid(std::span<const Picoseconds> edges, Picoseconds last_digit);

    const Timebase& timebase() const { return timebase_; }
    /// For times that do not fall. None beyond ±max_ticks.
    std::optional<Ticks> ticks(std::int64_t time);

private:
    std::optional<Ticks> snapped(Picoseconds time) const;

    Timebase timebase_;
    Rescale rescale_;
    bool keeps_apart_ = false;
    std::optional<std::pair<std::int64_t, Ticks>> last_;

    // Set where the period is no whole number of printed digits, to undo their rounding.
    Ticks ticks_per_sample_ = 0;
    long double period_ = 0;
    Picoseconds tolerance_ = 0;
    Picoseconds anchor_ = 0;
    Ticks anchor_ticks_ = 0;
};

}  // namespace lcdscope
