#include "conformance/replay/plausibility.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "conformance/controllers/family.hpp"

namespace lcdscope {
namespace {

/// For halves that differ in RS or R/W: as much as three good characters earn.
constexpr Bits mismatch_cost = 12;
/// Drivers agree on their instructions far more than on their text.
constexpr Bits instruction_weight = 1.5F;
/// What the gaps can add or take in all: enough to pick a phase, too little to make noise a display.
constexpr Bits most_rhythm = 12;
/// For a byte whose halves are the closer pair, and against one whose halves are twice as far apart as bytes.
constexpr Bits beat_bits = 0.5F;
constexpr Bits off_beat_bits = 2;
/// For an instruction inside a family's own command set, which noise seldom enters.
constexpr Bits own_command_bits = 4;
/// For a byte in CGRAM that uses five dots only.
constexpr Bits glyph_row_bits = 2;
constexpr std::uint8_t glyph_row_limit = 0x20;
/// Against a character that goes into CGRAM, or runs on for longer than any DDRAM: possible, but unusual.
constexpr Bits misplaced_cost = 1.5F;
/// Against two addresses in a row, which are how another controller's commands look.
constexpr Bits idle_address_cost = 3;
/// Reading back must not pay as a way to explain awkward bytes away. After a write it is not even valid.
constexpr Bits read_cost = 1;
constexpr Bits stale_read_cost = 6;
/// The starts merge at the first change of RS, so this many strobes are enough to choose among them.
constexpr std::size_t lead_in_strobes = 40;
/// For each address that a status read gives as predicted. A wrong one costs as much.
constexpr Bits counted_bits = 3;
/// Many traces have no display to answer, so wrong addresses cost no more than this in all.
constexpr Bits any_status = -6;
constexpr int longest_text = 80;
/// Some displays are sent codes that are no text at all, so the worst text costs no more than this.
constexpr Bits any_bytes = -8;
/// The same for the instructions after an initialisation.
constexpr Bits any_instructions = -12;

/// A nibble on its own, taken in 8-bit mode, is a wake-up, the switch to four bits or a synchronising zero.
Bits lone_nibble_bits(const Operation& op) {
    constexpr Bits usual = 3;
    constexpr Bits unusual = -5;
    // Worse than a byte that a restart tore, which is the other way to read a stray half.
    constexpr Bits lone_data = -mismatch_cost - 4;
    if (op.access == Access::status_read) return -read_cost;
    if (op.access != Access::instruction) return lone_data;
    const int nibble = op.value >> 4;
    if (nibble == start_nibble::synchronise) return 0;
    return nibble == start_nibble::wake_up || nibble == start_nibble::four_bits ? usual : unusual;
}

Family family_with(Dialect dialect) {
    return (*std::ranges::find(all_families(), dialect, &FamilyInfo::dialect))->family;
}

}  // namespace

Plausibility::Plausibility(Dialect dialect, Phase start, Repeats repeats)
    : pairing_{dialect, start},
      wake_ups_(dialect),
      start_(start),
      repeats_(repeats),
      structure_(-static_cast<Bits>(start)) {}

Bits Plausibility::text_score() const { return std::max(text_.as_words, text_.as_symbols); }

Bits Plausibility::structure() const {
    return peak_ >= initialised ? std::max({structure_, peak_ + any_instructions, initialised}) : structure_;
}

Bits Plausibility::score() const { return structure() + rhythm_ + std::max(text_score(), any_bytes); }

Bits Plausibility::disorder() const { return std::max<Bits>(any_bytes - text_score(), 0); }

int Plausibility::events() const { return disorder() > 0 ? events_ - characters_ : events_; }

// `kind` keeps apart the values of different sorts of event. The multiplier is Knuth's hash.
bool Plausibility::is_new(unsigned kind, unsigned value) {
    const std::size_t slot = ((kind << 16 | value) * 2654435761U) >> 19;
    if (seen_[slot]) return repeats_ == Repeats::count_always;
    seen_[slot] = true;
    ++events_;
    return true;
}

void Plausibility::take(const Transaction& t) {
    if (t.partial) return;
    const Ticks gap_before = std::exchange(gap_, t.latch - last_latch_.value_or(t.latch));
    last_latch_ = t.latch;
    // Unlike the chip, the scorer starts afresh after a slip, so that one fault does not hide a good reading.
    if (pairing_.mismatches(t) || has_lost_the_beat(t, gap_before)) {
        if (is_new(0, pairing_.high.data | t.data >> 4 | previous_ << 8)) structure_ -= mismatch_cost;
        slipped_ = true;
        pairing_.phase = Phase::high_half;
    }
    const bool second_half = pairing_.phase == Phase::low_half;
    wake_ups_.take(t, pairing_);
    if (wake_ups_.synchronised() && t.known == 0xF0 && !slipped_) speaker_ = family_with(pairing_.dialect);
    woken_ |= wake_ups_.attempted();
    const std::optional<Operation> op = pairing_.take(t);
    if (!op) return;
    // A polling loop has a rhythm of its own.
    if (second_half && !t.read) on_rhythm(gap_before, gap_);
    if (op->is_write())
        fingerprint_ = (fingerprint_ ^ (op->value | (t.rs ? 0x100U : 0x200U))) * 0x100000001B3;
    if (!second_half && t.known == 0xF0) {
        if (is_new(1, previous_ << 8 | op->value | static_cast<unsigned>(op->access))) {
            structure_ += lone_nibble_bits(*op);
        }
        previous_ = op->value;
    } else if (op->known == 0xFF) {
        on_operation(*op);
    }
}

// Detection spends most of its time here.
[[gnu::flatten]] void Plausibility::take_all(std::span<const Transaction> transactions) {
    for (const Transaction& t : transactions) take(t);
}

// Inside a text no change of RS shows a slip, but the gaps do. One late half may be an interrupt's doing.
bool Plausibility::has_lost_the_beat(const Transaction& t, Ticks gap_before) {
    if (pairing_.phase != Phase::low_half) return false;
    const bool off_beat = t.rs && !t.read && gap_before < gap_ / 2 && rhythm_ > 0;
    const bool second_in_a_row = off_beat && off_beat_;
    off_beat_ = off_beat && !second_in_a_row;
    return second_in_a_row;
}

// A driver sends the halves of a byte closer together than it sends bytes.
void Plausibility::on_rhythm(Ticks before, Ticks within) {
    if (before == 0) return;
    if (within < before - before / 32) rhythm_ = std::min(rhythm_ + beat_bits, most_rhythm);
    if (before < within - within / 32)
        rhythm_ = std::max(rhythm_ - (before < within / 2 ? off_beat_bits : beat_bits), -most_rhythm);
}

void Plausibility::on_operation(const Operation& op) {
    if (op.access == Access::status_read) return on_status(op.value);
    if (op.access == Access::instruction) return on_instruction(op);
    if (op.access == Access::data_write) return on_data(op);
    step(model_, op);
    if (is_new(2, op.value)) structure_ -= after_data_ ? stale_read_cost : read_cost;
}

void Plausibility::on_status(std::uint8_t status) {
    const std::uint8_t address = status & opcode::ddram_address_bits;
    // The counter moves on only as the write ends.
    if (counted_from_ == address) return;
    if (std::exchange(counted_from_, std::nullopt) && address == model_.ac && !confirmed_[address]) {
        confirmed_[address] = true;
        counting_ += counted_bits;
    }
    if (model_.ac && address != model_.ac) counting_ = std::max(counting_ - counted_bits, any_status);
    model_.ac = model_.target == Ram::cgram ? address & opcode::cgram_address_bits : address;
}

// Returns whether the instruction lies inside a family's own command set.
bool Plausibility::execute(const Operation& op) {
    Claim claim = Claim::none;
    model_.chip.family = Family::hd44780;
    for (const FamilyInfo* family : all_families()) {
        const Claim own =
            family->claims != nullptr ? family->claims(model_, op.value, executed_) : Claim::none;
        if (own <= claim) continue;
        claim = own;
        model_.chip.family = claimant_ = family->family;
    }
    const bool tells =
        claim == Claim::telling || (claim == Claim::start_up && !woken_ && speaker_ == Family::hd44780);
    if (tells && !slipped_) speaker_ = claimant_;
    executed_ = step(model_, op).instruction;
    model_.chip.family = claimant_;
    return claim >= Claim::usual && !modes_of(model_).graphic;
}

void Plausibility::on_instruction(const Operation& op) {
    const bool own = execute(op);
    if (executed_ == Instruction::parameter) return;
    if (is_new(own ? 3 : 4, op.value))
        structure_ += instruction_weight * (own ? own_command_bits : instruction_bits(op.value));
    peak_ = std::max(peak_, structure_);
    const bool among_instructions = !std::exchange(after_data_, false);
    previous_ = 0;
    run_ = 0;
    counted_from_.reset();
    switched_on_ |= executed_ == Instruction::display_control && model_.display_on;
    const bool address = executed_ == Instruction::set_ddram_address;
    if (std::exchange(after_address_, address) && address && among_instructions && is_new(7, op.value))
        structure_ -= idle_address_cost;
}

void Plausibility::on_data(const Operation& op) {
    const Effect effect = step(model_, op);
    executed_ = effect.instruction;
    if (executed_ == Instruction::parameter) return;
    const std::uint8_t code = op.value;
    const std::uint8_t previous = std::exchange(previous_, code);
    after_data_ = true;
    counted_from_ = effect.address;
    const bool glyph = effect.ram == Ram::cgram;
    if (!glyph && effect.ram != Ram::ddram) return;
    if (glyph && code < glyph_row_limit) {
        if (is_new(5, code)) structure_ += glyph_row_bits;
        return;
    }
    run_ = std::min(run_ + 1, longest_text + 1);
    if (!is_new(6, previous << 8 | code)) return;
    ++characters_;
    const TextBits bits = text_bits(previous, code);
    const Bits misplaced = glyph || run_ > longest_text ? misplaced_cost : 0;
    text_.as_words += bits.as_words - misplaced;
    text_.as_symbols += bits.as_symbols - misplaced;
}

std::vector<Plausibility> every_start(Dialect dialect, Plausibility::Repeats repeats) {
    std::vector<Plausibility> starts;
    starts.reserve(3);
    for (const Phase phase : {Phase::whole_byte, Phase::high_half, Phase::low_half}) {
        if (phase != Phase::whole_byte || follows_function_set(dialect))
            starts.emplace_back(dialect, phase, repeats);
    }
    return starts;
}

Plausibility assess(std::span<const Transaction> transactions, Dialect dialect, int data_lines) {
    const std::size_t lead_in =
        data_lines == 4 ? std::min<std::size_t>(transactions.size(), lead_in_strobes) : 0;
    Plausibility best(whole_bytes.dialect, whole_bytes.phase);
    if (data_lines == 4) {
        std::vector<Plausibility> starts = every_start(dialect);
        for (Plausibility& start : starts) start.take_all(transactions.first(lead_in));
        best = *std::ranges::max_element(starts, {}, &Plausibility::score);
    }
    best.take_all(transactions.subspan(lead_in));
    return best;
}

}  // namespace lcdscope
