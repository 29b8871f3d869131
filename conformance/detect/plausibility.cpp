#include "conformance/detect/plausibility.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace lcdscope {
namespace {

constexpr Bits mismatch_cost = 12;
/// Drivers agree on their instructions far more than on their text.
constexpr Bits instruction_weight = 1.5F;
constexpr Bits most_rhythm = 12;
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
    if (op.access == Access::status_read) return -1;
    // Worse than a byte that a restart tore, which is the other way to read a stray half.
    if (op.access != Access::instruction) return -mismatch_cost - 4;
    const int nibble = op.value >> 4;
    return nibble == 3 || nibble == 2 ? 3 : nibble == 0 ? 0 : -5;
}

}  // namespace

Plausibility::Plausibility(Dialect dialect, Phase start, Repeats repeats)
    : pairing_{dialect, start}, start_(start), repeats_(repeats), structure_(-static_cast<Bits>(start)) {}

Bits Plausibility::text_score() const { return std::max(text_.as_words, text_.as_symbols); }

Bits Plausibility::structure() const {
    return peak_ >= initialised ? std::max({structure_, peak_ + any_instructions, initialised}) : structure_;
}

Bits Plausibility::score() const { return structure() + rhythm_ + std::max(text_score(), any_bytes); }

Bits Plausibility::disorder() const { return std::max<Bits>(any_bytes - text_score(), 0); }

int Plausibility::events() const { return disorder() > 0 ? events_ - characters_ : events_; }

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
    if (pairing_.mismatches(t)) {
        if (is_new(0, pairing_.high.data | t.data >> 4 | previous_ << 8)) structure_ -= mismatch_cost;
        slipped_ = true;
        pairing_.phase = Phase::high_half;
    }
    const bool second_half = pairing_.phase == Phase::low_half;
    const std::optional<Operation> op = pairing_.take(t);
    zeros_ = t.known == 0xF0 && t.data == 0 && !t.rs && !t.read ? zeros_ + 1 : 0;
    if (zeros_ == Pairing::synchronising_zeros && pairing_.dialect == Dialect::winstar && !slipped_)
        family_ = Dialect::winstar;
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

// A driver sends the halves of a byte closer together than it sends bytes.
void Plausibility::on_rhythm(Ticks before, Ticks within) {
    if (before == 0) return;
    if (within < before - before / 32) rhythm_ = std::min(rhythm_ + 0.5F, most_rhythm);
    if (before < within - within / 32)
        rhythm_ = std::max(rhythm_ - (before < within / 2 ? 2 : 0.5F), -most_rhythm);
}

void Plausibility::on_operation(const Operation& op) {
    if (op.access == Access::status_read) return on_status(op.value);
    if (op.is_read()) {
        // Reading back is rare, and must not pay as a way to explain awkward bytes away.
        // Straight after a write it would not even be valid.
        if (is_new(2, op.value)) structure_ -= after_data_ ? 6 : 1;
        return;
    }
    if (std::exchange(parameter_next_, false)) return;
    op.access == Access::instruction ? on_instruction(op.value) : on_data(op.value);
}

void Plausibility::on_status(std::uint8_t status) {
    const std::uint8_t address = status & 0x7F;
    // The counter moves on only as the write ends.
    if (counted_ && address + 1 == address_) return;
    if (std::exchange(counted_, false) && address == address_ && !confirmed_[address]) {
        confirmed_[address] = true;
        counting_ += counted_bits;
    }
    if (address_ && address != address_) counting_ = std::max(counting_ - counted_bits, any_status);
    address_ = address;
}

bool Plausibility::on_ssd1311_command(std::uint8_t code) {
    constexpr std::array<std::uint8_t, 7> oled{0x81, 0xD5, 0xD9, 0xDA, 0xDB, 0xDC, 0x23};
    if (oled_commands_ && std::ranges::count(oled, code) > 0) {
        parameter_next_ = true;
        if (!slipped_) family_ = Dialect::solomon;
    } else if (extended_ && (code == 0x71 || code == 0x72)) {
        parameter_next_ = true;
        if (!slipped_) family_ = Dialect::solomon;
    } else if (extended_ && (code == 0x78 || code == 0x79)) {
        oled_commands_ = code == 0x79;
    } else if (extended_ && code == 0x09) {
        if (!slipped_) family_ = Dialect::solomon;
    } else {
        return false;
    }
    return true;
}

