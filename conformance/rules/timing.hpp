#pragma once

#include "conformance/rules/rule.hpp"

namespace lcdscope {

/// The timing.* rules, and capture.undersampled, which the same measurements show.
class TimingRules {
public:
    TimingRules(const Subject& subject, Ledger& ledger);

    void on_measurement(const Measurement& m, Ledger& ledger) {
        Check& check = checks_[static_cast<std::size_t>(m.quantity)];
        if (m.to - m.from <= one_sample_ && check.single_samples++ == 0) check.first_single = m;
        ++check.count;
        if (m.quantity == Quantity::read_pulse && read_window_) check_read_window(m, ledger);
 if (!check.watch) return;
        const Outcome outcome = ledger.observe(*check.watch, m.from, m.to, m.simultaneous);
        if (outcome != Outcome::met) report(check, m, outcome, ledger);
    }

    void conclude(Ledger& ledger) const;

private:
    struct Check {
        std::optional<Ledger::Watch> watch;
        int variant = 0;
        /// Findings already raised, by Outcome, so that a fault on every strobe costs one increment.
        std::array<Finding*, 3> raised{};
        std::uint64_t count = 0;
        std::uint64_t single_samples = 0;
        Measurement first_single;
    };

    void report(Check& check, const Measurement& m, Outcome outcome, Ledger& ledger) const;

    void check_read_window(const Measurement& m, Ledger& ledger) const;

 const Subject& subject_;
 /// The driver's side of the read delay: its strobe must last until the data can be there.
 std::optional<Ledger::Watch> read_window_;
    std::array<Check, quantity_count> checks_;
    Ticks one_sample_;
};

}  // namespace lcdscope
