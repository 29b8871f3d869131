// power.lost, power.unpowered and power.reset-timing: the traffic against a channel for the supply.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

/// The chatter of a supply on its way up or down makes strobes too, but not this many of one width.
constexpr std::uint64_t fewest_alike = 4;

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
            alike_ = 0;
            if (drop_) drop_->until = incident.to;
        }
        // A reset that is merely held while the supply comes up, and repeated later, does no harm.
        if (incident.kind == Incident::Kind::reset && powered_) released_ = incident.to;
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

    void raise_lost(const Drop& drop, const Step& step, Ledger& ledger) const {
        ledger.blame(Cause::power_lost, drop.from);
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

    void on_unpowered(const Incident& strobe, Ledger& ledger) {
        const Ticks width = strobe.to - strobe.from;
        const bool alike = std::abs(width - std::exchange(width_, width)) <= width / 4 + 1;
        if (!alike && alike_ < fewest_alike) alike_ = 0;
        if (alike_++ == 0) first_unpowered_ = strobe;
        if (alike_ < fewest_alike) return;
        const std::string& ban = subject_.profile->init.unpowered_input;
        Finding* const finding = ledger.raise(
            "power.unpowered", ban.empty() ? Severity::warning : Severity::violation, first_unpowered_.to);
        if (finding == nullptr) return;
        finding->from = first_unpowered_.from;
        finding->count = fewest_alike;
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
    Incident first_unpowered_;
    Ticks width_ = 0;
    std::uint64_t alike_ = 0;
};

}  // namespace

std::unique_ptr<Rule> make_power_rule(const Rule::Context& context, Ledger& ledger) {
    if (context.chip != 0) return nullptr;
    // It puts its limit under watch even without the channel, so that a certificate has the row.
    auto rule = std::make_unique<PowerRule>(context, ledger);
    return context.subject.setup.pins.has(Pin::vdd) ? std::move(rule) : nullptr;
}

}  // namespace lcdscope
