#include "conformance/replay/start_up.hpp"

namespace lcdscope {
namespace {

/// An SSD1311's start-up, which is the longest, in halves.
constexpr int most_start_up_writes = 80;

}  // namespace

StartUp::StartUp(Dialect dialect, int data_lines)
    : pairings_{pairing_after_reset(dialect, data_lines),
                data_lines == 4 ? Pairing{dialect, Phase::high_half} : whole_bytes},
      wake_ups_(dialect),
      longest_parameter_(data_lines == 4 ? 2 : 1) {}

void StartUp::take(const Transaction& t) {
    if (state_ != State::open || t.read || (writes_ > 0 && t.chip != chip_)) return;
    chip_ = t.chip;
    data_ = t.rs ? data_ + 1 : 0;
    if (data_ > longest_parameter_ || ++writes_ > most_start_up_writes || (writes_ == 1 && !may_begin(t))) {
        state_ = woken_ ? State::whole : State::other_traffic;
        return;
    }
    wake_ups_.take(t, pairings_[0]);
    woken_ |= wake_ups_.begins_initialisation();
    for (std::size_t start = 0; start < pairings_.size(); ++start) {
        const std::optional<Operation> op = pairings_[start].take(t);
        if (op && op->access == Access::instruction) on_instruction(start, *op);
    }
}

void StartUp::on_instruction(std::size_t start, const Operation& op) {
    const std::uint8_t kind = opcode::of(op.value);
    const bool sets_up =
        kind == opcode::display_control || kind == opcode::clear_display || kind == opcode::entry_mode;
    if (sets_up && set_[start]) state_ = State::whole;
    set_[start] |= kind == opcode::function_set;
}

}  // namespace lcdscope
