#include "decoder/signal/spikes.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace lcdscope {
namespace {

/// Crosstalk and ringing on jumper wires are shorter than this, and most legal strobes longer.
constexpr Duration longest_spike = std::chrono::nanoseconds{200};
/// A spike is at most this share of a usual pulse; a third will do for one of a single sample.
constexpr Ticks usual_per_spike = 8;
constexpr Ticks usual_per_sample = 3;
/// A level's long pulses are its usual ones if there are this many, and one in this many of all.
constexpr std::size_t fewest_long = 4;
constexpr std::size_t rarest_long = 7;
constexpr std::size_t most_measured = 2048;
/// In spike widths: bouncing that lasts longer is a fast signal; a change this near the latch spoils the
/// set-up.
constexpr Ticks longest_bounce = 8;
constexpr Ticks setup_guard = 3;
constexpr std::size_t edges_remembered = 16;

/// A sample, and the most that a pulse of one sample can seem to exceed it by.
struct Resolution {
    explicit Resolution(const Timebase& timebase)
        : sample(std::max<Ticks>(timebase.ticks(sampled(timebase.period, "").duration(1) + Duration{1}), 1)),
          slack(sample / 2),
          cap(std::max(2 * sample + slack, timebase.ticks(longest_spike))) {}

    Ticks sample;
    Ticks slack;
    Ticks cap;
};

Ticks usual_pulse(std::vector<Ticks>& lengths, Ticks cap) {
    if (lengths.empty()) return max_ticks;
    const auto first_long =
        std::partition(lengths.begin(), lengths.end(), [&](Ticks length) { return length <= cap; });
    const auto long_ones = static_cast<std::size_t>(lengths.end() - first_long);
    const auto first =
        long_ones >= fewest_long && long_ones * rarest_long >= lengths.size() ? first_long : lengths.begin();
    const auto middle = first + (lengths.end() - first) / 2;
    std::nth_element(first, middle, lengths.end());
    return *middle;
}

Ticks width_for(Ticks usual, const Resolution& r) {
    if (usual + r.slack < usual_per_sample * r.sample) return 0;
    return std::clamp(
        std::max(usual / usual_per_spike, usual >= usual_per_spike * r.sample ? 2 * r.sample + r.slack : 0),
        r.sample + r.slack, r.cap);
}

/// Calls `take(channel, was_high, length)` for each whole pulse on `lines`, until it returns false.
template <typename Take>
void each_pulse(std::span<const Edge> edges, Levels lines, Take take) {
    std::array<Ticks, max_stream_channels> since{};
    Levels started = 0;
    for (std::size_t i = 1; i < edges.size(); ++i) {
        const Levels changed = (edges[i].high ^ edges[i - 1].high) & lines;
        for (Levels rest = changed; rest != 0; rest &= rest - 1) {
            const int channel = std::countr_zero(rest);
            const Ticks length = edges[i].time - std::exchange(since[channel], edges[i].time);
            if ((started >> channel & 1) != 0 &&
                !take(channel, (edges[i - 1].high >> channel & 1) != 0, length))
                return;
        }
        started |= changed;
    }
}

}  // namespace

bool may_have_spikes(std::span<const Edge> edges, const Timebase& timebase) {
    if (timebase.exact()) return false;
    const Ticks cap = Resolution(timebase).cap;
    bool found = false;
    each_pulse(edges, ~Levels{0}, [&](int, bool, Ticks length) { return !(found = length <= cap); });
    return found;
}

SpikeWidths spike_widths(std::span<const Edge> edges, const Timebase& timebase, Levels lines) {
    SpikeWidths widths{};
    if (timebase.exact()) return widths;
    std::array<std::array<std::vector<Ticks>, 2>, max_stream_channels> lengths;
    each_pulse(edges, lines, [&](int channel, bool high, Ticks length) {
        std::vector<Ticks>& level = lengths[channel][high ? 1 : 0];
        if (level.size() < most_measured) level.push_back(length);
        return true;
    });
    const Resolution resolution(timebase);
    for (; lines != 0; lines &= lines - 1) {
        const int channel = std::countr_zero(lines);
        auto& [low, high] = lengths[channel];
        if (low.size() + high.size() < fewest_long) continue;
        widths[channel] = width_for(
            std::min(usual_pulse(low, resolution.cap), usual_pulse(high, resolution.cap)), resolution);
    }
    return widths;
}

