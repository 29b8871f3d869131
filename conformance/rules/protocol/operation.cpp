// protocol.reserved, protocol.stale-read, state.address-range and state.command-set: what the controller
// model says of a single operation.

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include "conformance/controllers/layout.hpp"

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class OperationRule final : public Rule {
public:
    using Rule::Rule;

    void on_step(const Step& step, Ledger& ledger) override {
        const Effect& effect = step.effect;
        if (effect.instruction == Instruction::function_set ||
            effect.instruction == Instruction::oled_command_set) {
            set_chosen_ = step.operation.latch;
        }
        if (step.operation.uncertain) return;
        if (effect.reserved != nullptr) raise_reserved(step, ledger);
        if (effect.out_of_range) raise_range(step, ledger);
        if (effect.wrong_command_set) raise_command_set(step, ledger);
        if (Finding* finding = effect.stale ? raise("protocol.stale-read", step, ledger) : nullptr) {
            finding->message = "{n} read{s} of stale data";
            finding->detail = "the first read after a write, or with no address set, returns an old byte";
        }
    }

private:
    Finding* raise(RuleId rule, const Step& step, Ledger& ledger, int variant = 0) const {
        Finding* const finding = ledger.raise(rule, Severity::warning, step.operation.latch, variant);
        if (finding != nullptr) {
            finding->from = step.operation.start;
            finding->source = subject_.profile->datasheet;
        }
        return finding;
    }

    void raise_reserved(const Step& step, Ledger& ledger) {
        const auto known = std::ranges::find(reasons_, step.effect.reserved);
        const int variant = static_cast<int>(known - reasons_.begin());
        if (known == reasons_.end()) reasons_.push_back(step.effect.reserved);
        if (Finding* finding = raise("protocol.reserved", step, ledger, variant)) {
            const bool parameter = step.effect.instruction == Instruction::parameter;
            finding->message = parameter ? "{n} undefined parameter{s}" : "{n} undefined instruction{s}";
            finding->detail = fmt::format(
                "0x{:02X}{}: {}", step.operation.value,
                parameter ? fmt::format(" after 0x{:02X}", step.effect.command) : "", step.effect.reserved);
        }
    }

    void raise_range(const Step& step, Ledger& ledger) const {
        Finding* const finding = raise("state.address-range", step, ledger);
        if (finding == nullptr) return;
        const int address = step.effect.address.value_or(0);
        if (step.effect.ram == Ram::graphic) {
            finding->message = "{n} use{s} of a column beyond the graphic RAM";
            finding->detail =
                fmt::format("column {} does not exist; the last is {}", address, graphic_columns - 1);
            return;
        }
        const Layout layout = layout_of(controller_);
        std::vector<std::string> ranges;
        for (int line = 0; line < layout.lines; ++line) {
            ranges.push_back(fmt::format("0x{:02X}-0x{:02X}", layout.address(line, 0),
                                         layout.address(line, layout.length - 1)));
        }
        finding->message = "{n} use{s} of an address outside DDRAM";
        finding->detail =
            fmt::format("0x{:02X} is not in {}; it is replayed as 0x{:02X}, which no datasheet promises",
                        step.operation.value & 0x7F, listed(ranges), address);
        finding->fix = fmt::format("use 0x{:02X} if that is the cell meant", address);
    }

    void raise_command_set(const Step& step, Ledger& ledger) const {
        Finding* const finding = raise("state.command-set", step, ledger);
        if (finding == nullptr) return;
        const Advice advice = subject_.family().command_set_advice(controller_);
        finding->message = fmt::format("{{n}} character{{s}} sent with the {} still on", advice.message);
        finding->detail = advice.detail;
        finding->fix = advice.fix;
        ledger.question("state.command-set", Premise::command_set, {set_chosen_, max_ticks});
    }

    std::vector<const char*> reasons_;
    Ticks set_chosen_ = 0;
};

}  // namespace

std::unique_ptr<Rule> make_operation_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<OperationRule>(context);
}

}  // namespace lcdscope
