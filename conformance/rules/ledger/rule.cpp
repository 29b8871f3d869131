#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

std::optional<Limit> Subject::limit(Quantity quantity) const {
    const bool expander = bus().backpack && quantity >= Quantity::clock_period;
    const BusLimits& limits =
        expander ? expander_limits(setup.bus) : timing->interfaces[static_cast<std::size_t>(bus().interface)];
    return limits[static_cast<std::size_t>(quantity)];
}

Ticks Subject::samples(int count) const {
    if (timebase().exact()) return -2 * max_ticks;
    return timebase().ticks(sampled(timebase().period, "").duration(2 * count + 1) / 2);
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
