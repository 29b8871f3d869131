#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "conformance/controllers/controller.hpp"
#include "conformance/replay/priors.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {

/// Scores how much a run of transactions looks like a driver talking to a display. Whatever repeats counts
/// once, so that a screen redrawn a thousand times is no more evidence than one drawn once.
class Plausibility {
public:
    enum class Repeats : std::uint8_t { count_once, count_always };
    /// What the instructions of a whole initialisation earn at least.
    static constexpr Bits initialised = 25;

    Plausibility(Dialect dialect, Phase start, Repeats repeats = Repeats::count_once);

    void take(const Transaction& transaction);
    void take_all(std::span<const Transaction> transactions);

    Bits score() const;
    /// The part of the score that owes nothing to what the text says.
    Bits structure() const;
    /// How well the status reads follow the address counter. No part of the score: a display counts alike
    /// whether or not its wires are crossed.
    Bits counting() const { return counting_; }
    /// Whether the instructions set a display up, clear it and switch it on, however unusual they are.
    bool starts_display() const {
        return model_.shown.lines && model_.shown.clear && switched_on_ && !slipped_;
    }
    /// The number of different things that the score rests on.
    int events() const;
    /// How much worse the text reads than the score shows: a slope for a search to climb.
    Bits disorder() const;
    /// Equal for readings that give the same operations.
    std::uint64_t fingerprint() const { return fingerprint_; }
    Phase start() const { return start_; }
    Phase phase() const { return pairing_.phase; }
    /// The family that the traffic gives away; the HD44780 if none.
    Family speaker() const { return speaker_; }
    Dialect family() const { return dialect_of(speaker_); }

private:
    Bits text_score() const;
    bool is_new(unsigned kind, unsigned value);
    void on_operation(const Operation& op);
    void on_instruction(const Operation& op);
    bool execute(const Operation& op);
    void on_data(const Operation& op);
    void on_status(std::uint8_t status);
    bool has_lost_the_beat(const Transaction& t, Ticks gap_before);
    void on_rhythm(Ticks before, Ticks within);

    Pairing pairing_;
    WakeUps wake_ups_;
    Phase start_;
    Repeats repeats_;
    Bits structure_ = 0;
    Bits peak_ = 0;
    Bits rhythm_ = 0;
    Bits counting_ = 0;
    TextBits text_;
    int events_ = 0;
    int characters_ = 0;
    std::uint64_t fingerprint_ = 0;
    std::bitset<8192> seen_;

    /// It executes each instruction as the family that claims it, and data as the last one that did.
    Controller model_;
    Family claimant_ = Family::hd44780;
    Family speaker_ = Family::hd44780;
    Instruction executed_ = Instruction::undefined;
    bool slipped_ = false;
    bool off_beat_ = false;
    bool woken_ = false;
    bool after_data_ = false;
    bool after_address_ = false;
    bool switched_on_ = false;
    int run_ = 0;
    std::uint8_t previous_ = 0;
    /// Where text went last, if it has moved the address counter since that was set or read.
    Byte counted_from_;

    std::bitset<128> confirmed_;
    std::optional<Ticks> last_latch_;
    Ticks gap_ = 0;
};

/// One scorer for each phase in which a capture of a 4-bit bus may begin.
std::vector<Plausibility> every_start(Dialect dialect, Plausibility::Repeats repeats = {});

/// The score of `transactions` from the start that suits them best. `data_lines` is 0 on a serial bus.
Plausibility assess(std::span<const Transaction> transactions, Dialect dialect, int data_lines);

}  // namespace lcdscope