void Plausibility::on_instruction(std::uint8_t code) {
    const bool own = on_ssd1311_command(code);
    if (is_new(own ? 3 : 4, code)) structure_ += instruction_weight * (own ? 4 : instruction_bits(code));
    peak_ = std::max(peak_, structure_);
    const bool among_instructions = !std::exchange(after_data_, false);
    previous_ = 0;
    run_ = 0;
    // Two addresses in a row are pointless; they are how another controller's commands look.
    const bool address = code >= 0x80 && !own && target_ != Target::dots;
    if (std::exchange(after_address_, address) && address && among_instructions && is_new(7, code))
        structure_ -= 3;
    if (!own) follow(code, among_instructions);
}

// Keeps as much of the controller's state as the scoring needs.
void Plausibility::follow(std::uint8_t code, bool among_instructions) {
    const bool function_set = code >> 5 == 1;
    const bool goes_home = code >= 1 && code <= 3;
    function_set_ |= function_set;
    cleared_ |= code == 0x01;
    switched_on_ |= code >> 2 == 3;
    counted_ = false;
    if (code >= 0x40) address_ = code & (code >= 0x80 ? 0x7F : 0x3F);
    if (goes_home) address_ = 0;
    if (function_set) extended_ = code == 0x2A || code == 0x3A || code == 0x22 || code == 0x2E;
    if (code == 0x17 || code == 0x1F) {
        target_ = code == 0x1F ? Target::dots : Target::text;
        if (among_instructions && !slipped_ && family_ == Dialect::hitachi) family_ = Dialect::winstar;
    }
    if (target_ == Target::dots) return;
    if (code >= 0x80 || goes_home) target_ = Target::text;
    if (code >> 6 == 1) target_ = Target::glyph;
}

void Plausibility::on_data(std::uint8_t code) {
    const std::uint8_t previous = std::exchange(previous_, code);
    after_data_ = true;
    counted_ = address_.has_value();
    if (address_) address_ = (*address_ + 1) & 0x7F;
    if (target_ == Target::dots) return;
    if (target_ == Target::glyph && code < 0x20) {
        if (is_new(5, code)) structure_ += 2;
        return;
    }
    // Text that goes into CGRAM, or runs on for longer than any DDRAM, is possible but costs a little.
    run_ = std::min(run_ + 1, longest_text + 1);
    if (!is_new(6, previous << 8 | code)) return;
    ++characters_;
    const TextBits bits = text_bits(previous, code);
    const Bits misplaced = target_ == Target::glyph || run_ > longest_text ? 1.5F : 0;
    text_.as_words += bits.as_words - misplaced;
    text_.as_symbols += bits.as_symbols - misplaced;
}

std::vector<Plausibility> every_start(Dialect dialect, Plausibility::Repeats repeats) {
    std::vector<Plausibility> starts;
    starts.reserve(3);
    for (const Phase phase : {Phase::whole_byte, Phase::high_half, Phase::low_half}) {
        if (phase != Phase::whole_byte || dialect != Dialect::solomon)
            starts.emplace_back(dialect, phase, repeats);
    }
    return starts;
}

Plausibility assess(std::span<const Transaction> transactions, Dialect dialect, int data_lines) {
    // The starts merge at the first change of RS, so a short lead-in is enough to choose among them.
    const std::size_t lead_in = data_lines == 4 ? std::min<std::size_t>(transactions.size(), 40) : 0;
    Plausibility best(Dialect::solomon, Phase::whole_byte);
    if (data_lines == 4) {
        std::vector<Plausibility> starts = every_start(dialect);
        for (Plausibility& start : starts) start.take_all(transactions.first(lead_in));
        best = *std::ranges::max_element(starts, {}, &Plausibility::score);
    }
    best.take_all(transactions.subspan(lead_in));
    return best;
}

}  // namespace lcdscope
