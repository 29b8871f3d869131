#include "conformance/replay/what_if.hpp"

namespace lcdscope {

WhatIf::WhatIf(const Chip& chip, int data_lines)
    : display_{{running_controller(chip), running_controller(chip)}},
      assemblers_{Assembler(dialect_of(chip.family), data_lines, *this),
                  Assembler(dialect_of(chip.family), data_lines, *this)} {}

WhatIf::WhatIf(const Display& display, const AddressUsage& usage, std::array<const Assembler*, 2> assemblers)
    : display_(display),
      usage_(usage),
      assemblers_{Assembler(*assemblers[0], *this), Assembler(*assemblers[1], *this)} {}

void WhatIf::on_paired(const Transaction& /*transaction*/, const Pairing& /*before*/,
                       const std::optional<Operation>& operation) {
    if (!operation) return;
    const Step replayed{0, *operation, step(display_, *operation)};
    reads_.take(replayed);
    usage_.on_step(replayed, display_.chips[operation->chip]);
}

void WhatIf::on_incident(const Incident& incident) {
    if (incident.kind != Incident::Kind::reset && incident.kind != Incident::Kind::power_on) return;
    for (Assembler& assembler : assemblers_) assembler.reset();
    for (Controller& chip : display_.chips) chip = reset_controller(chip.chip);
}

void ReadTally::take(const Step& step) {
    const Operation& op = step.operation;
    const bool status = op.access == Access::status_read;
    if (!status) old_address_ = step.effect.address;
    if (!op.is_read() || !step.effect.answer || op.known != 0xFF || (status && op.value >= opcode::busy_flag))
        return;
    // The address counter moves on a little after the flag clears.
    if (op.value == step.effect.answer && !op.uncertain)
        last_right = op.latch;
    else if (!status || op.value != old_address_)
        ++wrong;
}

void WhatIf::settle() {
    for (Assembler& assembler : assemblers_) assembler.settle();
}

}  // namespace lcdscope
