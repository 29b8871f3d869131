#pragma once

#include "conformance/replay/dropping.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

/// Follows when one controller is executing: the busy.write, busy.read, busy.margin and busy.stuck rules.
/// An access that comes too early is marked as dropped, and does not start a wait of its own.
class BusyRule final : public Rule {
public:
    BusyRule(const Context& context, Ledger& ledger);

    /// A quick look ahead of time_step(): false if it will surely not drop the operation.
    bool may_drop(const Operation& op) const {
        return wait_ && op.access != Access::status_read &&
               (wait_->flag_seen || op.first_latch - wait_->since <= times_[wait_->kind].typical_ticks);
    }
    /// Fills in `busy_until` and `dropped`, before the other rules see the step.
    void time_step(Step& step, Ledger& ledger);
    void conclude(const Ending& ending, Ledger& ledger) const override;
    void on_segment(const Segment& segment, Ledger& ledger) override;
    /// How long the slowest controller needs for it.
    Ticks longest(Instruction what) const {
        return times_[static_cast<std::size_t>(work_of(what))].slowest_ticks;
    }

private:
    /// Each Work, and the wait that some chips ask for once the flag has cleared.
    enum Kind : std::uint8_t { clear, home, instruction, data, after_flag, kinds };
    struct Times {
        std::optional<Ledger::Watch> typical;
        std::optional<Ledger::Watch> slowest;
        Ticks typical_ticks = 0;
        Ticks slowest_ticks = 0;
    };
    struct Wait {
        Wait(const Step& step, Kind waits_for, Ticks from);
        /// Enough of the step to name it. Keeping all of each one would slow dense traffic.
        Step cause() const;

        Instruction started_by;
        Rom rom;
        std::uint8_t value;
        std::uint8_t known;
        Kind kind;
        Ticks since;
        /// A busy flag read as 1 after the typical time: when, and until when it counts.
        std::optional<Ticks> flag_seen;
        Ticks extended_to = 0;
        bool broken = false;  ///< Something has already been dropped in it.
    };

    bool is_stuck() const;
    void raise_stuck(Ticks until, Ledger& ledger) const;
    void on_flag(const Step& step, Ledger& ledger);
    bool is_false_answer(const Step& step, Ticks elapsed);
    bool is_own_level(const Operation& status) const;
    void raise_false_answers(Ledger& ledger) const;
    bool too_early(const Step& step, const Wait& wait, Ledger& ledger) const;
    void describe(Finding& finding, const Step& step, const Wait& wait, const Ledger& ledger) const;
    bool ignores_flag(const Step& step, const Wait& wait, Ledger& ledger) const;

    std::array<Times, kinds> times_;
    std::optional<Wait> wait_;
    /// The stretch for which the flag has read 1 when it should long have cleared.
    std::optional<Ticks> overdue_since_;
    Ticks overdue_until_ = 0;
    Threshold longest_busy_;
    bool flag_cleared_ = false;
    bool polls_ = false;
    /// The latest write, the cell that it went to, and the latest status read.
    std::uint8_t written_ = 0;
    Byte written_to_;
    Operation status_;
    /// A "ready" that no chip could have given.
    struct FalseAnswer {
        Step step;
        Ticks elapsed;
        Step cause;
        bool own_level;
    };
    std::optional<FalseAnswer> false_answer_;
    /// False from such an answer until the chip is heard again.
    bool believed_ = true;
    Occurrences false_answers_;
    Ticks disbelieved_until_ = -max_ticks;
};

/// For a driver that turns out to poll already.
void drop_polling_advice(Ledger& ledger);

}  // namespace lcdscope
