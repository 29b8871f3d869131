#include "conformance/rules/volts/trace_window.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace lcdscope {
namespace {

/// Kept on each side of the moment.
constexpr std::size_t samples_in_reach = 8192;
/// An instrument is taken to need this many samples for a whole step: its bandwidth is at least a tenth of
/// its rate, as that of Saleae's analyzers is.
constexpr Ticks instrument_rise_samples = 4;

Ticks samples_long(const TraceShape& shape, Ticks count) {
    return std::min(shape.step, max_ticks / count) * count;
}

}  // namespace

std::size_t TraceWindow::index_at(Ticks time) const {
    return std::max<std::ptrdiff_t>(std::ranges::upper_bound(held_.times, time) - held_.times.begin() - 1, 0);
}

bool TraceWindow::move_to(Ticks time) {
    now_ = time;
    std::vector<Ticks>& times = held_.times;
    while (stream_ && (times.size() < samples_in_reach || times[times.size() - samples_in_reach] < time)) {
        if (!stream_->next(block_)) {
            stream_.reset();
            break;
        }
        const std::size_t behind = index_at(time);
        const auto stale =
            static_cast<std::ptrdiff_t>(behind > 3 * samples_in_reach ? behind - samples_in_reach : 0);
        const auto slide = [&](auto& held, const auto& more) {
            held.erase(held.begin(), held.begin() + stale);
            held.insert(held.end(), more.begin(), more.end());
        };
        slide(times, block_.times);
        held_.volts.resize(block_.volts.size());
        for (std::size_t n = 0; n < block_.volts.size(); ++n) slide(held_.volts[n], block_.volts[n]);
    }
    return !times.empty() && times.front() < time && times.back() >= time;
}

TraceWindow::Rest TraceWindow::rest(std::size_t trace, Ticks since, bool high, bool leaves) const {
    const TraceShape& shape = analog_.traces[trace].shape;
    since = std::max({since, held_.times.front(), now_ - samples_long(shape, samples_in_reach)});
    // The first half of the rest holds the edge that began it, and its ringing.
    const Ticks half = (now_ - since) / 2;
    std::array<float, 16> samples{};
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const auto share = static_cast<double>(i) / static_cast<double>(samples.size());
        const Ticks time = now_ - half + static_cast<Ticks>(static_cast<double>(half) * share);
        samples[i] = held_.volts[trace][index_at(std::min(time, now_ - 1))];
    }
    const double farthest = high ? std::ranges::max(samples) : std::ranges::min(samples);
    const auto steady = std::span(samples).first(leaves ? samples.size() / 2 : samples.size());
    std::ranges::sort(steady);
    const double typical = steady[steady.size() / 2];
    return {{std::min(typical - shape.noise, farthest), std::max(typical + shape.noise, farthest)},
            typical,
            half >= samples_long(shape, instrument_rise_samples),
            since};
}

// The last sample that has not passed `from`, and the first after it that has reached `to`.
std::optional<std::pair<std::size_t, std::size_t>> TraceWindow::crossing(std::size_t trace, double from,
                                                                         double to) const {
    const std::vector<float>& volts = held_.volts[trace];
    const double sign = to > from ? 1 : -1;
    const auto arrived = [&](std::size_t i) { return (volts[i] - to) * sign >= 0; };
    std::size_t last = index_at(now_);
    while (last < volts.size() && !arrived(last)) ++last;
    if (last == volts.size()) return std::nullopt;
    for (std::size_t first = last; first-- > 0;) {
        if (arrived(first)) last = first;
        if ((volts[first] - from) * sign <= 0) return std::pair(first, last);
    }
    return std::nullopt;
}

std::optional<TraceWindow::Slope> TraceWindow::slope(std::size_t trace, double from, double to) const {
    const TraceShape& shape = analog_.traces[trace].shape;
    const double span = std::abs(to - from);
    if (std::min(from, to) <= shape.low || std::max(from, to) >= shape.high) return std::nullopt;
    const double noise = to > from ? shape.noise : -shape.noise;
    const std::vector<Ticks>& times = held_.times;
    Slope slope{.from = now_, .to = now_};
    if (const auto inner =
            span > 2 * shape.noise ? crossing(trace, from + noise, to - noise) : std::nullopt) {
        const auto [first, last] = *inner;
        const auto seen = static_cast<double>(std::max<Ticks>(times[last - 1] - times[first + 1], 0));
        // Rise times add as squares. The instrument's own is that from 10 to 90 % of the swing.
        const double own = static_cast<double>(samples_long(shape, instrument_rise_samples)) * span /
                           (0.8 * (shape.high - shape.low));
        slope = {std::llround(std::sqrt(std::max(seen * seen - own * own, 0.0))), std::nullopt, times[first],
                 times[last]};
    }
    if (const auto outer = crossing(trace, from - noise, to + noise))
        slope.longest = std::max({times[outer->second] - times[outer->first], slope.shortest, shape.step});
    return slope;
}

TracePlot TraceWindow::plot(std::size_t trace, Ticks from, Ticks to) const {
    constexpr std::size_t most_pairs = 300;
    constexpr Ticks fewest_samples = 12;
    const Ticks room =
        std::clamp(to - from, samples_long(analog_.traces[trace].shape, fewest_samples), max_ticks);
    const std::size_t first = index_at(from - room);
    const auto volts = std::span(held_.volts[trace]).subspan(first, index_at(to + room) + 1 - first);
    const std::size_t stride = volts.size() / most_pairs + 1;
    TracePlot plot;
    for (std::size_t at = 0; at < volts.size(); at += stride) {
        const auto [least, most] =
            std::ranges::minmax_element(volts.subspan(at, std::min(stride, volts.size() - at)));
        for (const auto sample : {std::min(least, most), std::max(least, most)}) {
            plot.times.push_back(held_.times[first + (sample - volts.begin())]);
            plot.volts.push_back(*sample);
            if (least == most) break;
        }
    }
    return plot;
}

}  // namespace lcdscope
