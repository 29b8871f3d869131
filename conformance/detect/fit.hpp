#pragma once

#include <array>
#include <bit>
#include <vector>

#include "conformance/replay/plausibility.hpp"
#include "decoder/protocol/sink.hpp"

namespace lcdscope {

struct SearchMemo;

/// What the user has said. Detection fills in the rest.
struct Hints {
    std::optional<Bus> bus;
    PinMap pins;
    std::vector<Pin> absent;  ///< Pins not to look for.
    std::optional<std::uint8_t> address;
    std::optional<Wiring> wiring;
    std::optional<Dialect> dialect;
    std::optional<Family> family;
    /// The longest pulse that is a spike; 0 for none.
    std::optional<Duration> glitch;
    /// The pins that were probed upside down, if the user has said.
    std::optional<std::vector<Pin>> inverted;
    /// Set by a caller that searches one capture again and again.
    SearchMemo* memo = nullptr;

    /// Whether `candidate` is the bus asked for, or has every pin given.
    bool allows(Bus candidate) const;
    bool wants(Pin pin) const;
    /// With the family open, the dialect that understands most traffic.
    Dialect scoring_dialect() const { return dialect.value_or(Dialect::winstar); }
};

/// Adds one to the count of each channel in `lines`.
template <typename Count>
void count_lines(Levels lines, std::array<Count, max_stream_channels>& counts) {
    for (; lines != 0; lines &= lines - 1) ++counts[std::countr_zero(lines)];
}

/// The first stretch of a capture, and how busy each channel is in it.
struct Excerpt {
    Excerpt(std::span<const Edge> stretch, std::size_t channel_count, const Timebase& time);

    /// Up to `most` channels that move and are not in `taken`, the busiest first; or just `given`, if it is
    /// one.
    std::vector<int> busiest(std::size_t most, Levels taken, int given = -1) const;

    std::span<const Edge> edges;
    int channels;
    const Timebase& timebase;
    std::array<std::size_t, max_stream_channels> changes{};
};

/// One way to read an excerpt, and how well that goes.
struct Fit {
    Setup setup;
    Bits score = 0;
    int events = 0;
    std::uint64_t fingerprint = 0;
    Dialect family = Dialect::hitachi;
    std::size_t transactions = 0;
    /// The part of the score that the instructions earn, leaving the text aside.
    Bits structure = 0;
    /// The best of many arrangements of the lines scores about this much on noise.
    Bits luck = 0;
    /// The backpack that the driver was written for, where that is not the one in `setup`.
    std::optional<Setup> meant;

    /// The family that the bus or the traffic gives away; `family` is its dialect.
    Family speaker = Family::hd44780;
    /// The instructions set a display up, clear it and switch it on.
    bool starts_display = false;

    /// A word or two of text reaches this; other devices' traffic, read as it is wired, stays below.
    static constexpr Bits least_plausible = 20;
    /// By this much a searched reading must beat its luck: odds of 4,000 to 1.
    static constexpr Bits beyond_luck = 12;
    /// An initialisation with a line of text reaches this, and no misreading of another bus does.
    static constexpr Bits least_convincing = 70;
    /// A reading that nobody searched for may have a few odd instructions.
    static constexpr Bits odd_structure = -12;
    /// Text alone counts if there is at most about one odd instruction.
    static constexpr Bits little_structure = -6;
    // Bits for each event. The best arrangement of noise earns under the first, letters in a wrong order
    // under the second, and only words the third.
    static constexpr Bits noise_rate = 0.9F;
    static constexpr Bits fluent_rate = 2.25F;
    static constexpr Bits words_rate = 2.75F;

    bool earns(Bits rate) const { return score >= rate * static_cast<Bits>(events); }
    /// More like a display than other traffic gets by chance.
    bool plausible() const {
        if (structure >= luck + Plausibility::initialised) return true;
        // Lines that were searched for need some usual instruction, or else text that reads very well.
        const bool structured =
            structure > (luck > 0 ? 0 : odd_structure) || (structure > little_structure && earns(words_rate));
        return structured && score >= std::max(least_plausible, luck + beyond_luck) &&
               score >= luck + noise_rate * static_cast<Bits>(events);
    }
    /// So much so that no other kind of bus need be tried.
    bool convincing() const { return plausible() && score >= least_convincing; }
    /// And not just by its length: it reads as well as words do.
    bool fluent() const { return convincing() && earns(fluent_rate); }
};

Fit fit_of(const Setup& setup, const Plausibility& plausibility, std::size_t transactions);

/// The best few fits that give different operations, best first.
class Ranking {
public:
    explicit Ranking(std::size_t most = 6) : most_(most) {}

    bool would_take(Bits score) const { return fits_.size() < most_ || score > fits_.back().score; }
    void add(const Fit& fit);
    void add(const Ranking& other);
    const std::vector<Fit>& fits() const { return fits_; }
    const Fit* best() const { return fits_.empty() ? nullptr : fits_.data(); }
    bool convincing() const { return !fits_.empty() && fits_[0].convincing(); }

private:
    std::size_t most_;
    std::vector<Fit> fits_;
};

/// Keeps the first transactions, cutting short the runs in which a pair of them merely repeats (a polled
/// busy flag, a row of spaces). Halves keep their pairing, and gaps their length.
class Sampler final : public Sink {
public:
    /// An initialisation and four full rows, in halves.
    static constexpr std::size_t most = 600;
    /// More than the five zeros or three wake-ups that mean something in a row.
    static constexpr int most_repeats = 6;

    void on_transaction(const Transaction& transaction) override;
    void on_incident(const Incident& incident) override;

    bool full() const { return transactions.size() >= most; }
    /// Feeds `decoder` until enough has been seen.
    void run(EdgeSink& decoder, std::span<const Edge> edges) const;

    std::vector<Transaction> transactions;
    int malformed = 0;

private:
    int repeats_ = 0;
    Ticks skipped_ = 0;
};

/// Sets `speaker` to a family that has the fit's bus, if an HD44780 cannot have it.
void claim_by_bus(Fit& fit);

/// Decodes the excerpt with a whole setup.
Fit evaluate(const Setup& setup, const Excerpt& excerpt, Dialect dialect);

}  // namespace lcdscope
