// state.readback: the chip's answers against the model's.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class ReadbackRule final : public Rule {
public:
    explicit ReadbackRule(const Context& context) : Rule(context) {
        const Execution& execution = subject_.profile->execution;
        if (execution.address_lag) lag_ = subject_.timebase().ticks(execution.address_lag->value) + 1;
        slowest_ = subject_.timebase().ticks(execution.data.slowest.value_or(execution.data.typical).value);
    }

    void on_step(const Step& step, Ledger& ledger) override {
        const Operation& op = step.operation;
        const bool judged = step.effect.answer && op.known == 0xFF && !op.uncertain && !step.dropped;
        if (op.access == Access::status_read) {
            if (judged) on_status(step, ledger);
            return;
        }
        // CGRAM need not keep the bits that it does not show.
        const unsigned kept = step.effect.ram == Ram::cgram ? 0x1F : 0xFF;
        if (judged && ((op.value ^ *step.effect.answer) & kept) != 0) raise(step, op.value, "byte", ledger);
        const bool data = op.access == Access::data_write || op.access == Access::data_read;
        old_address_ = data ? step.effect.address : std::nullopt;
        old_until_ = op.latch + slowest_ + lag_;
    }

private:
    // The address counter moves on a little after the busy flag clears (tADD).
    void on_status(const Step& step, Ledger& ledger) {
        const Operation& op = step.operation;
        const bool was_busy = std::exchange(busy_, op.value >= opcode::busy_flag);
        if (busy_) return;
        if (was_busy) old_until_ = std::max(old_until_, op.latch + lag_);
        const unsigned kept =
            step.effect.ram == Ram::cgram && step.effect.instruction != Instruction::read_id ? 0x3F : 0x7F;
        // The halves of one read may catch it before and after.
        const auto half_fits = [&](unsigned half) {
            const bool lagging = old_address_ && op.first_latch <= old_until_;
            return ((op.value ^ *step.effect.answer) & kept & half) == 0 ||
                   (lagging && ((op.value ^ *old_address_) & kept & half) == 0);
        };
        if (!half_fits(0xF0) || !half_fits(0x0F)) raise(step, op.value, "address", ledger);
    }

    static void raise(const Step& step, std::uint8_t read, const char* what, Ledger& ledger) {
        const bool status = step.operation.access == Access::status_read;
        Finding* const finding =
            ledger.raise("state.readback", Severity::warning, step.operation.latch, status ? 1 : 0);
        if (finding == nullptr) return;
        finding->from = step.operation.start;
        finding->message = fmt::format("{{n}} read{{s}} gave the wrong {}", what);
        finding->detail = fmt::format("the bus showed 0x{:02X} where the controller holds 0x{:02X}", read,
                                      *step.effect.answer);
    }

    Ticks lag_ = 0;
    Ticks slowest_ = 0;
    Byte old_address_;
    Ticks old_until_ = 0;
    bool busy_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_readback_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<ReadbackRule>(context);
}

}  // namespace lcdscope
