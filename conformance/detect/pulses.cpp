#include "conformance/detect/pulses.hpp"

#include <algorithm>
#include <cmath>

namespace lcdscope {
namespace {

/// Four in five are within a third of the median, and a sample: an interrupt stretches a strobe now and then,
/// while a data line's pulses are of every length.
bool mostly_near(Ticks median, std::span<const Ticks> lengths, const Timebase& timebase) {
    const double sample = timebase.exact() ? 0 : 1 / (timebase.samplerate() * timebase.seconds(1));
    const double tolerance = static_cast<double>(median) / 3 + 1.1 * sample;
    const auto alike = [&](Ticks length) {
        return std::abs(static_cast<double>(length - median)) <= tolerance;
    };
    return std::ranges::count_if(lengths, alike) * 5 >= std::ssize(lengths) * 4;
}

}  // namespace

std::vector<Ticks> pulse_lengths(const Excerpt& excerpt, int channel, std::size_t most) {
    std::vector<Ticks> lengths;
    lengths.reserve(std::min(most, excerpt.changes[channel]));
    std::optional<Ticks> since;
    for (std::size_t i = 1; i < excerpt.edges.size() && lengths.size() < most; ++i) {
        if (((excerpt.edges[i].high ^ excerpt.edges[i - 1].high) >> channel & 1) == 0) continue;
        if (since) lengths.push_back(excerpt.edges[i].time - *since);
        since = excerpt.edges[i].time;
    }
    return lengths;
}

Pulses pulses_of(const Excerpt& excerpt, int channel) {
    // Far more than any search looks at.
    constexpr std::size_t most_pulses = 8192;
    const std::vector<Ticks> lengths = pulse_lengths(excerpt, channel, most_pulses);
    std::array<Ticks, 2> total{};
    for (std::size_t i = 0; i < lengths.size(); ++i) total[i % 2] += lengths[i];
    // The first pulse has the level that the line did not start with.
    const std::size_t high = !excerpt.edges.empty() && (excerpt.edges[0].high >> channel & 1) != 0 ? 1 : 0;
    const bool rests_high = total[high] > total[1 - high];
    std::vector<Ticks> away;
    for (std::size_t i = rests_high ? 1 - high : high; i < lengths.size() && away.size() < Sampler::most;
         i += 2)
        away.push_back(lengths[i]);
    if (away.empty()) return {rests_high};
    const auto middle = away.begin() + std::ssize(away) / 2;
    std::ranges::nth_element(away, middle);
    return {rests_high, *middle, mostly_near(*middle, away, excerpt.timebase)};
}

}  // namespace lcdscope
