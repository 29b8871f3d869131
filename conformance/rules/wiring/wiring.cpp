#include "conformance/rules/wiring/wiring.hpp"

#include <fmt/format.h>

#include "conformance/detect/other_board.hpp"

namespace lcdscope {
namespace {

/// The diagnosis rests on this many transactions; after a fault is found, they are mended in lots of as many.
constexpr std::size_t wiring_lot = 4096;

std::string line_name(int line) { return line < 8 ? fmt::format("DB{}", line) : line == 8 ? "RS" : "R/W"; }

std::string board_text(const Wiring& wiring) {
    return fmt::format("the {} wired {}{}", bus_info(wiring.chip).title,
                       wiring.name.empty() ? "" : "as " + wiring.name + ": ", wiring_pins(wiring));
}

}  // namespace

WiringRule::WiringRule(const Context& context)
    : Rule(context), meant_(subject_.meant), mended_(subject_.profile->chip, subject_.bus().data_lines) {
    wants_transactions_ = subject_.bus().parallel() && subject_.setup.missing.empty() && !meant_;
    if (meant_) meant_decoder_ = make_bus_decoder(*meant_, subject_.timebase(), mended_);
}

void WiringRule::on_edges(std::span<const Edge> edges) {
    if (!meant_decoder_) return;
    if (!first_ && edges.size() > 1) first_ = edges[1].time;
    meant_decoder_->feed(edges);
}

void WiringRule::on_transaction(const Transaction& transaction, const Pairing& /*before*/,
                                Ledger& /*ledger*/) {
    if (!wants_transactions_) return;
    if (!first_ && !transaction.partial) first_ = transaction.latch;
    waiting_.push_back(transaction);
    if (waiting_.size() < wiring_lot) return;
    work_off();
    wants_transactions_ = fault_.has_value();
    waiting_.clear();
}

void WiringRule::work_off() {
    if (!fault_) fault_ = find_miswiring(waiting_, subject_.setup, subject_.dialect());
    if (!fault_) return;
    for (const Transaction& t : mend(waiting_, *fault_, subject_.bus().data_lines, subject_.dialect()))
        mended_.on_transaction(t);
    waiting_.clear();
}

void WiringRule::catch_up() {
    if (wants_transactions_) work_off();
    mended_.settle();
}

std::optional<Display> WiringRule::mended() const {
    return (meant_ && meant_->missing.empty()) || fault_ ? std::optional(mended_.display()) : std::nullopt;
}

void WiringRule::conclude(const Ending& /*ending*/, Ledger& ledger) const {
    if (!meant_ && !fault_) return;
    meant_ ? raise_expander(ledger) : raise_miswiring(*fault_, ledger);
}

void WiringRule::raise_expander(Ledger& ledger) const {
    Finding* const finding = ledger.raise("wiring.expander", first_.value_or(subject_.start));
    ledger.question("wiring.expander", Premise::pins);
    finding->message = meant_->bus == subject_.setup.bus ? "the driver assumes another wiring"
                                                         : "the driver assumes another expander chip";
    const Setup& setup = subject_.setup;
    const Wiring& board = setup.wiring ? *setup.wiring : board_between(*meant_, setup.pins);
    finding->detail = fmt::format("it speaks to {}; the board is {}", board_text(meant_->wiring.value()),
                                  board_text(board));
}

void WiringRule::raise_miswiring(const Miswiring& fault, Ledger& ledger) const {
    const Ticks time = first_.value_or(subject_.start);
    const RuleId rule = fault.stuck ? RuleId("wiring.stuck") : RuleId("wiring.swapped");
    ledger.question(rule, premises::garbled);
    Finding* const finding = ledger.raise(rule, time);
    if (!fault.stuck) {
        std::vector<std::string> lines;
        std::vector<std::string> moves;
        for (int line = 0; line < Miswiring::lines; ++line) {
            if (fault.found_on[line] == line) continue;
            lines.push_back(line_name(line));
            moves.push_back(
                fmt::format("{}'s signal is on {}", line_name(line), line_name(fault.found_on[line])));
        }
        finding->message = listed(lines) + " are crossed";
        finding->detail = listed(moves) + ": only so does the traffic make sense";
        return;
    }
    finding->message =
        fmt::format("{} is stuck {}", line_name(*fault.stuck), fault.stuck_high ? "high" : "low");
    finding->detail =
        "it is the same at every strobe, and the traffic only makes sense if it was meant to change; the "
        "mended screen is a guess";
    if (Miswiring::pin_of(*fault.stuck) != Pin::rw) return;
    finding->detail = "every strobe is a read, although the MCU drives the data lines as if writing";
    const char* const fix = "tie R/W to ground, or drive it low";
    finding->fix = fix;
    if (Finding* none = ledger.raise("init.sequence", time, -1)) {
        none->message = "no initialisation reaches the controller";
        none->detail = "it stays as it powered up, which on an LCD shows as one row of blocks";
        none->fix = fix;
    }
}

}  // namespace lcdscope
