// A score is the best of many readings, and some reading of another bus always earns a little: small numbers
// pass for glyph rows, and a counter runs through every instruction. So the winner has to show something that
// only a display's driver sends.

#include <algorithm>
#include <bitset>
#include <set>

#include "conformance/detect/search.hpp"
#include "conformance/replay/assembler.hpp"
#include "conformance/replay/pauses.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {
namespace {

using Traffic = std::span<const Transaction>;

/// Every datasheet asks for more than this after the first wake-up.
constexpr Duration wake_up_wait = std::chrono::milliseconds{1};
/// Bits for each instruction of a start-up; a counter's earn less, and so do random bytes.
constexpr Bits start_up_rate = 1.5F;
constexpr Bits least_start_up = 18;
/// A word earns this, at so many bits for each pair of characters. Bytes that are merely printable do not.
constexpr Bits least_text = 8;
constexpr Bits text_rate = 0.75F;
/// Test patterns count through the characters, but only a counter goes on through the control codes.
constexpr Bits counted_control_cost = 16;
constexpr std::size_t glyph_rows = 8;
constexpr std::uint8_t first_character = 0x20;

/// The wake-ups, with a wait among them and no text between.
bool has_wake_ups(Traffic traffic, const Timebase& timebase) {
    // Those that go out as whole bytes have another nibble after each.
    constexpr std::size_t reach = 6;
    for (std::size_t i = 0; i < traffic.size(); ++i) {
        const bool after_silence =
            i == 0 || traffic[i - 1].partial ||
            timebase.duration(traffic[i].latch - traffic[i - 1].latch) >= pauses::silence;
        if (!after_silence || instruction_nibble(traffic[i]) != start_nibble::wake_up) continue;
        // A timer's strobe goes on and on.
        const Traffic run =
            traffic.subspan(i, std::min<std::size_t>(traffic.size() - i, Sampler::most_repeats + 1));
        if (std::ranges::count(run, traffic[i].data, &Transaction::data) > Sampler::most_repeats) continue;
        WakeUps wake_ups(Dialect::hitachi);
        for (const Transaction& t : traffic.subspan(i, std::min(traffic.size() - i, reach))) {
            wake_ups.take(t, whole_bytes);
            if (t.rs || (wake_ups.latest() && t.data != traffic[i].data)) break;
            if (wake_ups.latest() && wake_ups.attempted() &&
                timebase.duration(t.latch - traffic[i].latch) >= wake_up_wait)
                return true;
        }
    }
    return false;
}

/// A run of instructions that opens the traffic or follows a silence, and reads as a start-up. Text vouches
/// for a short one.
bool has_start_up(Traffic traffic, const Timebase& timebase, int data_lines, bool with_text) {
    // An SSD1311's, whose parameters are data, in halves.
    constexpr std::size_t longest = 80;
    constexpr std::size_t most_tried = 32;
    std::size_t tried = 0;
    for (std::size_t i = 0; i < traffic.size() && tried < most_tried; ++i) {
        if (i > 0 && timebase.duration(traffic[i].latch - traffic[i - 1].latch) < pauses::silence) continue;
        ++tried;
        std::vector<Transaction> run;
        for (std::size_t j = i, data = 0; j < traffic.size() && run.size() < longest; ++j) {
            data = traffic[j].rs ? data + 1 : 0;
            if (data > (data_lines == 4 ? 2U : 1U)) break;
            if (!traffic[j].read) run.push_back(traffic[j]);
        }
        const Plausibility p = assess(run, Dialect::winstar, data_lines);
        // Exactly this much is what is left of a start-up that nonsense followed.
        const bool sets_up = p.structure() > Plausibility::initialised || (with_text && p.starts_display());
        if (sets_up &&
            p.structure() >= std::max(least_start_up, start_up_rate * static_cast<Bits>(p.events())))
            return true;
    }
    return false;
}

/// Whether nearly every strobe is a write that follows the one before sooner than any controller could take
/// it.
bool is_hasty(Traffic traffic, const Timebase& timebase) {
    const Ticks wait = timebase.ticks(std::chrono::microseconds{10});
    std::size_t waits = 0;
    for (std::size_t i = 1; i < traffic.size(); ++i)
        waits += traffic[i].read || traffic[i].latch - traffic[i - 1].latch >= wait ? 1 : 0;
    return waits * 4 < traffic.size();
}

/// Tallies what a driver sends once its display is running.
class Witness final : private OperationSink {
public:
    Witness(Traffic traffic, Dialect dialect, int data_lines) {
        Assembler assembler(dialect, data_lines, *this);
        for (const Transaction& t : traffic) assembler.take(t);
        assembler.settle();
    }

