#include "conformance/detect/restore.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "conformance/detect/slip.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {
namespace {

/// More than any one byte earns, so that the pairing changes only where the rest reads better for it.
constexpr Bits stray_half_cost = 14;
/// Wake-ups in pairs, 0x33 and 0x32, with a wait between the halves.
constexpr Bits wake_up_bits = 6;
constexpr std::uint8_t two_wake_ups = start_nibble::wake_up << 4 | start_nibble::wake_up;
constexpr std::uint8_t last_wake_up = start_nibble::wake_up << 4 | start_nibble::four_bits;
/// Halves this many times further apart than usual have a wait between them.
constexpr Ticks slow_gap = 8;
/// RS seldom changes, and Function Set, whose codes are those of digits, seldom follows text.
constexpr Bits rs_change_cost = 2;
constexpr Bits late_function_set_cost = 6;
/// A glyph's row: one code in 32, and a quarter of all data.
constexpr Bits row_bits = 1;
constexpr std::uint8_t first_printable = 0x20;
/// A byte that goes on repeating is no more evidence than this many of it.
constexpr int most_repeats_scored = 2;
/// For a poll that answers with the address counter.
constexpr Bits poll_bits = 4;
/// Instructions match the address counter now and then, but not at this many addresses.
constexpr std::size_t fewest_answered = 5;

Ticks median_gap(std::span<const Transaction> lot) {
    std::vector<Ticks> gaps;
    for (std::size_t i = 1; i < lot.size(); ++i) gaps.push_back(lot[i].latch - lot[i - 1].latch);
    if (gaps.empty()) return 0;
    std::ranges::nth_element(gaps, gaps.begin() + std::ssize(gaps) / 2);
    return gaps[gaps.size() / 2];
}

}  // namespace

Restorer::Restorer(const std::vector<Pin>& missing, int data_lines, Ticks silence)
    : strobes_per_byte_(data_lines == 4 ? 2 : 1), silence_(silence) {
    for (const Pin pin : missing) {
        rs_open_ |= pin == Pin::rs;
        rw_open_ |= pin == Pin::rw;
        if (pin >= Pin::d0 && pin <= Pin::d7)
            open_bits_ |= 1U << (static_cast<int>(pin) - static_cast<int>(Pin::d0));
    }
    if (data_lines == 4) open_bits_ |= open_bits_ >> 4;
}

// The likeliest completion, and the mean likelihood of them all.
Restorer::Guess Restorer::guess(std::span<const Transaction> strobes, const Guess& previous,
                                bool slow) const {
    const Transaction& t = strobes.back();
    const auto seen = static_cast<std::uint8_t>(
        (strobes.size() == 2 ? (strobes[0].data & 0xF0) | t.data >> 4 : t.data) & ~open_bits_);
    if (t.read || (rw_open_ && !t.rs)) return {0, seen, t.rs};
    const auto bits_of = [&](std::uint8_t code, bool rs) {
        const Bits change = rs_open_ && rs != previous.rs ? rs_change_cost : 0;
        if (rs && code < first_printable && previous.value < first_printable) return row_bits - change;
        if (rs) {
            const TextBits text = text_bits(previous.rs ? previous.value : 0, code);
            return (text.as_words + text.as_symbols) / 2 - change;
        }
        const bool waking =
            strobes.size() == 2 && ((code == two_wake_ups && slow) ||
                                    (code == last_wake_up && !previous.rs && previous.value == two_wake_ups));
        const bool late = previous.rs && opcode::of(code) == opcode::function_set;
        return waking ? wake_up_bits : instruction_bits(code) - change - (late ? late_function_set_cost : 0);
    };
    Guess best{-1e9F};
    float sum = 0;
    for (const bool rs : {false, true}) {
        if (!rs_open_ && rs != t.rs) continue;
        unsigned part = 0;
        do {
            const auto code = static_cast<std::uint8_t>(seen | part);
            const Bits bits = bits_of(code, rs);
            sum += std::exp2(bits);
            if (bits > best.bits) best = {bits, code, rs};
            part = (part - open_bits_) & open_bits_;  // The next subset.
        } while (part != 0);
    }
    best.bits = std::log2(sum) - static_cast<Bits>(std::popcount(open_bits_) + (rs_open_ ? 1 : 0));
    return best;
}

std::vector<Restorer::Path> Restorer::best_paths(std::span<const Transaction> lot) const {
    const Ticks usual_gap = strobes_per_byte_ == 2 ? median_gap(lot) : 0;
    std::vector<Path> paths(lot.size() + 1);
    paths[0].last = previous_;
    for (std::size_t end = 1; end <= lot.size(); ++end) {
        // A lot may begin or end with a half whose partner is outside it.
        const bool outer = end == 1 || end == lot.size() || lot[end - 1].partial;
        paths[end] = {paths[end - 1].bits - (outer ? 1 : stray_half_cost), paths[end - 1].last, 0};
        if (end < strobes_per_byte_) continue;
        const std::size_t begin = end - strobes_per_byte_;
        const auto strobes = lot.subspan(begin, strobes_per_byte_);
        if (access_of(strobes.front()) != access_of(strobes.back())) continue;
        const bool afresh = strobes[0].latch - (begin > 0 ? lot[begin - 1].latch : last_latch_) >= silence_;
        const Guess byte = guess(strobes, afresh ? Guess{} : paths[begin].last,
                                 (strobes.back().latch - strobes.front().latch) / slow_gap > usual_gap);
        const Bits rhythm = strobes_per_byte_ == 2 ? rhythm_bits(lot, begin) : 0;
        const Bits bits = paths[begin].bits + byte.bits + rhythm;
        if (strobes_per_byte_ == 1 || bits > paths[end].bits) paths[end] = {bits, byte, strobes_per_byte_};
    }
    return paths;
}

