#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// The levels of every channel at one latch.
struct Word {
    Levels levels = 0;
    Ticks latch = 0;
    /// The lines that moved while the strobe was asserted.
    Levels late = 0;
};

struct Strobe {
    int channel = 0;
    bool active_low = false;
};

/// The levels just before each trailing edge, with long repetitions cut short.
std::vector<Word> latch_words(const Excerpt& excerpt, Strobe strobe, Levels cs);

/// The edges of the calmest line, or pair of lines (WR# and RD#), that pulses inside nearly every strobe.
std::optional<std::size_t> inner_pulses(const Excerpt& excerpt, std::span<const Word> words);

/// What the words are with these pins. A line that is not among them reads low.
std::vector<Transaction> transactions_of(std::span<const Word> words, const PinMap& pins, int data_lines);

struct Effort {
    /// The strobe is_relentless(), and gets a shorter search.
    bool relentless = false;
    /// Whether to search at all, if the answer is not remembered.
    bool afresh = true;
};

/// Given the latches of a strobe, finds RS, R/W and the order of the data lines among the channels in `pool`.
/// Pins that `base` already has stay as they are.
Ranking search_lines(std::span<const Word> words, Levels pool, const Setup& base, const Hints& hints,
                     Effort effort);

/// Whether a long wait comes among the first strobes, as in every initialisation.
bool starts_up(std::span<const Word> words, const Timebase& timebase);

/// Whether the strobe keeps a pace that only polls could excuse, without the pause of a start-up or between
/// two screens: as a processor's bus does, or an LED panel's clock.
bool is_relentless(std::span<const Word> words, const Timebase& timebase);

}  // namespace lcdscope
