// protocol.nibble-sync. A sign of trouble opens a review of the recent strobes, which waits for some more.
// Halves that differ in RS or R/W, and data in 8-bit mode, are proof. Odd gaps are only a hint, since an
// interrupt makes them too, and count if the text also reads far better paired the other way.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "captures/support/text.hpp"
#include "conformance/detect/slip.hpp"
#include "conformance/replay/pauses.hpp"
#include "conformance/replay/proofs.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t strobes_kept = 192;
constexpr std::size_t strobes_awaited = 96;
constexpr Bits convincing_gain = 24;
/// A half byte that waits this long, and so many times longer than any before, was abandoned. One that is
/// merely overdue lets a smaller gain convince.
constexpr Ticks abandoned_ratio = 15;
constexpr Ticks overdue_ratio = 3;
constexpr Duration abandoned_after = std::chrono::milliseconds{2};

class NibbleSyncRule final : public Rule {
public:
    using Rule::Rule;

    void on_incident(const Incident& incident, Ledger& ledger) override {
        if (incident.kind == Incident::Kind::reset || incident.kind == Incident::Kind::power_on)
            restart(0, incident.from, ledger);
    }

    void on_segment(const Segment& segment, Ledger& ledger) override {
        if (segment.kind == Segment::Kind::chatter) restart(0, segment.from, ledger);
    }

    void on_transaction(const Transaction& t, const Pairing& before, Ledger& ledger) override {
        if (follows_whole_wake_ups(t, before)) return raise_whole_wake_ups(t, ledger);
        if (const std::size_t length = restart_length(t, before)) return restart(length, t.latch, ledger);
        if (slipped_) return follow_slip(t, before, ledger);
        if (!review_at_ && (t.partial || before.phase == Phase::whole_byte)) return on_whole_byte(t, ledger);
        if (window_.empty() && before.phase == Phase::low_half) return;
        window_.push_back(t);
        if (before.mismatches(t) && !proof_)
            open_review(true, "RS or R/W differs between the halves of a byte");
        if (before.phase == Phase::whole_byte && t.rs && !proof_)
            open_review(true, "data then arrives in 8-bit mode");
        if (!review_at_ && before.phase == Phase::high_half && window_.size() >= 3) learn_rhythm();
        if (review_at_ && window_.size() >= *review_at_) close_review(Half::none, ledger);
        if (!review_at_ && window_.size() >= 2 * strobes_kept)
            window_.erase(window_.begin(), window_.begin() + strobes_kept);
    }

    void conclude(const Ending& ending, Ledger& ledger) const override {
        std::optional<Ticks> since = slipped_;
        if (!since && !window_.empty()) {
            const Ticks waited = ending.time - window_.back().latch;
            const bool half = window_.size() % 2 == 1 && !ending.truncated;
            Half left = half ? Half::waiting : Half::none;
            if (half && bytes_ >= 4 && waited / overdue_ratio > longest_within_) left = Half::overdue;
            if (left == Half::overdue && waited / abandoned_ratio > longest_within_ &&
                waited >= subject_.timebase().ticks(abandoned_after))
                left = Half::abandoned;
            if (review_at_ || half) since = review(window_, left, ledger);
        }
        if (since) question_phase({*since, max_ticks}, ledger);
    }

private:
    enum Variant : std::uint8_t { lone_strobe, eight_bit_mode, whole_wake_ups };

    void question_phase(Span span, Ledger& ledger) const {
        ledger.question("protocol.nibble-sync", Premise::phase, span, slipped_ ? variant_ : lone_strobe);
    }

    /// What the end of the capture leaves.
    enum class Half : std::uint8_t { none, waiting, overdue, abandoned };

    /// Whether `t` is the 0 of a 0x20 that follows 0x30, each sent as two nibbles. The 2 has switched to four
    /// bits, so the 0 begins a byte.
    bool follows_whole_wake_ups(const Transaction& t, const Pairing& before) {
        const bool quick = t.latch - last_latch_ < std::exchange(last_gap_, t.latch - last_latch_) / 2;
        last_latch_ = t.latch;
        const bool just_switched = std::exchange(was_whole_, before.phase == Phase::whole_byte);
        return wake_ups_.sent_as_bytes() && !t.read && quick && just_switched &&
               before.phase == Phase::high_half && before.zeros == 0;
    }

