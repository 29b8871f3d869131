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
    for (DroppingChip& each : chips_) {
        each.pairing =
            pairing_after_reset(dialect_of(chip.family), bus_info(attachment_.setup.bus).data_lines);
        each.apart = attachment_.profile->execution.data.typical.value.count();
    }
}

Duration LiveController::time_for(const Operation& op, const Effect& effect) const {
    const Profile& profile = *attachment_.profile;
    const std::optional<Work> work = work_of(op, effect.instruction, profile.init);
    if (!work) return {};
    const ExecutionTime& time = execution_time(profile.execution, *work);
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
    const auto [op, dropped] = chips_[t.chip].take(t);
    dropped_ += dropped ? 1 : 0;
    if (!op || dropped) return;
    const Effect effect = step(display_, *op);
    if (op->access == Access::status_read) return;
    busy_until_[t.chip] = Duration{op->latch} + time_for(*op, effect);
    // A borrowed execution time is no ground for losing anything.
    if (!attachment_.profile->execution.clear.typical.advisory)
        chips_[t.chip].busy_until = busy_until_[t.chip].count();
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
    return static_cast<std::uint8_t>(chips_[chip].pairing.phase == Phase::low_half ? byte << 4 : byte);
}

}  // namespace lcdscope
