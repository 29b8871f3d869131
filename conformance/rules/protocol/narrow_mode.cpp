// protocol.nibble-sync on eight lines: Function Set asks for four bits, and whole bytes go on coming.

#include <fmt/format.h>

#include <algorithm>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

/// A word of text. A driver for four lines leaves DB0-3 alone, or has another use for them that does not
/// follow its strobes so closely.
constexpr int fewest_low_changes = 4;

class NarrowModeRule final : public Rule {
public:
    using Rule::Rule;

    void on_transaction(const Transaction& t, const Pairing& before, Ledger& ledger) override {
        if (before.phase == Phase::whole_byte) {
            if (raised_)
                ledger.question("protocol.nibble-sync", Premise::phase, {switch_.latch, t.latch}, variant);
            switch_ = t;
            low_changes_ = strobes_ = 0;
            raised_ = false;
        } else if (!raised_ && t.rs && !t.read) {
            ++strobes_;
            low_changes_ += ((t.data ^ last_data_) & t.known & 0xF) != 0 ? 1 : 0;
            if (low_changes_ >= fewest_low_changes && 2 * low_changes_ > strobes_) raise(ledger);
        }
        last_data_ = t.data;
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        if (raised_)
            ledger.question("protocol.nibble-sync", Premise::phase, {switch_.latch, max_ticks}, variant);
    }

private:
    /// After those of four lines.
    static constexpr int variant = 3;

    void raise(Ledger& ledger) {
        raised_ = true;
        Finding* const finding = ledger.raise("protocol.nibble-sync", switch_.latch, variant);
        if (finding == nullptr) return;
        finding->from = switch_.start;
        finding->message = "Function Set asks for four bits, but whole bytes go on coming on eight lines";
        finding->detail = fmt::format(
            "0x{:02X} has DL=0, so the controller joins the high halves of each two bytes", switch_.data);
        finding->fix = fmt::format("send 0x{:02X}, with DL=1", switch_.data | opcode::eight_bits_bit);
    }

    /// The last strobe that was taken as a whole byte.
    Transaction switch_;
    std::uint8_t last_data_ = 0;
    std::int64_t strobes_ = 0;
    std::int64_t low_changes_ = 0;
    bool raised_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_narrow_mode_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    if (context.subject.bus().data_lines != 8 || !follows_function_set(context.subject.dialect()))
        return nullptr;
    return std::make_unique<NarrowModeRule>(context);
}

}  // namespace lcdscope