    [[gnu::cold]] void raise_whole_wake_ups(const Transaction& t, Ledger& ledger) {
        slipped_ = t.latch;
        variant_ = whole_wake_ups;
        proofs_ = {};
        window_.clear();
        review_at_ = proof_ = std::nullopt;
        Finding* const finding = ledger.raise("protocol.nibble-sync", t.latch, variant_);
        if (finding == nullptr) return;
        finding->from = t.start;
        finding->message = "the wake-ups are sent as whole bytes, so the nibbles lose their pairing{times}";
        finding->detail =
            "the 2 of 0x20 switches to four bits, so its 0, the strobe here, begins a byte; only a chip that "
            "drops a later strobe while it is busy falls into step again";
        finding->fix = "send the wake-ups 3, 3, 3 and the 2 as single nibbles, with one strobe each";
    }

    /// The number of earlier strobes that `t` makes into a sequence that restores the pairing, if it does.
    std::size_t restart_length(const Transaction& t, const Pairing& before) const {
        if (const int strobes = wake_ups_.restoring_strobes()) return strobes - 1;
        // Some drivers go through 8-bit mode with a whole Function Set, and come straight back.
        const bool comes_back = instruction_nibble(t) == start_nibble::four_bits && !t.partial &&
                                before.phase == Phase::whole_byte && !window_.empty() && !proof_;
        return comes_back ? 2 : 0;
    }

    /// A half byte that an initialisation cuts off is no fault: that is what the initialisation is for. The
    /// text before it may show a slip all the same.
    [[gnu::cold]] void restart(std::size_t strobes_in, Ticks time, Ledger& ledger) {
        window_.resize(window_.size() - std::min(window_.size(), strobes_in));
        if (proof_ && *proof_ >= window_.size()) proof_.reset();
        const bool half = window_.size() % 2 == 1;
        const std::optional<Transaction> waiting = half ? std::optional(window_.back()) : std::nullopt;
        if (half || (review_at_ && !window_.empty())) close_review(half ? Half::waiting : Half::none, ledger);
        if (slipped_) question_phase({*slipped_, time}, ledger);
        if (!slipped_ && waiting) note_half_byte(*waiting, time, ledger);
        window_.clear();
        slipped_ = std::nullopt;
        review_at_ = proof_ = std::nullopt;
    }

    static void note_half_byte(const Transaction& half, Ticks until, Ledger& ledger) {
        ledger.question("capture.partial-strobe", {}, {half.start, until}, variants::half_byte);
        if (Finding* finding = ledger.raise("capture.partial-strobe", half.latch, variants::half_byte)) {
            finding->from = half.start;
            finding->message = "half a byte is left waiting before an initialisation{times}";
            finding->detail = "a reset of the MCU does that; not judged";
        }
    }

    [[gnu::cold]] void on_whole_byte(const Transaction& t, Ledger& ledger) {
        if (t.partial) return restart(0, t.latch, ledger);
        if (!window_.empty()) {
            // Only a Function Set leads here from 4-bit mode; if no wake-up follows, it was a torn byte.
            window_.push_back(t);
            return open_review(false, "a torn byte switches the controller to 8-bit mode");
        }
        if (!t.rs || t.read) return;
        slipped_ = t.latch;
        variant_ = eight_bit_mode;
        if (Finding* finding = ledger.raise("protocol.nibble-sync", t.latch, variant_)) {
            finding->from = t.start;
            finding->message = "the controller takes each nibble for a whole byte";
            finding->detail = "data arrives on four lines while it is in 8-bit mode";
            finding->fix = "send the nibble 2 on its own after the wake-ups, and keep DL=0 in Function Set";
        }
    }

    /// Looks at the byte that ended before the newest strobe.
    void learn_rhythm() {
        const std::size_t high = window_.size() - 3;
        if (window_[high].read) return;
        const Bits beat = rhythm_bits(window_, high);
        const Ticks within = window_[high + 1].latch - window_[high].latch;
        off_beat_ = beat < 0 ? off_beat_ + 1 : 0;
        if ((off_beat_ >= 3 && trust_ > 0.2F) || (beat < -1 && within / 8 > longest_within_ && bytes_ >= 2)) {
            return open_review(false, "the gaps between strobes change their rhythm");
        }
        constexpr int bytes_averaged = 32;
        const float weight =
            bytes_ < bytes_averaged ? 1 / static_cast<float>(++bytes_) : 1.0F / bytes_averaged;
        if (beat >= 0 || off_beat_ > 3) trust_ += (std::clamp<Bits>(beat, 0, 1) - trust_) * weight;
        if (beat >= 0) longest_within_ = std::max(within, longest_within_ - longest_within_ / 16);
    }

