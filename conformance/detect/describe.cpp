#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "captures/support/text.hpp"
#include "conformance/detect/detect.hpp"
#include "conformance/detect/foreign.hpp"
#include "conformance/detect/pulses.hpp"
#include "conformance/detect/search.hpp"

namespace lcdscope {
namespace {

/// The mean of the pulses that last one bit, which is finer than a sample.
double bit_length(std::span<const Ticks> lengths, Ticks shortest) {
    double sum = 0;
    double count = 0;
    for (const Ticks length : lengths) {
        if (std::abs(length - shortest) > shortest / 4) continue;
        sum += static_cast<double>(length);
        ++count;
    }
    return sum / count;
}

/// Whether the line idles high, and nearly every fall starts eight bits of `unit` with a high stop bit.
bool frames_like_uart(const Excerpt& excerpt, int channel, double unit) {
    constexpr int enough_frames = 100;
    constexpr int fewest_frames = 4;
    constexpr int most_broken = 4;
    const auto high_at = [&](Ticks time) {
        return (std::prev(std::ranges::upper_bound(excerpt.edges, time, {}, &Edge::time))->high >> channel &
                1) != 0;
    };
    int frames = 0;
    int broken = 0;
    int long_lows = 0;
    Ticks idle_from = excerpt.edges[0].time;
    for (std::size_t i = 1; i < excerpt.edges.size() && frames < enough_frames; ++i) {
        const Edge& edge = excerpt.edges[i];
        if (((excerpt.edges[i - 1].high & ~edge.high) >> channel & 1) == 0 || edge.time < idle_from) continue;
        idle_from = edge.time + static_cast<Ticks>(9.5 * unit);
        ++frames;
        // A control line's low pulses are nearly all of one length.
        bool long_low = false;
        for (int bit = 1; bit <= 8; ++bit) {
            const auto low = [&](int n) {
                return !high_at(edge.time + static_cast<Ticks>((n + 0.5) * unit));
            };
            long_low |= low(bit - 1) && low(bit);
        }
        long_lows += long_low ? 1 : 0;
        broken += high_at(idle_from) ? 0 : 1;
    }
    // A capture that begins inside a frame takes a few to fall into step.
    return long_lows * 3 >= frames && frames >= fewest_frames && broken <= std::min(frames / 6, most_broken);
}

std::string pulse_pattern(const Excerpt& excerpt, int channel) {
    std::vector<Ticks> lengths = pulse_lengths(excerpt, channel, 2000);
    const std::string edges =
        fmt::format("{} edge{}", excerpt.changes[channel], excerpt.changes[channel] == 1 ? "" : "s");
    if (lengths.size() < 12 || !excerpt.timebase.known) return edges;
    std::ranges::sort(lengths);
    const bool one_sample =
        !excerpt.timebase.exact() &&
        excerpt.timebase.seconds(lengths[lengths.size() / 3]) * excerpt.timebase.samplerate() < 1.5;
    if (one_sample) return edges + ", pulses of a single sample (many may be missed: sample faster)";
    const Ticks shortest = lengths[lengths.size() / 8];
    const double unit = excerpt.timebase.seconds(shortest);
    const auto multiples = [&](Ticks from, Ticks to) {
        return static_cast<std::size_t>(std::ranges::count_if(lengths, [&](Ticks length) {
            const Ticks nearest = (length + shortest / 2) / shortest;
            return nearest >= from && nearest <= to && std::abs(length - nearest * shortest) <= shortest / 4;
        }));
    };
    if (multiples(1, 1) * 4 > lengths.size() * 3)
        return fmt::format("{}, a clock at about {}", edges, format_rate(std::round(0.5 / unit)));
    if (multiples(1, 9) * 4 > lengths.size() * 3 && multiples(2, 9) * 6 > lengths.size() &&
        frames_like_uart(excerpt, channel, bit_length(lengths, shortest))) {
        return fmt::format("{}, serial data (a UART?) at about {:.0f} bit/s", edges, 1 / unit);
    }
    return fmt::format("{}, pulses from {}", edges, format_duration(excerpt.timebase.duration(lengths[0])));
}

/// Notes each pair of lines that carries I²C.
void name_i2c_pairs(const Excerpt& excerpt, std::vector<std::string>& looks) {
    const std::vector<int> lines = excerpt.busiest(5, 0);
    for (const int scl : lines) {
        for (const int sda : lines) {
            const auto addresses =
                scl == sda ? std::vector<std::uint8_t>{} : i2c_addresses(excerpt, scl, sda);
            if (addresses.empty() || addresses.size() > 16) continue;
            looks[scl] = "I²C clock";
            looks[sda] = fmt::format("I²C data for {:#04x}, but not a character display's",
                                     fmt::join(addresses, ", "));
        }
    }
}

}  // namespace

bool is_free_running(const Excerpt& excerpt, int channel) {
    const std::vector<Ticks> lengths = pulse_lengths(excerpt, channel, excerpt.edges.size());
    if (lengths.size() < 2) return false;
    const auto [shortest, longest] = std::ranges::minmax(lengths);
    // A strobe or a serial clock may be just as steady, but then other lines move with it.
    std::size_t others = 0;
    for (int other = 0; other < excerpt.channels; ++other) {
        if (excerpt.changes[other] + 1 < excerpt.changes[channel])
            others = std::max(others, excerpt.changes[other]);
    }
    // A display's data moves at least once in a hundred clocks.
    constexpr std::size_t most_edges_per_data_edge = 200;
    return longest / 2 <= shortest && others * most_edges_per_data_edge < excerpt.changes[channel];
}

std::string describe_channels(const Header& header, std::span<const Edge> stretch, Levels moved) {
    constexpr std::size_t most_listed = 16;
    const Excerpt excerpt(stretch, header.channels.size(), header.timebase);
    std::vector<std::string> looks(header.channels.size());
    std::vector<int> moving = excerpt.busiest(most_listed, 0);
    std::ranges::sort(moving);
    for (const int channel : moving) looks[channel] = pulse_pattern(excerpt, channel);
    name_i2c_pairs(excerpt, looks);
    std::string text;
    for (const int channel : moving) {
        text += fmt::format("\n  {}: {}", printable(header.channels[channel].name), looks[channel]);
    }
    int still = 0;
    for (int channel = 0; channel < excerpt.channels; ++channel) {
        if (excerpt.changes[channel] > 0) continue;
        const bool earlier = (moved >> channel & 1) != 0;
        still += earlier ? 0 : 1;
        if (earlier)
            text += fmt::format("\n  {}: a clock, or another device's traffic",
                                printable(header.channels[channel].name));
    }
    if (still > 0) text += fmt::format("\n  {} of {} channels never change", still, excerpt.channels);
    return text + describe_foreign_serial(header, excerpt);
}

}  // namespace lcdscope