    bool shows_text() const {
        return text_ >= std::max(least_text, text_rate * static_cast<Bits>(pairs_.size()));
    }
    bool shows_glyph() const { return glyphs_ > 0 && text_ > -least_text; }
    /// Whether two in three of the different instructions are everyday ones.
    bool is_orderly() const { return 3 * everyday_.count() >= 2 * instructions_.count(); }

private:
    void on_paired(const Transaction& /*transaction*/, const Pairing& /*before*/,
                   const std::optional<Operation>& op) override {
        if (!op || op->is_read() || op->known != 0xFF) return;
        op->access == Access::instruction ? on_instruction(op->value) : on_data(op->value);
    }

    void on_data(std::uint8_t code) {
        if (opcode::of(last_instruction_) == opcode::set_cgram_address && code < first_character) {
            glyphs_ += ++rows_ == glyph_rows && last_instruction_ % glyph_rows == 0 ? 1 : 0;
            return;
        }
        if (pairs_.insert(previous_ << 8 | code).second) {
            const TextBits bits = text_bits(previous_, code);
            const bool counter =
                code == previous_ + 1 && code >= 2 * glyph_rows && (code & 0x7F) < first_character;
            text_ += counter ? -counted_control_cost : std::max(bits.as_words, bits.as_symbols);
        }
        previous_ = code;
    }

    void on_instruction(std::uint8_t code) {
        // Any cell of DDRAM is above this, and any odd argument below.
        constexpr Bits everyday_bits = -2.5F;
        instructions_.set(code);
        everyday_[code] = instruction_bits(code) > everyday_bits && opcode::of(code) != opcode::function_set;
        last_instruction_ = code;
        previous_ = 0;
        rows_ = 0;
    }

    Bits text_ = 0;
    std::set<unsigned> pairs_;
    std::bitset<256> instructions_;
    std::bitset<256> everyday_;
    int glyphs_ = 0;
    std::uint8_t last_instruction_ = 0;
    std::uint8_t previous_ = 0;
    std::size_t rows_ = 0;
};

}  // namespace

bool wakes_a_display(const Setup& setup, const Excerpt& excerpt) {
    return has_wake_ups(sample_of(setup, excerpt).transactions, excerpt.timebase);
}

bool shows_a_display(const Fit& fit, const Excerpt& excerpt) {
    // A reset of the MCU cuts one frame, and the capture's two ends one each.
    constexpr int most_cut_frames = 2;
    const Setup& setup = fit.meant.value_or(fit.setup);
    const int data_lines = bus_info(setup.bus).data_lines;
    const Sampler sampler = sample_of(setup, excerpt);
    const Traffic traffic = sampler.transactions;

    const Witness witness(traffic, fit.family, data_lines);
    const bool text = witness.shows_text();
    if (sampler.malformed > most_cut_frames && !text) return false;
    if (has_wake_ups(traffic, excerpt.timebase)) return true;
    // Guessed bits can spell a start-up, or text, but hardly both.
    const bool start_up = has_start_up(traffic, excerpt.timebase, data_lines, text);
    if (!setup.missing.empty()) return start_up && text;
    if (start_up) return true;
    // Some order of eight lines makes letters of any bytes, and a driver in mid-traffic hardly lacks every
    // wait.
    constexpr Bits wide_text_rate = 1.75F;
    const bool lucky = data_lines == 8 && fit.luck > 0 &&
                       fit.score < fit.luck + wide_text_rate * static_cast<Bits>(fit.events);
    const bool hasty = data_lines > 0 && is_hasty(traffic, excerpt.timebase) && !fit.earns(Fit::fluent_rate);
    return (text || witness.shows_glyph()) && witness.is_orderly() && !lucky && !hasty;
}

}  // namespace lcdscope
