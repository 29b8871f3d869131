#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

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
