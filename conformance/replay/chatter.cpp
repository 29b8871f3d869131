#include "conformance/replay/chatter.hpp"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "conformance/replay/pauses.hpp"

namespace lcdscope {
namespace {

// Each of these runs is a driver's: strobes like those of the one that was heard before; strobes of one
// width; and, for a driver under an operating system, whose widths vary, strobes that keep their distance and
// during which RS is still. The last two need data that moves, as it does not under hum.
constexpr int familiar_run = 4;
constexpr int steady_run = 8;
constexpr int orderly_run = 12;
constexpr int fewest_data_changes = 3;
/// For two strobes: no controller takes bytes faster.
constexpr Duration orderly_gap = std::chrono::microseconds{20};

/// Pins that nothing drives keep their level, or are all pulled up.
bool is_pulled_up(const Transaction& t) { return t.rs && (t.data & t.known) == t.known; }

int counted_on(int run, bool goes_on) { return goes_on ? std::min(run + 1, orderly_run) : 0; }

}  // namespace

StrobeShapes::StrobeShapes(const Timebase& timebase)
    : sample_(timebase.exact() ? 0 : timebase.ticks(sampled(timebase.period, "").duration(3) / 2)),
      burst_(timebase.ticks(pauses::burst)),
      silence_(timebase.ticks(pauses::silence)),
      orderly_pace_(timebase.ticks(orderly_gap)) {}

bool StrobeShapes::proves_driver(const Transaction& t, const Transaction& before) {
    const Ticks width = t.latch - t.start;
    const Ticks like_one = std::exchange(latest_[t.read ? 1 : 0], width);
    const bool hum = is_pulled_up(t) && t.latch - before.start >= burst_;
    const bool steady = alike(width, like_one) && !t.partial && !hum;
    const bool paced = t.latch - std::exchange(before_last_, before.latch) >= orderly_pace_;
    const bool orderly = !is_ragged(t) && paced && width < silence_;
    if (hum || (!steady && !orderly)) data_changes_ = 0;
    if (t.data != before.data) data_changes_ = std::min(data_changes_ + 1, fewest_data_changes);
    familiar_ = counted_on(familiar_, is_usual(t) && !is_ragged(t) && !is_pulled_up(t));
    steady_ = counted_on(steady_, steady);
    orderly_ = counted_on(orderly_, orderly);
    // At a low sample rate much of a burst of chatter has one width.
    if (is_ragged(t) && t.latch - wary_until_ >= silence_) wary_until_ = t.latch + burst_;
    if (t.latch < wary_until_) return false;
    const bool driven = t.data != before.data && !is_pulled_up(t);
    return familiar_ >= familiar_run || (data_changes_ >= fewest_data_changes &&
                                         (steady_ >= steady_run || (driven && orderly_ >= orderly_run)));
}

void StrobeShapes::learn(std::span<const Transaction> strobes) {
    const Transaction& t = strobes.back();
    Ticks next = t.latch;
    for (auto own = strobes.rbegin(); own != strobes.rend(); ++own) {
        if (is_ragged(*own) || is_pulled_up(*own) || std::exchange(next, own->latch) - own->start >= burst_)
            break;
        narrowest_ = std::min(narrowest_, own->latch - own->start);
        widest_ = std::max(widest_, own->latch - own->start);
    }
    latest_[t.read ? 1 : 0] = t.latch - t.start;
    usual_ = latest_;
    familiar_ = steady_ = orderly_ = data_changes_ = 0;
}

bool StrobeShapes::is_odd(const Transaction& t, std::span<const Transaction> start_up) const {
    const auto like_it = [&](const Transaction& own) {
        return alike(t.latch - t.start, own.latch - own.start);
    };
    const bool seen = t.latch - t.start >= narrowest_ && t.latch - t.start <= widest_;
    return is_ragged(t) || is_pulled_up(t) ||
           !(seen || is_usual(t) || std::ranges::any_of(start_up, like_it));
}

// Before any driver has been heard there is little to compare with, but no driver sends data in half bytes or
// faster than any controller takes it.
bool StrobeShapes::is_impossible_data(std::span<const Transaction> burst) const {
    const std::ptrdiff_t strobes_per_byte = (burst.front().known & 0x0F) == 0 ? 2 : 1;
    const std::ptrdiff_t data = std::ranges::count_if(burst, &Transaction::rs);
    const Ticks least_length = orderly_pace_ * ((std::ssize(burst) - 1) / strobes_per_byte);
    return data % strobes_per_byte != 0 ||
           (data > 0 && burst.back().latch - burst.front().latch < least_length);
}

// Some strobes of chatter happen to look right. In a short burst that stands alone, one that does not gives
// the others away.
bool StrobeShapes::is_stray_burst(std::span<const Transaction> burst,
                                  std::span<const Transaction> start_up) const {
    if (burst.back().latch - burst.front().latch >= burst_) return false;
    return std::ranges::any_of(burst, [&](const Transaction& t) { return is_odd(t, start_up); }) ||
           (!knows_driver() && is_impossible_data(burst));
}

// The tail in which odd strobes outnumber the others most.
std::size_t StrobeShapes::chatter_in(std::span<const Transaction> before,
                                     std::span<const Transaction> start_up) const {
    std::size_t chatter = 0;
    std::ptrdiff_t lead = 0;
    std::ptrdiff_t best = 0;
    for (std::size_t end = before.size(), first = end; end > 0; end = first) {
        do --first;
        while (first > 0 && before[first].start - before[first - 1].latch < silence_);
        const bool stray = is_stray_burst(before.subspan(first, end - first), start_up);
        for (std::size_t i = end; i > first; --i) {
            lead += stray || is_odd(before[i - 1], start_up) ? 1 : -1;
            if (lead > best) chatter = before.size() - (i - 1);
            best = std::max(best, lead);
        }
    }
    return chatter;
}

std::size_t opening_chatter(std::span<const Edge> edges, const Timebase& timebase) {
    constexpr std::size_t most_edges = 512;
    constexpr int restless_changes = 4;
    const Ticks silence = timebase.ticks(pauses::silence);
    std::array<int, max_stream_channels> changes{};
    int restless = 0;
    for (std::size_t i = 1; i < std::min(edges.size() / 2, most_edges); ++i) {
        if (i > 1 && edges[i].time - edges[i - 1].time >= silence)
            return restless >= 2 && edges[i - 1].time - edges[1].time <= timebase.ticks(pauses::burst) ? i - 1
                                                                                                       : 0;
        for (Levels lines = edges[i].high ^ edges[i - 1].high; lines != 0; lines &= lines - 1)
            restless += ++changes[std::countr_zero(lines)] == restless_changes ? 1 : 0;
    }
    return 0;
}

}  // namespace lcdscope
