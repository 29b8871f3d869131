#pragma once

#include "conformance/rules/ledger/rule.hpp"
#include "decoder/signal/spikes.hpp"

namespace lcdscope {

/// The timing.* rules.
class TimingRule final : public Rule {
public:
    TimingRule(const Context& context, Ledger& ledger);

    /// Widens `routine` by what this measurement has shown to be harmless.
    void on_measurement(const Measurement& m, Routine& routine, Ledger& ledger);
    /// Comes before the edges among which they are.
    void on_spikes(std::span<const Spike> spikes);
    /// Whether it would be the first to violate its limit.
    bool is_new_fault(const Measurement& m, const Ledger& ledger) const;
    void conclude(const Ending& ending, Ledger& ledger) const override;

private:
    struct Check {
        RuleId rule;
        Ledger::Watch watch;
    };

    const std::optional<Check>& check_of(Quantity quantity) const {
        return checks_[static_cast<std::size_t>(quantity)];
    }
    bool is_blurred(const Measurement& m, const Ledger& ledger) const;
    void report(const Check& check, const Measurement& m, Outcome outcome, Ledger& ledger) const;
    void describe(Entry& entry, const Measurement& m, Outcome outcome, Ledger& ledger) const;
    void doubt_setup(const Measurement& hold, Ledger& ledger) const;
    Outcome check_read_window(const Measurement& m, Ledger& ledger) const;

    /// The driver's side of the read delay: its strobe must last until the data can be there.
    std::optional<Ledger::Watch> read_window_;
    std::array<std::optional<Check>, quantity_count> checks_;
    Ticks one_sample_;
    /// The latest, in order of time.
    std::vector<Spike> double_edges_;
};

}  // namespace lcdscope
