// capture.unanswered: a simulator's trace of a driver that reads, with no display attached. On a board the
// same picture means that the MCU has left its data pins outputs, which is state.readback.

#include <fmt/format.h>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class UnansweredRule final : public Rule {
public:
    using Rule::Rule;

    void on_transaction(const Transaction& t, const Pairing& /*before*/, Ledger& /*ledger*/) override {
        if (!t.read) written_ = t;
        if (!t.read || t.partial) return;
        const bool echo = t.known == written_.known && ((t.data ^ written_.data) & t.known) == 0;
        if (!echo && t.known != 0) wants_transactions_ = false;
        if (reads_++ == 0) first_ = t.latch;
        floating_ |= t.known == 0;
        polls_ |= !t.rs;
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        // A true answer can repeat the last write too, but then it contradicts nothing.
        const bool contradicted = floating_ || ledger.has("state.readback") || ledger.has("busy.stuck");
        if (!wants_transactions_ || reads_ == 0 || !contradicted) return;
        Finding* const finding = ledger.raise("capture.unanswered", first_);
        if (finding == nullptr) return;
        finding->message = "no display answered the reads";
        finding->detail = fmt::format("in every read the data lines {}",
                                      floating_ ? "float" : "keep what the driver last wrote");
        ledger.question("capture.unanswered", Premise::answers);
        if (polls_) ledger.question("capture.unanswered", Premise::readiness, {first_, max_ticks});
    }

private:
    Transaction written_;
    std::uint64_t reads_ = 0;
    Ticks first_ = 0;
    bool floating_ = false;
    bool polls_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_unanswered_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    const Subject& subject = context.subject;
    if (!subject.bus().parallel() || !subject.timebase().exact()) return nullptr;
    return std::make_unique<UnansweredRule>(context);
}

}  // namespace lcdscope
