#include "conformance/rules/rule.hpp"

namespace lcdscope {

// Each is in the file of its name, and returns nothing where the rule does not apply.
using RuleMaker = std::unique_ptr<Rule>(const Rule::Context&, Ledger&);
RuleMaker make_unanswered_rule, make_probes_rule, make_link_rule, make_power_on_rule, make_wake_up_rule,
    make_sequence_rule, make_warm_restart_rule, make_nibble_sync_rule, make_operation_rule,
    make_readback_rule, make_text_rule, make_redraw_rule, make_rows_rule, make_reading_rule,
    make_follower_rule, make_other_controller_rule, make_power_rule, make_polls_rule, make_narrow_mode_rule,
    make_codes_rule, make_undefined_rule;

Rules make_rules(const Rule::Context& context, Ledger& ledger) {
    constexpr std::array of_chip{
        make_link_rule,         make_power_on_rule,    make_wake_up_rule,     make_sequence_rule,
        make_warm_restart_rule, make_nibble_sync_rule, make_operation_rule,   make_readback_rule,
        make_text_rule,         make_redraw_rule,      make_follower_rule,    make_other_controller_rule,
        make_power_rule,        make_polls_rule,       make_narrow_mode_rule, make_codes_rule,
    };
    constexpr std::array of_bus{
        make_rows_rule, make_undefined_rule, make_probes_rule, make_reading_rule, make_unanswered_rule,
    };
    const auto made = [&](std::span<RuleMaker* const> makers) {
        std::vector<std::unique_ptr<Rule>> rules;
        for (RuleMaker* const make : makers) {
            if (auto rule = make(context, ledger)) rules.push_back(std::move(rule));
        }
        return rules;
    };
    return {made(of_chip), context.chip == 0 ? made(of_bus) : made({})};
}

std::string operation_name(const Step& step) {
    if (step.effect.instruction != Instruction::write_data || step.operation.known != 0xFF) {
        return std::string(instruction_name(step.effect.instruction));
    }
    return "data " + code_text(step.effect.rom, step.operation.value);
}

std::string rounded_up(Duration duration) {
    Duration unit{1};
    while (duration > unit * 100) unit *= 10;
    return format_duration((duration + unit - Duration{1}) / unit * unit);
}

std::string listed(const std::vector<std::string>& items) {
    std::string text;
    for (std::size_t i = 0; i < items.size(); ++i)
        text += (i == 0 ? "" : i + 1 == items.size() ? " and " : ", ") + items[i];
    return text;
}

}  // namespace lcdscope
