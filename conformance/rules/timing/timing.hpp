#pragma once

#include "conformance/rules/ledger/rule.hpp"
#include "decoder/signal/spikes.hpp"

namespace lcdscope {

/// The timing.* rules, and capture.undersampled, which the same measurements show.
class TimingRule final : public Rule {
public:
    TimingRule(const Context& context, Ledger& ledger);

    /// Widens `routine` by what this measurement has shown to be harmless.
    void on_measurement(const Measurement& m, Routine& routine, Ledger& ledger);
    /// Comes before the edges among which they are.
    void on_spikes(std::span<const Spike> spikes);
    void on_incident(const Incident& incident, Ledger& ledger) override;
    void conclude(const Ending& ending, Ledger& ledger) const override;

private:
    struct Check {
        std::optional<Ledger::Watch> watch;
        int variant = 0;
        /// Findings already raised, by Outcome, so that a fault on every strobe costs one increment.
        std::array<Finding*, 3> raised{};
        std::size_t sealed = 0;  ///< Ledger::sealed() when they were raised.
        std::uint64_t count = 0;
        std::uint64_t single_samples = 0;
        std::vector<Measurement> singles;
    };

    bool is_blurred(const Measurement& m, const Check& check, const Ledger& ledger) const;
    void check_sampling(const Ending& ending, Ledger& ledger) const;
    void report(Check& check, const Measurement& m, Outcome outcome, Ledger& ledger) const;

    void doubt_setup(const Measurement& hold, Ledger& ledger) const;
    Outcome check_read_window(const Measurement& m, Ledger& ledger) const;

    /// The driver's side of the read delay: its strobe must last until the data can be there.
    std::optional<Ledger::Watch> read_window_;
    std::array<Check, quantity_count> checks_;
    Ticks one_sample_;
    /// The latest, in order of time.
    std::vector<Spike> double_edges_;
};

/// Finds the lost strobes that TimingRule has not, and so concludes after it. Null where none can be lost.
std::unique_ptr<Rule> make_unstrobed_rule(const Rule::Context& context, Ledger& ledger);

}  // namespace lcdscope
