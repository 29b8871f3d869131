#include "conformance/replay/dropping.hpp"

namespace lcdscope {

const ExecutionTime& execution_time(const Execution& execution, Work work) {
    const std::array times{&execution.clear, &execution.home, &execution.instruction, &execution.data};
    return *times[static_cast<std::size_t>(work)];
}

DroppingChip::Taken DroppingChip::take(const Transaction& t) {
    const std::optional<Operation> op = pairing.take(t);
    const bool early = op && op->access != Access::status_read && op->first_latch < busy_until;
    if (early) slips(*op, t);
    return {op, early};
}

bool DroppingChip::slips(const Operation& op, const Transaction& t) {
    if (op.latch - op.first_latch <= apart || op.first_latch >= busy_until || op.latch < busy_until)
        return false;
    pairing.phase = Phase::high_half;
    pairing.take(t);
    return true;
}

DroppingReplay::DroppingReplay(const Display& display, const Profile& profile, const Timebase& timebase,
                               Ticks busy_until)
    : display_(display), init_(profile.init) {
    for (const Work work : all_work)
        typical_[static_cast<std::size_t>(work)] =
            timebase.ticks(execution_time(profile.execution, work).typical.value);
    chips_.fill(
        {{{dialect_of(profile.chip.family)}, typical_[static_cast<std::size_t>(Work::data)], busy_until}});
}

void DroppingReplay::on_transaction(const Transaction& t) {
    PerChip& own = chips_[t.chip];
    own.latest = t;
    if (!own.on_its_own) return;
    const auto [op, dropped] = own.chip.take(t);
    if (!op || dropped) return;
    const Instruction executed = step(display_, *op).instruction;
    if (op->access == Access::status_read) {
        if (op->value < opcode::busy_flag) own.chip.busy_until = op->latch;
    } else if (const std::optional<Work> work = work_of(*op, executed, init_)) {
        own.chip.busy_until = op->latch + typical_[static_cast<std::size_t>(*work)];
    }
}

void DroppingReplay::on_step(const Step& step) {
    const Operation& op = step.operation;
    PerChip& own = chips_[op.chip];
    if (op.access == Access::reset) own.on_its_own = false;
    if (own.on_its_own) return;
    if (step.dropped) {
        own.on_its_own = own.chip.slips(op, own.latest);
        return;
    }
    lcdscope::step(display_, op);
    if (op.access != Access::status_read) own.chip.busy_until = step.busy_until;
}

}  // namespace lcdscope