SpikeFilter::SpikeFilter(const SpikeWidths& widths, const LineRoles& roles) : widths_(widths), roles_(roles) {
    examined_.fill(-2 * max_ticks);
    for (std::size_t channel = 0; channel < widths.size(); ++channel) {
        if (widths[channel] > 0) lines_ |= Levels{1} << channel;
        widest_ = std::max(widest_, widths[channel]);
    }
}

Levels SpikeFilter::changed_at(std::size_t index) const { return raw_[index].high ^ raw_[index - 1].high; }

SpikeFilter::Batch SpikeFilter::take(std::span<const Edge> edges, bool end) {
    const std::size_t forgotten = next_ - std::min(next_, edges_remembered);
    raw_.erase(raw_.begin(), raw_.begin() + static_cast<std::ptrdiff_t>(forgotten));
    raw_.insert(raw_.end(), edges.begin(), edges.end());
    const std::size_t first = next_ - forgotten;
    std::size_t stop = raw_.size();
    while (!end && stop > first &&
           raw_.back().time - raw_[stop - 1].time <= (longest_bounce + setup_guard) * widest_)
        --stop;
    next_ = stop;

    spikes_.clear();
    for (std::size_t i = std::max<std::size_t>(first, 1); i < stop && i + 1 < raw_.size(); ++i) {
        if (raw_[i + 1].time - raw_[i].time > widest_) [[likely]]
            continue;
        for (Levels rest = changed_at(i) & lines_; rest != 0; rest &= rest - 1)
            examine(i, std::countr_zero(rest));
    }
    const std::span<const Edge> raw = std::span(raw_).subspan(first, stop - first);
    if (repairs_.empty() || raw.empty()) return {raw, raw, spikes_};
    clean_.assign(raw.begin(), raw.end());
    apply_repairs();
    return {raw, clean_, spikes_};
}

// Follows the line from its change at `index` for as long as it keeps changing back at once.
void SpikeFilter::examine(std::size_t index, int channel) {
    const Ticks from = raw_[index].time;
    const Ticks width = widths_[channel];
    const Levels line = Levels{1} << channel;
    // Part of a bounce that has been dealt with, or of a fast signal that goes on.
    if (from - examined_[channel] <= width) {
        examined_[channel] = std::max(examined_[channel], from);
        return;
    }
    std::size_t last = index;
    for (std::size_t i = index + 1; i < raw_.size() && raw_[i].time - raw_[last].time <= width; ++i) {
        if ((changed_at(i) & line) != 0) last = i;
        if (raw_[last].time - from > longest_bounce * width) break;
    }
    if (last == index) return;
    const Ticks to = examined_[channel] = raw_[last].time;
    if (to - from > longest_bounce * width || !matters(index, last, channel)) return;
    const Levels level = raw_[last].high & line;
    repairs_.push_back({from, to, line, level});
    spikes_.push_back({from, to, channel, level == (raw_[index].high & line)});
}

bool SpikeFilter::matters(std::size_t first, std::size_t last, int channel) const {
    const Levels line = Levels{1} << channel;
    if (((roles_.clocks | roles_.always) & line) != 0) return true;
    const Ticks width = widths_[channel];
    const auto asserted = [&](std::size_t i) { return (raw_[i].high ^ roles_.latch_rising) & roles_.clocks; };
    const Ticks near = std::max<Ticks>(width / 2, 1);
    const Ticks from = raw_[first].time - near;
    const Ticks to = raw_[last].time;
    while (first > 1 && raw_[first - 1].time >= from) --first;
    for (std::size_t i = first; i < raw_.size() && raw_[i].time <= to + setup_guard * width; ++i) {
        const bool latches = (asserted(i - 1) & ~asserted(i)) != 0;
        if (latches || ((roles_.framing & line) != 0 && asserted(i) != 0 && raw_[i].time <= to + near))
            return true;
    }
    return false;
}

void SpikeFilter::apply_repairs() {
    for (const Repair& repair : repairs_) {
        auto edge = std::ranges::lower_bound(clean_, repair.from, {}, &Edge::time);
        for (; edge != clean_.end() && edge->time <= repair.to; ++edge)
            edge->high = (edge->high & ~repair.line) | repair.level;
    }
    std::erase_if(repairs_, [&](const Repair& repair) { return repair.to <= clean_.back().time; });
}

}  // namespace lcdscope
