#include "captures/stream/trace_twins.hpp"

#include <algorithm>

#include "captures/stream/resolution.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// A line's level at the start, and the times at which it flips.
struct Flips {
    bool starts_high = false;
    std::vector<Ticks> times;
    /// The longest that a trace took from one threshold to the other.
    Ticks slowest = 0;

    bool high_after(std::size_t count) const { return starts_high != (count % 2 == 1); }
    bool high_at(Ticks time) const {
        return high_after(std::ranges::upper_bound(times, time) - times.begin());
    }
};

constexpr std::size_t flips_compared = 512;

std::vector<Flips> trace_flips(const Analog& analog, Ticks until) {
    std::vector<Flips> all(analog.traces.size());
    std::vector<Comparator> comparators;
    std::vector<Ticks> left_level(all.size());
    const auto stream = analog.open();
    for (VoltsBlock block; stream->next(block) && block.times[0] <= until;) {
        for (std::size_t n = 0; n < all.size(); ++n) {
            const TraceShape& shape = analog.traces[n].shape;
            if (comparators.size() == n) {
                all[n].starts_high = comparators.emplace_back(shape, block.volts[n][0]).high();
                left_level[n] = block.times[0];
            }
            for (std::size_t i = 0; i < block.times.size() && all[n].times.size() < flips_compared; ++i) {
                const float volts = block.volts[n][i];
                if (comparators[n].flips_at(volts) && block.times[i] <= until) {
                    all[n].times.push_back(block.times[i]);
                    all[n].slowest = std::max(all[n].slowest, block.times[i] - left_level[n]);
                }
                if (volts <= shape.falling_threshold() || volts >= shape.rising_threshold())
                    left_level[n] = block.times[i];
            }
        }
    }
    return all;
}

Flips channel_flips(std::span<const Edge> edges, std::size_t channel, Ticks until) {
    Flips flips{(edges[0].high >> channel & 1) != 0};
    for (const Edge& edge : edges) {
        const bool high = (edge.high >> channel & 1) != 0;
        if (edge.time <= until && high != flips.high_after(flips.times.size()))
            flips.times.push_back(edge.time);
    }
    return flips;
}

/// The stretches of `one` that are too long to be missed, and in whose middle `other` has the other level.
std::size_t stretches_unlike(const Flips& one, const Flips& other, Ticks tolerance) {
    std::size_t count = 0;
    for (std::size_t i = 1; i < one.times.size(); ++i) {
        const Ticks half = (one.times[i] - one.times[i - 1]) / 2;
        count += half > tolerance && other.high_at(one.times[i] - half) != one.high_after(i) ? 1 : 0;
    }
    return count;
}

/// A slowly sampled trace may lack short pulses, and the digital channel may bounce on a slow edge.
bool same_line(const Flips& trace, const Flips& channel, Ticks tolerance) {
    std::size_t misses =
        stretches_unlike(trace, channel, tolerance) + stretches_unlike(channel, trace, tolerance);
    for (const Ticks time : trace.times) {
        const auto near = std::ranges::lower_bound(channel.times, time - tolerance);
        misses += near == channel.times.end() || *near > time + tolerance ? 1 : 0;
    }
    constexpr std::size_t flips_per_miss = 50;
    return !trace.times.empty() && trace.starts_high == channel.starts_high &&
           misses <= trace.times.size() / flips_per_miss;
}

std::optional<std::size_t> twin_by_signal(const Flips& trace, const Header& digital,
                                          std::span<const Edge> edges, Levels taken) {
    const Ticks sample = Rescale(digital.timebase.period, digital.timebase.tick).nearest(1).value_or(0);
    // The analyzer's own threshold may be anywhere on the edge, of which ours span a fifth.
    const Ticks tolerance =
        4 * std::min(trace.slowest, max_ticks / 16) + 2 * std::min(sample, max_ticks / 16);
    const Ticks until = trace.times.size() == flips_compared ? trace.times.back() + tolerance : max_ticks;
    std::optional<std::size_t> best;
    std::ptrdiff_t least_surplus = PTRDIFF_MAX;
    for (std::size_t n = 0; n < digital.channels.size(); ++n) {
        if ((taken >> n & 1) != 0) continue;
        const Flips channel = channel_flips(edges, n, until);
        const std::ptrdiff_t surplus = std::abs(std::ssize(channel.times) - std::ssize(trace.times));
        if (surplus >= least_surplus || !same_line(trace, channel, tolerance)) continue;
        best = n;
        least_surplus = surplus;
    }
    return best;
}

}  // namespace

std::vector<std::optional<std::size_t>> find_twins(const Analog& analog, const Header& digital,
                                                   std::span<const Edge> edges) {
    std::vector<std::optional<std::size_t>> twins(analog.traces.size());
    Levels taken = 0;
    for (std::size_t n = 0; n < twins.size(); ++n) {
        for (std::size_t channel = 0; channel < digital.channels.size() && !twins[n]; ++channel) {
            if ((taken >> channel & 1) == 0 &&
                lower_case(digital.channels[channel].name) == lower_case(analog.traces[n].name))
                taken |= Levels{1} << twins[n].emplace(channel);
        }
    }
    std::vector<Flips> flips;
    for (std::size_t n = 0; n < twins.size() && edges.size() > 1; ++n) {
        // A line that rises once, as a supply does, moves like too many others.
        if (twins[n] || analog.traces[n].shape.swings < 2) continue;
        if (flips.empty()) flips = trace_flips(analog, edges.back().time);
        twins[n] = twin_by_signal(flips[n], digital, edges, taken);
        if (twins[n]) taken |= Levels{1} << *twins[n];
    }
    return twins;
}

}  // namespace lcdscope
