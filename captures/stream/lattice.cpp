#include "captures/stream/lattice.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lcdscope {
namespace {

/// The periods, in picoseconds, that the times still allow.
struct PeriodRange {
    long double shortest;
    long double longest;
};

/// Each distance, in rising order, is a whole number of periods and so narrows the range.
std::optional<PeriodRange> narrow_period(PeriodRange range, std::span<const Picoseconds> distances,
                                         Picoseconds tolerance) {
    constexpr long double slack = 1e-7L;
    for (const Picoseconds distance : distances) {
        const long double low = distance - tolerance - slack;
        const long double high = distance + tolerance + slack;
        const long double fewest = std::max(std::ceil(low / range.longest), 1.0L);
        const long double most = std::floor(high / range.shortest);
        if (fewest > most) return std::nullopt;
        range = {std::max(range.shortest, low / most), std::min(range.longest, high / fewest)};
    }
    return range;
}

/// The longest period above `floor` of which every distance is a multiple, give or take `tolerance`.
std::optional<PeriodRange> rounded_lattice(std::span<const Picoseconds> distances, Picoseconds tolerance,
                                           Picoseconds floor) {
    constexpr int most_samples_in_shortest_pulse = 50'000;
    constexpr int most_full_attempts = 200;
    const auto shortest = static_cast<long double>(distances.front());
    const auto first_few = distances.first(std::min<std::size_t>(distances.size(), 16));
    int attempts = 0;
    for (int n = 1; n <= most_samples_in_shortest_pulse && attempts < most_full_attempts; ++n) {
        const PeriodRange guess{(shortest - tolerance) / n, (shortest + tolerance) / n};
        if (guess.shortest <= floor) break;
        if (!narrow_period(guess, first_few, tolerance)) continue;
        if (const auto range = narrow_period(guess, distances, tolerance)) return range;
        ++attempts;
    }
    return std::nullopt;
}

/// The rate in hertz with the fewest significant digits, six at most.
std::optional<std::int64_t> roundest_rate(PeriodRange range) {
    const long double lowest = one_picosecond.den / range.longest;
    for (std::int64_t step = one_picosecond.den; step > 0 && lowest / step < 1e6L; step /= 10) {
        const auto rate = static_cast<std::int64_t>(std::ceil(lowest / step)) * step;
        if (rate <= one_picosecond.den / range.shortest) return rate;
    }
    return std::nullopt;
}

Ratio in_seconds(Picoseconds time) {
    const std::int64_t common = std::gcd(time, one_picosecond.den);
    return {time / common, one_picosecond.den / common};
}

}  // namespace

TimeGrid::TimeGrid(Ratio unit, Timebase timebase)
    : timebase_(std::move(timebase)), rescale_(unit, timebase_.tick) {}

TimeGrid::TimeGrid(std::span<const Picoseconds> edges, Picoseconds last_digit)
    : timebase_{one_picosecond, in_seconds(last_digit), "the last digit of its times"}, keeps_apart_(true) {
    std::vector<Picoseconds> distances;
    Picoseconds exact = 0;
    for (std::size_t i = 1; i < edges.size(); ++i) {
        if (edges[i] <= edges[i - 1] || edges[i] <= edges[0]) continue;
        distances.insert(distances.end(), {edges[i] - edges[i - 1], edges[i] - edges[0]});
        exact = std::gcd(exact, edges[i] - edges[i - 1]);
    }
    if (distances.empty()) return;
    std::sort(distances.begin(), distances.end());
    distances.erase(std::unique(distances.begin(), distances.end()), distances.end());

    // Under four digits a period, any times would seem to lie on a lattice.
    const auto range = rounded_lattice(distances, last_digit, std::max(exact, 4 * last_digit));
    if (!range && exact <= last_digit) return;
    timebase_.why = "the lattice that its times lie on";
    timebase_.period = in_seconds(range ? std::llround(std::ceil(range->longest)) : exact);
    const auto rate = range ? roundest_rate(*range) : std::nullopt;
    if (!rate) return;
    period_ = static_cast<long double>(one_picosecond.den) / *rate;
    ticks_per_sample_ = std::llround(std::ceil(period_));
    timebase_.period = {1, *rate};
    timebase_.tick = {1, *rate * ticks_per_sample_};
    rescale_ = Rescale(one_picosecond, timebase_.tick);
    tolerance_ = last_digit;
    anchor_ = edges[0];
    anchor_ticks_ = rescale_.nearest(anchor_).value_or(0);
}

std::optional<Ticks> TimeGrid::snapped(Picoseconds time) const {
    if (ticks_per_sample_ == 0 || std::abs(time - anchor_) > max_ticks / 4) return std::nullopt;
    const auto distance = static_cast<long double>(time - anchor_);
    const Ticks samples = std::llrint(distance / period_);
    if (std::abs(distance - samples * period_) > tolerance_ + 0.01L) return std::nullopt;
    return anchor_ticks_ + samples * ticks_per_sample_;
}

[[gnu::flatten]] std::optional<Ticks> TimeGrid::ticks(std::int64_t time) {
    if (!keeps_apart_) return rescale_.nearest(time);
    if (last_ && last_->first == time) return last_->second;
    const std::optional<Ticks> on_lattice = snapped(time);
    const Ticks result = on_lattice ? *on_lattice : rescale_.nearest(time).value_or(max_ticks);
    if (std::abs(result) >= max_ticks) return std::nullopt;
    const Ticks rising = last_ ? std::max(result, last_->second + 1) : result;
    last_.emplace(time, rising);
    return rising;
}

}  // namespace lcdscope
