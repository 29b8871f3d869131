#pragma once

#include "conformance/rules/capture/unproven.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

/// capture.undersampled, from pulses that last one sample. It concludes after the rules on the traffic, since
/// a lost strobe shows in what they have found.
class SamplingRule final : public Rule {
public:
    explicit SamplingRule(const Context& context);

    /// Needs every one that lasts a sample or less. The others may be merely counted in Ending::routines.
    void on_measurement(const Measurement& m);
    void on_transaction(const Transaction& t, const Pairing& before, Ledger& ledger) override;
    void on_segment(const Segment& segment, Ledger& ledger) override;
    void conclude(const Ending& ending, Ledger& ledger) const override;

private:
    struct Pulses {
        std::uint64_t count = 0;
        Occurrences singles;
        Measurement first_single;
    };

    void keep(const std::optional<Unproven::Stretch>& stretch);
    bool find_lost_pulses(const Ending& ending, Ledger& ledger) const;
    void find_lone_samples(const Ending& ending, Ledger& ledger) const;
    std::uint64_t count_of(Quantity quantity, const Ending& ending) const;
    Finding& raise(Quantity quantity, Ledger& ledger) const;
    Duration shortest_legal(Quantity quantity) const;

    Ticks one_sample_;
    std::array<Pulses, quantity_count> pulses_;
    /// Around the strobes that last one sample.
    Unproven unproven_;
    std::vector<Span> stretches_;
};

/// Finds the lost strobes that SamplingRule has not, and so concludes after it. Null where none can be lost.
std::unique_ptr<Rule> make_unstrobed_rule(const Rule::Context& context, Ledger& ledger);

}  // namespace lcdscope
