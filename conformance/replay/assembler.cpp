#include "conformance/replay/assembler.hpp"

#include <algorithm>

namespace lcdscope {
namespace {

/// Four rows of text. What has not shown the phase by then will not.
constexpr std::size_t most_writes_waiting = 256;
/// Polls of the busy flag say nothing of the phase, and come by the thousand.
constexpr std::size_t most_waiting = 32'768;
/// A phase this far ahead has two torn bytes against its rivals, and is taken at once.
constexpr Bits decisive_lead = 24;
/// One that ends less far ahead is under 64 times as likely, and its operations prove no fault.
constexpr Bits doubtful_lead = 6;

/// How far the best hypothesis is ahead of the next; it is put first.
Bits rank_hypotheses(std::vector<Plausibility>& hypotheses) {
    std::ranges::stable_sort(hypotheses, std::greater{}, &Plausibility::score);
    return hypotheses[0].score() - hypotheses[1].score();
}

}  // namespace

Assembler::Assembler(Dialect dialect, int data_lines, OperationSink& sink)
    : sink_(sink),
      halves_(data_lines == 4),
      after_reset_(pairing_after_reset(dialect, data_lines)),
      pairing_(after_reset_) {
    if (halves_) hypotheses_ = every_start(dialect);
}

Assembler::Assembler(const Assembler& other, OperationSink& sink)
    : sink_(sink),
      halves_(other.halves_),
      after_reset_(other.after_reset_),
      pairing_(other.pairing_),
      hypotheses_(other.hypotheses_),
      waiting_(other.waiting_),
      writes_waiting_(other.writes_waiting_) {}

void Assembler::take(const Transaction& transaction) {
    // A chip that pairs by its pins may or may not have counted a strobe that nobody meant.
    if (transaction.partial && hypotheses_.empty() && after_reset_.phase == Phase::high_half)
        hypotheses_ = every_start(pairing_.dialect);
    if (hypotheses_.empty()) return pass(transaction, false);
    waiting_.push_back(transaction);
    for (Plausibility& hypothesis : hypotheses_) hypothesis.take(transaction);
    const Phase phase = hypotheses_[0].phase();
    const bool merged = std::ranges::all_of(hypotheses_, [&](const auto& h) { return h.phase() == phase; });
    writes_waiting_ += transaction.read ? 0 : 1;
    const bool full = writes_waiting_ >= most_writes_waiting || waiting_.size() >= most_waiting;
    if (merged || full || rank_hypotheses(hypotheses_) >= decisive_lead) settle();
}

void Assembler::settle() {
    if (waiting_.empty()) return;
    const bool doubtful = rank_hypotheses(hypotheses_) < doubtful_lead;
    const Phase start = hypotheses_[0].start();
    hypotheses_.clear();
    // The hypotheses are about the first whole strobe. A partial one before it either began that byte
    // or stands alone.
    const bool partial_first = waiting_[0].partial;
    pairing_.phase = !partial_first ? start : start == Phase::low_half ? Phase::high_half : Phase::whole_byte;
    for (std::size_t i = 0; i < waiting_.size(); ++i) {
        pass(waiting_[i], doubtful);
        if (i == 0 && partial_first) pairing_.phase = start;
    }
    waiting_ = {};
    writes_waiting_ = 0;
}

void Assembler::reset() {
    settle();
    hypotheses_.clear();
    pairing_ = after_reset_;
}

void Assembler::lose_phase() {
    reset();
    if (halves_) hypotheses_ = every_start(pairing_.dialect);
}

[[gnu::flatten]] void Assembler::pass(const Transaction& transaction, bool doubtful) {
    const Pairing before = pairing_;
    std::optional<Operation> operation = pairing_.take(transaction);
    // Function Set is what merges the hypotheses, so it holds under each of them.
    if (operation && doubtful &&
        (operation->access != Access::instruction || opcode::of(operation->value) != opcode::function_set)) {
        operation->uncertain = true;
    }
    sink_.on_paired(transaction, before, operation);
}

}  // namespace lcdscope
