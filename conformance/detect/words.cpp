#include "conformance/detect/line_search.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "conformance/detect/pulses.hpp"

namespace lcdscope {
namespace {

/// Every datasheet has a longer wait than this after the first wake-up, or after Clear.
constexpr Duration start_up_wait = std::chrono::microseconds{700};

}  // namespace

std::vector<Word> latch_words(const Excerpt& excerpt, Strobe strobe, Levels cs) {
    const Levels mask = Levels{1} << strobe.channel;
    const Levels active = strobe.active_low ? 0 : mask;
    std::vector<Word> words;
    bool began = false;
    int repeats = 0;
    Ticks skipped = 0;
    Levels late = 0;
    for (std::size_t i = 1; i < excerpt.edges.size() && words.size() < Sampler::most; ++i) {
        const Edge& before = excerpt.edges[i - 1];
        const Edge& edge = excerpt.edges[i];
        const Levels moved = before.high ^ edge.high;
        if ((moved & mask) == 0) {
            late |= moved;
            continue;
        }
        const Levels moved_inside = std::exchange(late, 0);
        if (!std::exchange(began, (edge.high & mask) == active) || (before.high & cs) != 0) continue;
        // Some other device's line may change in the middle of a run, which then goes on.
        const int unlike = words.size() < 2 ? 2 : std::popcount(words[words.size() - 2].levels ^ before.high);
        repeats = unlike == 0 ? repeats + 1 : unlike == 1 ? std::min(repeats, Sampler::most_repeats - 1) : 0;
        if (repeats > Sampler::most_repeats) {
            words.pop_back();
            skipped = edge.time - words.back().latch;
            repeats -= 2;
        } else {
            words.push_back({before.high, edge.time - skipped, moved_inside});
        }
    }
    return words;
}

bool starts_up(std::span<const Word> words, const Timebase& timebase) {
    constexpr std::size_t first_strobes = 16;
    for (std::size_t i = 1; i < std::min(words.size(), first_strobes); ++i) {
        if (timebase.duration(words[i].latch - words[i - 1].latch) >= start_up_wait) return true;
    }
    return false;
}

bool is_relentless(std::span<const Word> words, const Timebase& timebase) {
    // A quarter of the time that an HD44780 takes for a byte.
    const Ticks wait = timebase.ticks(std::chrono::microseconds{10});
    const Ticks pause = timebase.ticks(start_up_wait);
    constexpr std::size_t strobes_per_wait = 8;
    constexpr std::size_t fewest_words = 16;
    std::size_t waits = 0;
    for (std::size_t i = 1; i < words.size(); ++i) {
        const Ticks gap = words[i].latch - words[i - 1].latch;
        if (gap >= pause) return false;
        waits += gap >= wait ? 1 : 0;
    }
    return words.size() >= fewest_words && waits * strobes_per_wait < words.size();
}

std::optional<std::size_t> inner_pulses(const Excerpt& excerpt, std::span<const Word> words) {
    Levels varying = 0;
    for (const Word& word : words) varying |= word.levels ^ words[0].levels;
    const std::vector<int> channels = excerpt.busiest(most_steady_strobes, varying);
    std::optional<std::size_t> calmest;
    for (std::size_t a = 0; a < channels.size(); ++a) {
        for (std::size_t b = a; b < channels.size(); ++b) {
            const Levels lines = Levels{1} << channels[a] | Levels{1} << channels[b];
            const auto inside = std::ranges::count_if(words, [&](Word w) { return (w.late & lines) != 0; });
            const std::size_t edges = excerpt.changes[channels[a]];
            if (inside * 10 > std::ssize(words) * 9) calmest = std::min(calmest.value_or(edges), edges);
        }
    }
    return calmest;
}

std::vector<Transaction> transactions_of(std::span<const Word> words, const PinMap& pins, int data_lines) {
    std::vector<Transaction> transactions(words.size());
    for (std::size_t i = 0; i < words.size(); ++i) {
        const auto high = [&](Pin pin) { return (words[i].levels & pins.mask(pin)) != 0; };
        Transaction& t = transactions[i];
        t = {.latch = words[i].latch, .rs = high(Pin::rs), .read = high(Pin::rw)};
        for (int bit = 8 - data_lines; bit < 8; ++bit) t.data |= high(data_pin(bit)) ? 1U << bit : 0;
    }
    return transactions;
}

}  // namespace lcdscope
