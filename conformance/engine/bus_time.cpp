#include "conformance/engine/bus_time.hpp"

#include <algorithm>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

// A longer gap is the firmware doing something else, not waiting for the display.
BusClock::BusClock(const Timebase& timebase)
    : timebase_(timebase), burst_gap_(timebase.ticks(std::chrono::milliseconds{10})) {}

void BusClock::on_step(const Step& step, Ticks longest) {
    const Operation& op = step.operation;
    if (op.access == Access::status_read) ++status_reads_;
    if (op.access == Access::status_read || op.uncertain) return;
    // The initialisation has waits of its own and runs once, so the count starts with the first data.
    const Ticks gap = op.latch - last_;
    if (text_seen_ && gap <= burst_gap_) {
        waiting_ += gap;
        required_ += std::min(gap, needed_);
    }
    text_seen_ |= step.effect.instruction == Instruction::write_data;
    first_ = first_.value_or(op.start);
    last_ = op.latch;
    needed_ = longest;
    if (!writes_text(step) || !step.effect.address || op.chip != 0) return;
    Rewrites& cell = rewrites_[*step.effect.address];
    if (cell.count++ == 0) cell.first = op.latch;
    cell.last = op.latch;
}

BusTime BusClock::total() const {
    BusTime time{timebase_.duration(last_ - first_.value_or(last_)), timebase_.duration(waiting_),
                 timebase_.duration(required_), status_reads_};
    const Rewrites& most = *std::ranges::max_element(rewrites_, {}, &Rewrites::count);
    if (most.count >= 3)
        time.refresh_rate = static_cast<double>(most.count - 1) / timebase_.seconds(most.last - most.first);
    return time;
}

}  // namespace lcdscope