std::size_t Restorer::restore(std::span<Transaction> lot) {
    const std::vector<Path> paths = best_paths(lot);
    if (!lot.empty()) last_latch_ = lot.back().latch;
    std::vector<std::size_t> ends;
    for (std::size_t end = lot.size(); end > 0; end -= std::max<std::size_t>(paths[end].length, 1)) {
        if (paths[end].length > 0) ends.push_back(end);
        if (paths[end].length == 0 && end > 1 && end < lot.size()) score_ -= stray_half_cost;
    }
    for (auto end = ends.rbegin(); end != ends.rend(); ++end) {
        const Guess* const next = end + 1 != ends.rend() ? &paths[end[1]].last : nullptr;
        take_byte(lot.subspan(*end - strobes_per_byte_, strobes_per_byte_), paths[*end].last, next);
    }
    return lot.size() - (!lot.empty() && paths.back().length == 0 ? 1 : 0);
}

std::uint8_t Restorer::likeliest_instruction(std::uint8_t seen) const {
    std::uint8_t best = seen;
    for (unsigned part = open_bits_; part != 0; part = (part - 1) & open_bits_) {
        if (instruction_bits(seen | part) > instruction_bits(best)) best = seen | part;
    }
    return best;
}

void Restorer::take_byte(std::span<Transaction> strobes, Guess byte, const Guess* next) {
    const bool poll = rw_open_ && !byte.rs && is_poll(byte.value, next);
    if (rw_open_ && !byte.rs && !poll) byte.value = likeliest_instruction(byte.value);
    for (std::size_t half = 0; half < strobes.size(); ++half) {
        strobes[half].data = strobes.size() == 1 ? byte.value : byte.value << (4 * half) & 0xF0;
        strobes[half].rs = byte.rs;
        strobes[half].read |= poll;
    }
    if (strobes[0].read) return;
    repeats_ = byte.value == previous_.value && byte.rs == previous_.rs ? repeats_ + 1 : 0;
    if (repeats_ <= most_repeats_scored)
        score_ += rw_open_ && !byte.rs ? instruction_bits(byte.value) : byte.bits;
    previous_ = byte;
    if (!rw_open_) return;
    old_address_ = model_.ac;
    step(model_, {.access = byte.rs ? Access::data_write : Access::instruction, .value = byte.value});
    data_writes_ += byte.rs ? 1 : 0;
    busy_address_.reset();
    write_due_ = false;
}

// A driver polls until the flag is clear, and then writes. Any instruction is a possible answer, so a byte is
// taken for one only if it has the address that is due, or stands in a run of busy answers.
bool Restorer::is_poll(std::uint8_t value, const Guess* next) {
    const std::uint8_t address = value & opcode::ddram_address_bits;
    const bool busy = value >= opcode::busy_flag;
    // Without its lowest lines, the counter is seen to take longer steps.
    const auto moves_on = [&](int from, int to) { return to == from || to == from + open_bits_ + 1; };
    const auto shows = [&](Byte counter) { return counter && address == (*counter & ~open_bits_); };
    const bool due = shows(model_.ac) || shows(old_address_);
    const bool next_follows =
        next != nullptr && !next->rs && moves_on(address, next->value & opcode::ddram_address_bits);
    const bool in_run = (busy_address_ && moves_on(*busy_address_, address)) || (busy && next_follows);
    const bool between_data = !model_.ac && previous_.rs && next != nullptr && next->rs;
    // Some drivers read the address once more when the flag has cleared.
    const bool again = !busy && shows(model_.ac) && instruction_bits(likeliest_instruction(value)) < 0;
    if (write_due_ ? !again : !due && !in_run && !between_data) return false;
    busy_address_ = busy ? Byte{address} : std::nullopt;
    if (busy) return true;
    const std::uint8_t answered = shows(model_.ac) ? *model_.ac : address;
    if (due && !write_due_ && !answered_[answered]) score_ += poll_bits;
    if (due) answered_.set(answered);
    if (!due) model_.ac = model_.target == Ram::cgram ? address & opcode::cgram_address_bits : address;
    ++ready_polls_;
    write_due_ = true;
    return true;
}

bool Restorer::has_polls() const {
    return answered_.count() >= fewest_answered && ready_polls_ * 2 >= data_writes_;
}

}  // namespace lcdscope
