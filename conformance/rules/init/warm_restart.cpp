// init.warm-restart. When only the MCU resets, a controller on four lines is left in 8-bit mode, between two
// bytes, or holding any half byte. The capture's first initialisation is replayed from each of those states.

#include <fmt/format.h>

#include <algorithm>

#include "conformance/replay/dropping.hpp"
#include "conformance/replay/pauses.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class WarmRestartRule final : public Rule {
public:
    explicit WarmRestartRule(const Context& context) : Rule(context) {
        const Dialect dialect = subject_.dialect();
        replays_.push_back({{pairing_after_reset(dialect, 4)}});
        replays_.push_back({{{dialect, Phase::high_half}}});
        for (unsigned nibble = 0; nibble < 16; ++nibble) {
            Pairing pairing{dialect, Phase::low_half};
            pairing.high = {.data = static_cast<std::uint8_t>(nibble << 4), .known = 0xF0};
            replays_.push_back({{pairing}});
        }
    }

    void on_incident(const Incident& incident, Ledger& /*ledger*/) override {
        if (incident.kind == Incident::Kind::reset) replays_.clear();
        if (incident.kind == Incident::Kind::power_on && incident.to >= subject_.start) powered_ = true;
    }

    void on_transaction(const Transaction& t, const Pairing& /*before*/, Ledger& ledger) override {
        wants_transactions_ = !replays_.empty();
        // Floating pins strobe at random, but a wake-up may be the strobe that ends their floating.
        if (replays_.empty() || (t.partial && !wake_ups_.latest())) return;
        if (t.rs && !t.read && replays_[0].function_set) {
            if (cleared_) judge(ledger);
            if (cleared_ || follows_function_set(subject_.dialect())) return replays_.clear();
        }
        if (!first_) {
            const bool whole =
                powered_ || t.latch - subject_.start >= subject_.timebase().ticks(pauses::silence);
            if (!whole || t.rs) return replays_.clear();
            first_ = t.latch;
        }
        last_ = t.latch;
        for (Replay& replay : replays_) {
            const auto [op, dropped] = replay.chip.take(t);
            if (!op || op->access != Access::instruction || op->known != 0xFF) continue;
            if (op->value == opcode::clear_display) replay.lost_clear = dropped;
            if (!dropped && opcode::is_slow(op->value))
                replay.chip.busy_until = op->latch + surely_busy(op->value);
            if (opcode::of(op->value) == opcode::function_set) replay.function_set = op->value;
            cleared_ |= op->value == opcode::clear_display && &replay == replays_.data();
        }
        if (t.rs && !replays_[0].function_set) replays_.clear();
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        if (!replays_.empty() && cleared_ && replays_[0].function_set) judge(ledger);
    }

private:
    struct Replay {
        DroppingChip chip;
        Byte function_set;
        /// It was still busy when the latest Clear Display came.
        bool lost_clear = false;
    };

    // Wake-ups that are sent as whole bytes, 0x03 and 0x02, are each a Return Home to a controller in 4-bit
    // mode.
    Ticks surely_busy(std::uint8_t slow) const {
        const Work work = slow == opcode::clear_display ? Work::clear : Work::home;
        const Limit& limit = execution_time(subject_.profile->execution, work).typical;
        return limit.advisory
                   ? 0
                   : subject_.timebase().ticks(limit.value) - std::max<Ticks>(subject_.samples(1), 0);
    }

    bool recovers(const Replay& replay) const {
        return replay.chip.pairing.phase == replays_[0].chip.pairing.phase &&
               replay.function_set == replays_[0].function_set;
    }

    void judge(Ledger& ledger) const {
        // One that fails from cold as well is another rule's business.
        if (replays_[0].chip.pairing.phase != Phase::high_half) return;
        std::vector<std::string> halves;
        for (unsigned nibble = 0; nibble < 16; ++nibble) {
            if (!recovers(replays_[2 + nibble])) halves.push_back(fmt::format("{:X}", nibble));
        }
        std::vector<std::string> states;
        if (!recovers(replays_[1])) states.emplace_back("4-bit mode between two bytes");
        const bool loses_clear = states.empty() && replays_[1].lost_clear && !replays_[0].lost_clear;
        if (loses_clear)
            states.emplace_back(
                "4-bit mode between two bytes, where its wake-ups make a Return Home that is still running "
                "when Clear Display comes");
        if (halves.size() == 16) states.emplace_back("4-bit mode after the first half of any byte");
        if (halves.size() % 16 != 0) states.push_back("4-bit mode after a first half of " + listed(halves));
        // Only RES# brings back a chip that pairs by its pins, and the driver may well pulse it off the
        // record.
        const bool unproven = !follows_function_set(subject_.dialect()) && !subject_.setup.pins.has(Pin::res);
        Finding* const finding =
            states.empty()
                ? nullptr
                : ledger.raise("init.warm-restart", unproven ? Severity::note : Severity::warning, *first_);
        if (finding == nullptr) return;
        finding->to = last_;
        finding->message =
            "the initialisation works after power-on, but not after every reset of the MCU alone";
        finding->detail = "it does not recover from " + fmt::to_string(fmt::join(states, ", nor from "));
        if (unproven) finding->detail += ", unless it pulses RES#, which was not captured";
        finding->source = subject_.profile->init.source;
        if (!subject_.family().warm_restart_fix.empty()) finding->fix = subject_.family().warm_restart_fix;
    }

    /// The first starts from power-on; empty once the rule is done.
    std::vector<Replay> replays_;
    std::optional<Ticks> first_;
    Ticks last_ = 0;
    bool cleared_ = false;
    bool powered_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_warm_restart_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    if (context.subject.bus().data_lines != 4) return nullptr;
    return std::make_unique<WarmRestartRule>(context);
}

}  // namespace lcdscope
