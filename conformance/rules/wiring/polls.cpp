// wiring.stuck and capture.missing-pin, where polls of the busy flag show them: R/W tied low or without a
// probe, and data pins that stay inputs after a read.

#include <fmt/format.h>

#include <algorithm>

#include "conformance/rules/busy/busy.hpp"

namespace lcdscope {
namespace {

/// No driver means to send one instruction this often in a row without waiting.
constexpr int fewest_repeats = 4;
/// So many writes in a row that only the pull-ups could have made, one of them an instruction.
constexpr int fewest_undriven = 6;
constexpr std::uint8_t pulled_up = 0xFF;

class PollsRule final : public Rule {
public:
    using Rule::Rule;

    void on_transaction(const Transaction& t, const Pairing& /*before*/, Ledger& /*ledger*/) override {
        if (t.read || t.partial || !wants_transactions_) return;
        Strobes& kind = t.rs ? data_ : instructions_;
        ++kind.count;
        if (t.data_changed > t.start && kind.late++ == 0) kind.first_late = t.latch;
        if (data_.count > enough_strobes) wants_transactions_ = false;
    }

    void on_step(const Step& step, Ledger& /*ledger*/) override {
        const Operation& op = step.operation;
        if (op.is_read()) {
            has_read_ = true;
        } else if (op.is_write()) {
            if (has_read_) follow_writes(op);
            follow_repeats(step);
        }
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        if (undriven_since_) return raise_inputs(ledger);
        if (has_read_ || !subject_.setup.missing.empty() || !subject_.bus().has(Pin::rw)) return;
        // The display answers inside the strobe. A driver that sets its data that late does so for text too.
        const bool answered =
            instructions_.late >= fewest_repeats && data_.count >= fewest_repeats && data_.late == 0;
        if (!repeated_ && !answered) return;
        repeated_ && repeated_->value == pulled_up && !answered ? raise_grounded(ledger)
                                                                : raise_unprobed(ledger);
        drop_polling_advice(ledger);
    }

private:
    static constexpr std::uint64_t enough_strobes = 4096;
    struct Strobes {
        std::uint64_t count = 0;
        std::uint64_t late = 0;
        Ticks first_late = 0;
    };

    void follow_writes(const Operation& op) {
        if (op.value != pulled_up || op.known != 0xFF) {
            undriven_ = 0;
            undriven_instruction_ = false;
            return;
        }
        if (undriven_++ == 0) run_start_ = op.first_latch;
        undriven_ = std::min(undriven_, fewest_undriven);
        undriven_instruction_ |= op.access == Access::instruction;
        if (undriven_ == fewest_undriven && undriven_instruction_ && !undriven_since_)
            undriven_since_ = run_start_;
    }

    // Setting the cursor over and over is ordinary, but not without a wait, nor at an address that no chip
    // has.
    void follow_repeats(const Step& step) {
        const Operation& op = step.operation;
        const bool poll = op.access == Access::instruction && op.value >= opcode::busy_flag && !op.uncertain;
        const bool again = poll && first_ && first_->value == op.value;
        if (!again) repeats_ = 0;
        if (!again) first_ = poll ? std::optional(op) : std::nullopt;
        if (!again || repeated_ || (!step.dropped && op.value != pulled_up)) return;
        if (++repeats_ + 1 >= fewest_repeats) repeated_ = first_;
    }

    void raise_inputs(Ledger& ledger) const {
        Finding* const finding = ledger.raise("wiring.stuck", *undriven_since_, 1);
        if (finding == nullptr) return;
        finding->message = "nothing drives the data lines after a read";
        finding->detail = "from here on every write is 0xFF, which is what the display's pull-ups give";
        finding->fix = "make the data pins outputs again after each read";
        ledger.question("wiring.stuck", premises::garbled, {*undriven_since_, max_ticks}, 1);
    }

    void raise_grounded(Ledger& ledger) const {
        Finding* const finding = ledger.raise("wiring.stuck", repeated_->first_latch, 2);
        if (finding == nullptr) return;
        finding->message = "the driver polls the busy flag, but R/W is stuck low";
        finding->detail =
            "each poll writes the 0xFF of the pull-ups as an instruction, and reads it back as busy";
        finding->fix =
            "connect the display's R/W to the MCU and not to ground, or have the driver use fixed waits";
        ledger.question("wiring.stuck", premises::garbled, {repeated_->first_latch, max_ticks}, 2);
    }

    void raise_unprobed(Ledger& ledger) const {
        Finding* const finding = ledger.raise("capture.missing-pin",
                                              repeated_ ? repeated_->first_latch : instructions_.first_late);
        if (finding == nullptr) return;
        finding->message = "R/W is missing: no channel has it";
        finding->detail =
            "the driver polls the busy flag, and its reads were replayed as writes, so the screen is wrong";
        finding->fix = "put a probe on R/W, and capture again";
        ledger.question("capture.missing-pin", premises::garbled | Premise::writes);
    }

    bool has_read_ = false;
    Strobes instructions_;
    Strobes data_;
    std::optional<Operation> first_;
    int repeats_ = 0;
    std::optional<Operation> repeated_;
    int undriven_ = 0;
    bool undriven_instruction_ = false;
    Ticks run_start_ = 0;
    std::optional<Ticks> undriven_since_;
};

}  // namespace

std::unique_ptr<Rule> make_polls_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    if (!context.subject.bus().parallel() || context.chip != 0) return nullptr;
    return std::make_unique<PollsRule>(context);
}

}  // namespace lcdscope