    void open_review(bool proof, const char* evidence) {
        if (proof) proof_ = window_.size() - 1;
        review_at_ = window_.size() + strobes_awaited;
        evidence_ = evidence;
    }

    [[gnu::cold]] void close_review(Half left, Ledger& ledger) {
        slipped_ = review(window_, left, ledger);
        variant_ = lone_strobe;
        // What has been cleared is not looked at again, bar a few bytes for context.
        const std::size_t cleared =
            slipped_ ? window_.size()
                     : (window_.size() - std::min<std::size_t>(window_.size(), 8)) & ~std::size_t{1};
        window_.erase(window_.begin(), window_.begin() + static_cast<std::ptrdiff_t>(cleared));
        review_at_ = proof_ = std::nullopt;
        off_beat_ = 0;
        proofs_ = {};
    }

    /// Raises the finding if there was a slip, and returns its time.
    [[gnu::cold]] std::optional<Ticks> review(std::span<const Transaction> nibbles, Half left,
                                              Ledger& ledger) const {
        const bool half_left = left != Half::none;
        // No silence falls inside a byte, so a last strobe that follows one is the odd one.
        if (half_left && !review_at_ && last_gap_ >= subject_.timebase().ticks(pauses::silence) &&
            nibbles.back().latch == last_latch_)
            nibbles = nibbles.last(1);
        const Slip slip = find_slip(nibbles, trust_, proof_.value_or(nibbles.size()));
        const Bits text_gain = slip.gain - slip.rhythm;
        const bool borne_out = half_left || (slip.rhythm >= 3 && text_gain >= convincing_gain / 2) ||
                               text_gain >= 3 * convincing_gain;
        const bool shown = slip.gain >= (left == Half::overdue ? convincing_gain / 3 : convincing_gain) &&
                           slip.sense > 0 && borne_out;
        if (!proof_ && left != Half::abandoned && !shown) return std::nullopt;
        const Transaction& strobe = nibbles[slip.strobe];
        if (Finding* finding = ledger.raise("protocol.nibble-sync", strobe.latch)) {
            std::vector<std::string> evidence;
            if (review_at_) evidence.emplace_back(evidence_);
            if (half_left) evidence.emplace_back("half a byte is left waiting");
            finding->from = strobe.start;
            finding->message = "the nibbles lose their pairing{times}";
            finding->detail = fmt::format("the strobe here (nibble {:X}) has no partner: {}",
                                          strobe.data >> 4, listed(evidence));
            if (!slip.meant.empty()) finding->detail += fmt::format("; \"{}\" was meant", meant_text(slip));
        }
        return nibbles[slip.strobe & ~std::size_t{1}].latch;
    }

    std::string meant_text(const Slip& slip) const {
        std::string text;
        for (const Byte code : slip.meant) {
            const char32_t character = code && *code >= ' ' ? rom_character(controller_.rom, *code) : 0;
            text += !code ? "\", \"" : character != 0 ? to_utf8(character) : fmt::format("\\x{:02X}", *code);
        }
        return text;
    }

    /// A second slip restores the pairing: RS and R/W then change between bytes again.
    [[gnu::cold]] void follow_slip(const Transaction& t, const Pairing& before, Ledger& ledger) {
        if (!proofs_.take(t, before)) return;
        question_phase({*slipped_, t.latch}, ledger);
        slipped_.reset();
        window_.assign(1, t);
    }

    /// Recent strobes, starting with a high half.
    std::vector<Transaction> window_;
    std::optional<std::size_t> review_at_;
    std::optional<std::size_t> proof_;
    const char* evidence_ = "";
    std::optional<Ticks> slipped_;
    Variant variant_ = lone_strobe;
    PhaseProofs proofs_;

    /// How the strobe before this one came.
    Ticks last_latch_ = -max_ticks;
    Ticks last_gap_ = 0;
    bool was_whole_ = false;

    int bytes_ = 0;
    int off_beat_ = 0;
    float trust_ = 0;
    Ticks longest_within_ = 0;
};

}  // namespace

std::unique_ptr<Rule> make_nibble_sync_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    if (context.subject.bus().data_lines != 4) return nullptr;
    return std::make_unique<NibbleSyncRule>(context);
}

}  // namespace lcdscope
