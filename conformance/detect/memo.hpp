#pragma once

#include <map>

#include "conformance/detect/line_search.hpp"

namespace lcdscope {

/// What the costly searches gave. Each look at a longer stretch of a capture begins with the same latches,
/// and need not search them again.
struct SearchMemo {
    std::map<std::uint64_t, Ranking> lines;
    std::map<std::uint64_t, std::pair<Setup, Bits>> missing;
    /// The latches that have been scored in searches that found no display.
    std::size_t wasted = 0;
};

/// How much a line looks like a display's strobe before anything has been read on it.
enum class Promise : std::uint8_t { crowded_out, unsteady, steady, starts_up, given };

/// Whether to search one more strobe. On a busy bus that is no display's, each would take as long as checking
/// ten seconds of a display does, so the less promising ones give way. It counts work, not time, so that a
/// capture always gets the same answer.
inline bool is_worth_searching(const SearchMemo* memo, Promise promise) {
    constexpr std::array<std::size_t, 4> most_wasted{400'000, 4'000'000, 8'000'000, 12'000'000};
    return memo == nullptr || promise == Promise::given ||
           memo->wasted < most_wasted.at(static_cast<std::size_t>(promise));
}

/// A hash of all that a search depends on, beside the hints.
inline std::uint64_t key_of(std::span<const Word> words, const PinMap& pins,
                            std::initializer_list<std::uint64_t> others) {
    std::uint64_t key = 0;
    const auto mix = [&](std::uint64_t value) {
        key = (key ^ value) * 0x9E3779B97F4A7C15;
        key ^= key >> 32;
    };
    for (const Word& word : words) {
        for (const std::uint64_t part : {word.levels, word.late, static_cast<std::uint64_t>(word.latch)})
            mix(part);
    }
    for (const Pin pin : all_pins()) mix(pins.mask(pin) + 1);
    for (const std::uint64_t other : others) mix(other);
    return key;
}

/// `search()`, unless `memo` has its answer. `memo` may be null.
template <typename Answer, typename Search>
Answer remembered(SearchMemo* memo, std::uint64_t key, std::map<std::uint64_t, Answer> SearchMemo::*table,
                  Search search) {
    constexpr std::size_t most_answers = 256;
    if (memo == nullptr) return search();
    std::map<std::uint64_t, Answer>& answers = memo->*table;
    if (const auto known = answers.find(key); known != answers.end()) return known->second;
    if (answers.size() >= most_answers) answers.clear();
    return answers.emplace(key, search()).first->second;
}

}  // namespace lcdscope
