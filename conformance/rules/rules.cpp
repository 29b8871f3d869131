#include "conformance/rules/rules.hpp"

namespace lcdscope {

// Each is in the file of its name, and returns nothing where the rule does not apply.
using RuleMaker = std::unique_ptr<Rule>(const Rule::Context&, Ledger&);
RuleMaker make_unanswered_rule, make_probes_rule, make_link_rule, make_power_on_rule, make_wake_up_rule,
    make_sequence_rule, make_warm_restart_rule, make_nibble_sync_rule, make_operation_rule,
    make_readback_rule, make_text_rule, make_redraw_rule, make_rows_rule, make_reading_rule,
    make_follower_rule, make_other_controller_rule, make_power_rule, make_polls_rule, make_narrow_mode_rule,
    make_codes_rule, make_undefined_rule, make_set_aside_rule;

Rules make_rules(const Rule::Context& context, Ledger& ledger) {
    constexpr std::array of_chip{
        make_power_on_rule,
        make_wake_up_rule,
        make_sequence_rule,
        make_warm_restart_rule,
        make_nibble_sync_rule,
        make_operation_rule,
        make_readback_rule,
        make_text_rule,
        make_redraw_rule,
        make_follower_rule,
        make_other_controller_rule,
        make_power_rule,
        make_polls_rule,
        make_narrow_mode_rule,
        make_codes_rule,
    };
    constexpr std::array of_bus{
        make_link_rule,    make_rows_rule,       make_undefined_rule, make_probes_rule,
        make_reading_rule, make_unanswered_rule, make_set_aside_rule,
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

}  // namespace lcdscope
