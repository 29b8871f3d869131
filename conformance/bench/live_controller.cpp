#include "conformance/bench/live_controller.hpp"

#include <algorithm>
#include <cmath>

namespace lcdscope {

LiveController::LiveController(const Attachment& attachment) : attachment_(attachment) {
    const Profile& profile = *attachment.profile;
    reset();
    if (const auto& wait = power_on_limit(profile, timing_table(profile, attachment.timing)))
        reset_until_ = std::min(wait->value, profile.execution.longest_busy.value);
}

void LiveController::reset() {
    const Chip& chip = attachment_.profile->chip;
    display_.chips.fill(reset_controller(chip));
    pairings_.fill(pairing_after_reset(dialect_of(chip.family), bus_info(attachment_.setup.bus).data_lines));
}

Duration LiveController::execution_time(const Operation& op, const Effect& effect) const {
    const Profile& profile = *attachment_.profile;
    const bool lone_nibble = op.known == 0xF0 && op.value >> 4 != 3;
    if (lone_nibble && !profile.init.wait_after_lone_nibble) return {};
    const Execution& times = profile.execution;
    const ExecutionTime& time = op.access != Access::instruction           ? times.data
                                : effect.instruction == Instruction::clear ? times.clear
                                : effect.instruction == Instruction::home  ? times.home
                                                                           : times.instruction;
    const std::chrono::duration<double, std::nano> nominal =
        (attachment_.slowest ? time.slowest.value_or(time.typical) : time.typical).value;
    return std::chrono::nanoseconds{std::llround(nominal.count() / attachment_.oscillator)};
}

void LiveController::on_transaction(const Transaction& t) {
    ++transactions_;
    latest_ = t;
    if (attachment_.maybe_powered_earlier && !t.read && !t.partial) reset_until_ = {};
    if (Duration{t.latch} < reset_until_) {
        dropped_ += t.read ? 0 : 1;
        return;
    }
    const std::optional<Operation> op = pairings_[t.chip].take(t);
    if (!op) return;
    const bool status = op->access == Access::status_read;
    // A borrowed execution time is no ground for losing anything.
    const bool proven = !attachment_.profile->execution.clear.typical.advisory;
    if (!status && proven && Duration{op->first_latch} < busy_until_[t.chip]) {
        ++dropped_;
        // As in DroppingReplay: a second half that comes well apart and in time is taken for a first.
        const bool apart =
            Duration{op->latch - op->first_latch} > attachment_.profile->execution.data.typical.value;
        if (apart && Duration{op->latch} >= busy_until_[t.chip]) pairings_[t.chip].take(t);
        return;
    }
    const Effect effect = step(display_, *op);
    if (!status) busy_until_[t.chip] = Duration{op->latch} + execution_time(*op, effect);
}

void LiveController::on_incident(const Incident& incident) {
    if (incident.kind == Incident::Kind::backlight) display_.backlight = incident.value != 0;
    if (incident.kind == Incident::Kind::reset) reset();
}

std::uint8_t LiveController::answer(std::uint8_t chip, bool rs, Duration now) const {
    constexpr std::uint8_t busy_flag = 0x80;
    // A read that the datasheet calls invalid gives what no text is likely to hold.
    constexpr std::uint8_t invalid = 0xFF;
    Controller copy = display_.chips[chip];
    const Effect effect = step(copy, {.access = rs ? Access::data_read : Access::status_read});
    const bool busy = now < std::max(busy_until_[chip], reset_until_);
    const int byte = !rs    ? effect.answer.value_or(0) | (busy ? busy_flag : 0)
                     : busy ? invalid
                            : effect.answer.value_or(invalid);
    return static_cast<std::uint8_t>(pairings_[chip].phase == Phase::low_half ? byte << 4 : byte);
}

}  // namespace lcdscope
