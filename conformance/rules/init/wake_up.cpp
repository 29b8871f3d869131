// init.wait and busy.early-poll. The wake-ups are three strobes of 0011 on DB7-DB4. They are followed strobe
// by strobe, because what the controller makes of them depends on the mode and phase that they find it in.

#include <fmt/format.h>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class WakeUpRule final : public Rule {
public:
    WakeUpRule(const Context& context, Ledger& ledger) : Rule(context) {
        for (const Limit& wait : subject_.profile->init.wake_up_waits) {
            const std::size_t number = waits_.size() + 1;
            waits_.push_back(ledger.watch_wait(fmt::format("wake_up_{}", number),
                                               fmt::format("wake-up {}", number), "init.wait", wait));
        }
    }

    void on_incident(const Incident& incident, Ledger& /*ledger*/) override {
        if (incident.kind != Incident::Kind::power_on) return;
        written_ = false;
        powered_ = true;
    }

    void on_segment(const Segment& segment, Ledger& ledger) override {
        if (segment.kind != Segment::Kind::chatter) return;
        judge(nullptr, ledger);
        run_.clear();
        polls_.clear();
    }

    void on_transaction(const Transaction& t, const Pairing& /*before*/, Ledger& ledger) override {
        if (t.partial && (t.read || !wake_ups_.latest())) return;
        if (t.read) {
            if (!t.rs && t.known != 0 && polls_.size() <= most_kept && (!run_.empty() || !written_))
                note_poll(t);
            return;
        }
        if (wake_ups_.latest()) {
            if (run_.empty()) first_in_capture_ = !written_;
            if (run_.size() < most_kept) run_.push_back(t.latch);
        } else {
            if (!run_.empty()) judge(&t, ledger);
            run_.clear();
            polls_.clear();
        }
        written_ = true;
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override { judge(nullptr, ledger); }

private:
    static constexpr std::size_t most_kept = 12;
    /// A variant of init.sequence that its own rule does not use.
    static constexpr int too_few = 100;

    /// Keeps the last poll before each wake-up.
    void note_poll(const Transaction& t) {
        if (!polls_.empty() && (run_.empty() || polls_.back() > run_.back())) polls_.pop_back();
        polls_.push_back(t.latch);
    }

    /// Of more wake-ups than needed, any unbroken three may do the job: the best are judged.
    std::size_t best_start(const Ledger& ledger) const {
        std::size_t best = 0;
        int fewest = std::numeric_limits<int>::max();
        for (std::size_t start = 0; start + waits_.size() < run_.size(); ++start) {
            int faults = 0;
            for (std::size_t i = 0; i < waits_.size(); ++i) {
                faults += static_cast<int>(ledger.judge(waits_[i], run_[start + i + 1] - run_[start + i]));
            }
            if (faults < fewest) best = start;
            fewest = std::min(fewest, faults);
        }
        return best;
    }

    void judge(const Transaction* next, Ledger& ledger) const {
        if (run_.empty()) return;
        // Only a silence as long as the power-on wait shows that no wake-up came before the capture began.
        const std::optional<Limit>& power_on = power_on_limit(*subject_.profile, *subject_.timing);
        const Duration silence = power_on.value_or(ledger.limit(waits_[0])).value;
        const bool began_late =
            first_in_capture_ && !powered_ && run_[0] - subject_.start < subject_.timebase().ticks(silence);
        const bool four_bits = subject_.bus().data_lines == 4;
        // The internal reset may stand in for all of the wake-ups, but some of them are no use.
        if (run_.size() <= waits_.size()) {
            if (!began_late && four_bits && next != nullptr &&
                instruction_nibble(*next) == start_nibble::four_bits)
                raise_too_few(ledger);
            return;
        }
        // On eight lines Function Set looks like a wake-up, so these may be the sequence less its start.
        if (began_late && !four_bits && run_.size() == waits_.size() + 1) return;
        const std::size_t start = best_start(ledger);
        // Until they are over, it is their own waits that count, and not the execution times.
        const Span all{run_.front(), next != nullptr ? next->latch : run_.back()};
        for (std::size_t i = 0; i < waits_.size(); ++i) {
            if (judge_wait(i, run_[start + i], run_[start + i + 1], ledger) == Outcome::violated)
                ledger.question("init.wait", Premise::readiness, all, static_cast<int>(i));
        }
        judge_polls(run_[start], run_[start + waits_.size()], ledger);
    }

    Outcome judge_wait(std::size_t index, Ticks from, Ticks to, Ledger& ledger) const {
        const Outcome outcome = ledger.observe(waits_[index], from, to);
        Finding* const finding =
            ledger.raise_miss("init.wait", waits_[index], outcome, from, to, static_cast<int>(index));
        if (finding == nullptr) return outcome;
        const std::string which = index == 0   ? "the first wake-up"
                                  : index == 1 ? "the second wake-up"
                                               : "a later wake-up";
        finding->message = fmt::format("the wait after {} {} too short", which,
                                       outcome == Outcome::violated ? "is" : "may be");
        finding->detail = fmt::format("the next came after {}; it needs {}", to_string(*finding->measured),
                                      format_duration(*finding->limit));
        finding->fix = fmt::format("wait more than {} after {}", format_duration(*finding->limit), which);
        return outcome;
    }

    void judge_polls(Ticks first, Ticks last, Ledger& ledger) const {
        // A poll long before the first wake-up may be the tail of the firmware's previous life.
        const Ticks earliest = first - subject_.timebase().ticks(ledger.limit(waits_[0]).value);
        for (const Ticks poll : polls_) {
            if (poll < earliest || poll > last || (poll < first && subject_.bus().backpack)) continue;
            if (Finding* finding = ledger.raise("busy.early-poll", poll)) {
                finding->message = "{n} read{s} of the busy flag before the last wake-up";
                finding->detail = "the flag is not valid yet, and the strobes can upset the nibble phase";
                finding->source = subject_.profile->init.source;
            }
        }
    }

    void raise_too_few(Ledger& ledger) const {
        if (Finding* finding = ledger.raise("init.sequence", run_.back(), too_few)) {
            finding->from = run_.front();
            finding->message = "wake-ups are missing";
            finding->detail =
                fmt::format("the switch to 4 bits comes after {} of the {}", run_.size(), waits_.size() + 1);
            finding->source = subject_.profile->init.source;
            finding->fix = "send the nibbles 3, 3, 3 with their waits, and then 2";
        }
    }

    std::vector<Ledger::Watch> waits_;
    std::vector<Ticks> run_;
    std::vector<Ticks> polls_;
    bool written_ = false;
    bool powered_ = false;
    bool first_in_capture_ = false;
};

}  // namespace

std::unique_ptr<Rule> make_wake_up_rule(const Rule::Context& context, Ledger& ledger) {
    const Initialisation& init = context.subject.profile->init;
    const int lines = context.subject.bus().data_lines;
    if (init.wake_up_waits.empty() || lines == 0 || (lines == 8 && !init.wake_ups_on_eight_lines))
        return nullptr;
    return std::make_unique<WakeUpRule>(context, ledger);
}

}  // namespace lcdscope
