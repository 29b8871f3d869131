#include "conformance/engine/dropping_replay.hpp"

namespace lcdscope {

void DroppingReplay::on_step(const Step& step) {
    const Operation& op = step.operation;
    PerChip& chip = chips_[op.chip];
    if (op.access == Access::reset) chip.on_its_own = false;
    if (chip.on_its_own) return;
    if (!step.dropped) {
        lcdscope::step(display_, op);
        if (op.access != Access::status_read) chip.busy_until = step.busy_until;
        return;
    }
    // Halves that are close together share their fate, since no chip keeps the typical time to a microsecond.
    const bool apart = op.latch - op.first_latch > busy_.typical(Instruction::write_data);
    if (!apart || op.first_latch >= chip.busy_until || op.latch < chip.busy_until) return;
    chip.on_its_own = true;
    chip.pairing.phase = Phase::high_half;
    take(chip, chip.latest);
}

void DroppingReplay::take(PerChip& chip, const Transaction& t) {
    if (access_of(t) != Access::status_read && t.latch < chip.busy_until) return;
    const std::optional<Operation> op = chip.pairing.take(t);
    if (!op) return;
    const Instruction executed = step(display_, *op).instruction;
    if (op->access != Access::status_read) {
        chip.busy_until = op->latch + busy_.typical(executed);
    } else if (op->value < opcode::busy_flag) {
        chip.busy_until = op->latch;
    }
}

}  // namespace lcdscope
