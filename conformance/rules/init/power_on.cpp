// init.power-on: from a known power-on to the first write.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class PowerOnRule final : public Rule {
public:
    PowerOnRule(const Context& context, Ledger::Watch watch) : Rule(context), watch_(watch) {}

    void on_incident(const Incident& incident, Ledger& /*ledger*/) override {
        if (incident.kind != Incident::Kind::power_on) return;
        powered_ = incident.to;
        flag_was_set_ = false;
    }

    void on_step(const Step& step, Ledger& ledger) override {
        const Operation& op = step.operation;
        if (!powered_ || op.uncertain || op.access == Access::reset) return;
        if (op.is_write()) return judge(*std::exchange(powered_, std::nullopt), step, ledger);
        // The flag stays set during the internal reset, so a driver may wait for it to fall instead.
        if (op.access != Access::status_read || op.known < opcode::busy_flag) return;
        if (std::exchange(flag_was_set_, op.value >= opcode::busy_flag) && op.value < opcode::busy_flag) {
            ledger.observe_poll(watch_);
            powered_.reset();
        }
    }

private:
    void judge(Ticks powered, const Step& step, Ledger& ledger) const {
        const Ticks now = step.operation.first_latch;
        // If the capture began later, this need not be the first write, and coming late proves nothing.
        if (powered < subject_.start && ledger.judge(watch_, now - powered) == Outcome::met) return;
        const Outcome outcome = ledger.observe(watch_, powered, now);
        if (Finding* finding = ledger.raise_miss("init.power-on", watch_, outcome, powered, now, 0)) {
            finding->message = fmt::format("the first write {} too soon after power-on",
                                           outcome == Outcome::violated ? "comes" : "may come");
            finding->detail = fmt::format("{} came after {}; the controller needs {}", operation_name(step),
                                          to_string(*finding->measured), format_duration(*finding->limit));
            finding->fix = fmt::format("wait {} after power-on", rounded_up(*finding->limit));
        }
    }

    Ledger::Watch watch_;
    std::optional<Ticks> powered_;
    bool flag_was_set_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_power_on_rule(const Rule::Context& context, Ledger& ledger) {
    const std::optional<Limit>& limit = power_on_limit(*context.subject.profile, *context.subject.timing);
    if (!limit) return nullptr;
    return std::make_unique<PowerOnRule>(context,
                                         ledger.watch_wait("power_on", "power-on", "init.power-on", *limit));
}

}  // namespace lcdscope
