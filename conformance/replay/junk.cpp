#include "conformance/replay/junk.hpp"

#include <algorithm>
#include <utility>

namespace lcdscope {
namespace {

/// A pause this long ends a burst.
constexpr Duration burst_pause = std::chrono::milliseconds{1};
/// A driver whose strobes vary in width, as under an operating system, is known by this many in a row during
/// which RS is still, and which keep this far apart.
constexpr int orderly_run = 12;
constexpr Duration orderly_gap = std::chrono::microseconds{20};
constexpr int fewest_data_changes = 3;
constexpr std::size_t most_doubtful = 4096;

/// Pins that nothing drives keep their level, or are all pulled up.
bool is_pulled_up(const Transaction& t) { return t.rs && (t.data & t.known) == t.known; }

}  // namespace

JunkFinder::JunkFinder(const Timebase& timebase, Ticks start)
    : sample_(timebase.exact() ? 0 : timebase.ticks(sampled(timebase.period, "").duration(3) / 2)),
      silence_(timebase.ticks(restart_silence)),
      quiet_(timebase.ticks(burst_pause)),
      orderly_pace_(timebase.ticks(orderly_gap)),
      start_(start),
      last_{.start = start, .latch = start, .partial = true} {}

std::optional<Junk> JunkFinder::take_doubtful(const Transaction& t, const WakeUps& wake_ups) {
    const bool function_set = !t.rs && !t.read && opcode::of(t.data) == opcode::function_set;
    const bool zero = instruction_nibble(t) == start_nibble::synchronise && t.known == 0xF0 &&
                      !doubtful_.empty() && !alike(t, last_);
    std::optional<Junk> junk;
    if ((function_set || zero) && !t.partial && t.latch - last_.start >= silence_) junk = junk_before(t);
    if (junk && junk->noise) doubtful_.clear();

    if (proves_driver(t) || wake_ups.begins_initialisation()) {
        sound_until_ = t.latch;
        doubtful_.clear();
    } else if (doubtful_.size() < most_doubtful) {
        doubtful_.push_back(t);
    }
    last_ = t;
    return junk;
}

bool JunkFinder::proves_driver(const Transaction& t) {
    const bool hum = is_pulled_up(t) && t.latch - last_.start >= quiet_;
    const bool steady = alike(t, last_) && !t.partial && !hum;
    if (hum) data_changes_ = 0;
    const bool paced = t.latch - std::exchange(before_last_, last_.latch) >= orderly_pace_;
    const bool orderly = t.address_changed <= t.start && paced && !t.partial && t.latch - t.start < silence_;
    if (!steady && !orderly) data_changes_ = 0;
    if (t.data != last_.data) data_changes_ = std::min(data_changes_ + 1, fewest_data_changes);
    const bool moving = data_changes_ >= fewest_data_changes;
    run_ = steady ? std::min(run_ + 1, moving ? proving_run : proving_run - 1) : 0;
    orderly_ = orderly ? std::min(orderly_ + 1, orderly_run) : 0;
    const bool driven = t.data != last_.data && !is_pulled_up(t);
    return run_ >= proving_run || (moving && driven && orderly_ >= orderly_run);
}

// `t` shows what the driver's strobes look like.
Junk JunkFinder::junk_before(const Transaction& t) const {
    const auto odd = [&](const Transaction& other) {
        return other.partial || other.address_changed > other.start || !alike(other, t) ||
               is_pulled_up(other);
    };
    auto first = std::ranges::find_if(doubtful_, odd);
    // Chatter may begin with a strobe that happens to look right.
    if (!sound_until_) first = doubtful_.begin();
    const auto count = doubtful_.end() - first;
    const auto odd_ones = std::count_if(first, doubtful_.end(), odd);
    // Before any driver has been heard, one strobe gives a short burst away: RS moves in it, or it is hasty
    // data.
    const auto is_telling = [&](const Transaction& other) {
        return other.address_changed > other.start ||
               (other.rs && last_.latch - first->latch < orderly_pace_ * (count - 1));
    };
    const bool opening_burst = !sound_until_ && count > 0 && last_.latch - first->latch < quiet_ &&
                               std::any_of(first, doubtful_.end(), is_telling);
    if (odd_ones * 2 <= count && !opening_burst) return {.cut = last_.latch, .until = t.start};
    const Ticks cut = first != doubtful_.begin() ? first[-1].latch : sound_until_.value_or(start_);
    const auto whole =
        std::count_if(first, doubtful_.end(), [](const Transaction& other) { return !other.partial; });
    return {cut, first->start, static_cast<std::size_t>(whole), !sound_until_, t.start};
}

}  // namespace lcdscope
