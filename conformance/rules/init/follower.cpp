// init.follower-wait and state.follower-off: the voltage follower that drives an ST7032's or ST7036's glass.

#include <fmt/format.h>

#include <utility>

#include "conformance/replay/pauses.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class FollowerRule final : public Rule {
public:
    FollowerRule(const Context& context, std::optional<Ledger::Watch> wait) : Rule(context), wait_(wait) {}

    void on_step(const Step& step, Ledger& ledger) override {
        const Operation& op = step.operation;
        const Instruction instruction = step.effect.instruction;
        if (op.is_read() || (op.uncertain && !stepped_)) return;
        if (!std::exchange(stepped_, true)) {
            starting_ = instruction == Instruction::function_set &&
                        op.start - subject_.start >= subject_.timebase().ticks(pauses::silence);
        }
        const std::optional<bool> on = modes_of(controller_).follower_on;
        if (on == true && (was_on_ == false || (!was_on_ && starting_))) switched_on_ = op.latch;
        if (on != true) switched_on_.reset();
        if (on == true) unseen_ = {};
        was_on_ = on;
        if (instruction == Instruction::display_control && controller_.display_on && switched_on_ && wait_)
            judge_wait(*std::exchange(switched_on_, std::nullopt), op.first_latch, ledger);
        if (writes_text(step)) on_text(op.latch);
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        if (!unseen_) return;
        Finding* const finding = &ledger.raise_all("state.follower-off", unseen_);
        finding->message = "{n} character{s} written with the voltage follower never switched on";
        finding->detail =
            "it is off after a reset, and only a module with its own bias resistors can do without it";
        finding->source = subject_.profile->init.source;
    }

private:
    void on_text(Ticks now) {
        // A whole start-up that leaves the follower out leaves it off.
        const bool started =
            std::exchange(starting_, false) && controller_.shown.display && controller_.shown.clear;
        left_out_ |= started && !was_on_;
        if (!was_on_.value_or(!left_out_)) unseen_.add(now);
    }

    void judge_wait(Ticks from, Ticks to, Ledger& ledger) const {
        const Outcome outcome = ledger.observe(*wait_, from, to);
        if (Finding* finding = ledger.raise_miss("init.follower-wait", *wait_, outcome, from, to, 0)) {
            finding->message = fmt::format("the display {} switched on before its drive voltage is stable",
                                           outcome == Outcome::violated ? "is" : "may be");
            finding->detail = fmt::format("Display Control came {} after Follower Control; it needs {}",
                                          to_string(*finding->measured), format_duration(*finding->limit));
            finding->fix = fmt::format("wait {} after Follower Control", rounded_up(*finding->limit));
        }
    }

    std::optional<Ledger::Watch> wait_;
    bool stepped_ = false;
    /// The capture began with an initialisation, and no text has come yet.
    bool starting_ = false;
    bool left_out_ = false;
    std::optional<bool> was_on_;
    std::optional<Ticks> switched_on_;
    Occurrences unseen_;
};

}  // namespace

std::unique_ptr<Rule> make_follower_rule(const Rule::Context& context, Ledger& ledger) {
    const Subject& subject = context.subject;
    if (!subject.family().has_follower) return nullptr;
    const Initialisation& init = subject.profile->init;
    std::optional<Ledger::Watch> wait;
    if (init.follower_wait && (init.follower_wait_on_parallel || subject.bus().data_lines == 0))
        wait = ledger.watch_wait("follower", "Follower Control", "init.follower-wait", *init.follower_wait);
    return std::make_unique<FollowerRule>(context, wait);
}

}  // namespace lcdscope
