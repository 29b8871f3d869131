// power.lost, power.unpowered and power.reset-timing: the traffic against a channel for the supply.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class PowerRule final : public Rule {
public:
    PowerRule(const Context& context, Ledger& ledger) : Rule(context) {
        const std::optional<Limit>& limit = subject_.profile->init.reset_wait;
        if (limit && subject_.bus().has(Pin::res))
            reset_wait_ =
                ledger.watch_wait("reset_wait", "the supply, before RES# ends", "power.reset-timing", *limit);
    }

    void on_incident(const Incident& incident, Ledger& ledger) override {
        if (incident.kind == Incident::Kind::unpowered) return on_unpowered(incident, ledger);
        if (incident.kind == Incident::Kind::power_off && written_) drop_ = Drop{incident.from};
        if (incident.kind == Incident::Kind::power_on) {
            powered_ = incident.to;
            released_.reset();
            if (drop_) drop_->until = incident.to;
        }
        // A reset that is merely held while the supply comes up, and repeated later, does no harm.
        if (incident.kind == Incident::Kind::reset && powered_) released_ = incident.to;
    }

    void on_segment(const Segment& segment, Ledger& ledger) override {
        if (segment.kind == Segment::Kind::start_up && lost_)
            ledger.question("power.lost", Premise::supply,
                            {*std::exchange(lost_, std::nullopt), segment.from - 1});
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        if (lost_) ledger.question("power.lost", Premise::supply, {*lost_, max_ticks});
    }

    void on_step(const Step& step, Ledger& ledger) override {
        if (!step.operation.is_write()) return;
        written_ = true;
        if (powered_ && released_) judge_reset(ledger);
        powered_.reset();
        if (!drop_) return;
        const Instruction instruction = step.effect.instruction;
        drop_->set_up |= instruction == Instruction::function_set;
        // On four lines, single nibbles of any instruction pass for either of these.
        const bool whole = step.operation.known == 0xFF;
        if (wake_ups_.begins_initialisation() ||
            (drop_->set_up && whole && instruction == Instruction::display_control) ||
            (whole && subject_.bus().data_lines != 4 && instruction == Instruction::function_set))
            return drop_.reset();
        if (step.operation.access == Access::data_write)
            raise_lost(*std::exchange(drop_, std::nullopt), step, ledger);
    }

private:
    struct Drop {
        Ticks from = 0;
        Ticks until = 0;
        bool set_up = false;
    };

    void raise_lost(const Drop& drop, const Step& step, Ledger& ledger) {
        if (!lost_) lost_ = drop.from;
        Finding* const finding = ledger.raise("power.lost", drop.from);
        if (finding == nullptr) return;
        finding->to = step.operation.latch;
        finding->message = "the supply drops, and the driver goes on without initialising{times}";
        finding->detail =
            fmt::format("VDD was low for {}, which resets the controller; text follows {} after it is back",
                        subject_.between(drop.from, drop.until),
                        subject_.between(drop.until, step.operation.first_latch));
        finding->source = subject_.profile->init.source;
    }

    void on_unpowered(const Incident& strobe, Ledger& ledger) const {
        const std::string& ban = subject_.profile->init.unpowered_input;
        Finding* const finding =
            ledger.raise("power.unpowered", ban.empty() ? Severity::warning : Severity::violation, strobe.to);
        if (finding == nullptr) return;
        finding->from = strobe.from;
        finding->message = "the bus is driven while the supply is off, {n} times";
        finding->detail = "the display gets none of it, and is fed through its inputs' protection diodes";
        finding->source = ban;
    }

    void judge_reset(Ledger& ledger) const {
        if (!reset_wait_ || *powered_ < subject_.start) return;
        const Outcome outcome = ledger.observe(*reset_wait_, *powered_, *released_);
        Finding* const finding =
            ledger.raise_miss("power.reset-timing", *reset_wait_, outcome, *powered_, *released_, 0);
        if (finding == nullptr) return;
        finding->message = fmt::format("RES# {} too soon after the supply",
                                       outcome == Outcome::violated ? "comes" : "may come");
        finding->detail = fmt::format("the reset ended {} after VDD rose; the controller needs {} before it",
                                      to_string(*finding->measured), format_duration(*finding->limit));
        finding->fix = fmt::format("wait {} after switching the supply on, and then pulse RES#",
                                   rounded_up(*finding->limit));
    }

    std::optional<Ledger::Watch> reset_wait_;
    /// From the supply's rise to the first write: when it rose, and when the last reset ended.
    std::optional<Ticks> powered_;
    std::optional<Ticks> released_;
    bool written_ = false;
    std::optional<Drop> drop_;
    /// The first drop since the latest start-up that the driver has not noticed.
    std::optional<Ticks> lost_;
};

}  // namespace

std::unique_ptr<Rule> make_power_rule(const Rule::Context& context, Ledger& ledger) {
    if (context.chip != 0) return nullptr;
    // It puts its limit under watch even without the channel, so that a certificate has the row.
    auto rule = std::make_unique<PowerRule>(context, ledger);
    return context.subject.setup.pins.has(Pin::vdd) ? std::move(rule) : nullptr;
}

}  // namespace lcdscope
