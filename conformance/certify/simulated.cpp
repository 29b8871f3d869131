#include "conformance/certify/simulated.hpp"

#include <algorithm>

#include "conformance/bench/i2c_master.hpp"
#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {
namespace {

std::string assumption_of(const Requirement& row, const Supplied& supplied) {
    const auto measures = [&](Quantity quantity) { return quantity_info(quantity).key == row.key; };
    if (measures(Quantity::read_delay) || measures(Quantity::read_hold))
        return "the display model's own answers";
    if (row.rule == RuleId("init.power-on").id()) return supplied.power_on;
    if (!supplied.i2c_waveform.empty() && std::ranges::any_of(i2c_drawn_quantities, measures))
        return supplied.i2c_waveform;
    // Two outputs of an expander that move in one byte do so at any pace.
    if (row.worst->longest == Duration{}) return "";
    const bool decides =
        RuleSet("timing").has(row.rule) || std::chrono::abs(*row.margin()) < supplied.pace_in_a_wait;
    return decides ? supplied.pace : "";
}

}  // namespace

void mark_assumptions(Certificate& certificate, const Supplied& supplied) {
    for (ModuleCertificate& module : certificate.modules) {
        for (Requirement& row : module.requirements) {
            if (row.margin()) row.assumption = assumption_of(row, supplied);
        }
    }
}

}  // namespace lcdscope
