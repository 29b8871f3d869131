#pragma once

#include <memory>

#include "conformance/controllers/screen.hpp"
#include "conformance/controllers/step.hpp"
#include "conformance/rules/ledger.hpp"
#include "decoder/protocol/pairing.hpp"
#include "decoder/protocol/sink.hpp"

namespace lcdscope {

/// What does not change while a capture is checked.
struct Subject {
    std::shared_ptr<const Profile> profile;
    const TimingTable* timing = nullptr;
    Header header;
    Setup setup;
    Ticks start = 0;

    const Timebase& timebase() const { return header.timebase; }
    const BusInfo& bus() const { return bus_info(setup.bus); }
    Dialect dialect() const { return dialect_of(profile->chip.family); }
    /// "154.6 µs".
    std::string between(Ticks from, Ticks to) const { return to_string(interval_of(to - from, timebase())); }
};

/// How things stand where the capture ends.
struct Ending {
    Ticks time = 0;
    bool truncated = false;
};

/// Watches one controller's traffic for one group of faults.
class Rule {
public:
    /// `controller` is its state, always as the latest step left it.
    struct Context {
        const Subject& subject;
        const Controller& controller;
        int chip;
    };

    explicit Rule(const Context& context)
        : subject_(context.subject), controller_(context.controller), chip_(context.chip) {}
    virtual ~Rule() = default;

    /// Comes ahead of the step that the transaction completes.
    virtual void on_transaction(const Transaction& /*transaction*/, const Pairing& /*before*/,
                                Ledger& /*ledger*/) {
        wants_transactions_ = false;
    }
    virtual void on_step(const Step& /*step*/, Ledger& /*ledger*/) { wants_steps_ = false; }
    virtual void on_incident(const Incident& /*incident*/, Ledger& /*ledger*/) {}
    /// Raises what only the end can show. `ledger` is a copy, so that a live capture can go on afterwards.
    virtual void conclude(const Ending& /*ending*/, Ledger& /*ledger*/) const {}

    /// False once the rule has shown that it does nothing with them, which saves a call for each.
    bool wants_transactions() const { return wants_transactions_; }
    bool wants_steps() const { return wants_steps_; }

protected:
    const Subject& subject_;
    const Controller& controller_;
    int chip_;
    bool wants_transactions_ = true;
    bool wants_steps_ = true;
};

/// Every rule that applies to this bus and module. Their limits are put under watch in `ledger`.
std::vector<std::unique_ptr<Rule>> make_rules(const Rule::Context& context, Ledger& ledger);

/// Whether the step wrote a character that the capture shows for certain.
inline bool writes_text(const Step& step) {
    return step.effect.instruction == Instruction::write_data && step.effect.ram == Ram::ddram &&
           step.operation.known == 0xFF && !step.operation.uncertain;
}

/// "data 'A'", "Clear Display".
std::string operation_name(const Step& step);
/// Rounded up to two digits, for advice: "2.2 ms".
std::string rounded_up(Duration duration);
/// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& items);

}  // namespace lcdscope
