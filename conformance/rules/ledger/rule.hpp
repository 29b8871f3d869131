#pragma once

#include <algorithm>
#include <bitset>
#include <memory>

#include "conformance/controllers/family.hpp"
#include "conformance/controllers/screen.hpp"
#include "conformance/controllers/step.hpp"
#include "conformance/replay/address_usage.hpp"
#include "conformance/replay/segmenter.hpp"
#include "conformance/rules/ledger/ledger.hpp"
#include "decoder/protocol/pairing.hpp"
#include "decoder/protocol/sink.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {

/// What does not change while a capture is checked.
struct Subject {
    std::shared_ptr<const Profile> profile;
    const TimingTable* timing = nullptr;
    Header header;
    Setup setup;
    Ticks start = 0;
    /// The backpack that the driver was written for, if it is not the one in `setup`.
    std::optional<Setup> meant;
    /// Other displays on the same wires, and the flags that pick each.
    std::vector<std::pair<std::string, std::string>> others;
    /// Whether the user has said which lines are inverted, and that there is a second E.
    bool inversion_given = false;
    bool second_chip_given = false;
    /// What the channels' names say the pins are.
    PinMap named;
    /// By Quantity: intervals between edges that the caller has made up.
    std::bitset<quantity_count> unmeasured;

    const Timebase& timebase() const { return header.timebase; }
    const BusInfo& bus() const { return bus_info(setup.bus); }
    const FamilyInfo& family() const { return family_info(profile->chip.family); }
    Dialect dialect() const { return dialect_of(profile->chip.family); }
    /// The limit that binds on this bus: the display's, or on a backpack's own lines the expander's.
    std::optional<Limit> limit(Quantity quantity) const;
    /// The longest time that rounds to so many samples; less than any time in an exact trace.
    Ticks samples(int count) const;
    /// "154.6 µs".
    std::string between(Ticks from, Ticks to) const { return to_string(interval_of(to - from, timebase())); }
};

/// How things stand where the capture ends.
struct Ending {
    Ticks time = 0;
    /// How the file is cut off, if it is.
    const std::optional<std::string>& truncated;
    const Display& display;
    const Screen& screen;
    const std::vector<Writers>& writers;
    const AddressUsage& usage;
    const Routines& routines;
    /// The reading that was chosen, then each that fits about as well and shows another screen.
    std::vector<std::string> readings;
};

/// Variants of a finding that more than one rule knows.
namespace variants {
/// Of capture.partial-strobe.
inline constexpr int half_byte = 1;
}  // namespace variants

/// Watches the traffic for one group of faults, and writes what it finds to the ledger. A rule of a chip
/// hears that chip's traffic, and a rule of the bus all of it.
class Rule {
public:
    /// `controller` and `wake_ups` are always as the latest strobe left them; the first chip's, for a rule of
    /// the bus.
    struct Context {
        const Subject& subject;
        const Controller& controller;
        const WakeUps& wake_ups;
        int chip;
    };

    explicit Rule(const Context& context)
        : subject_(context.subject),
          controller_(context.controller),
          wake_ups_(context.wake_ups),
          chip_(context.chip) {}
    virtual ~Rule() = default;

    /// Comes ahead of all that is decoded from them.
    virtual void on_edges(std::span<const Edge> /*edges*/) {}
    /// Comes ahead of the step that the transaction completes.
    virtual void on_transaction(const Transaction& /*transaction*/, const Pairing& /*before*/,
                                Ledger& /*ledger*/) {
        wants_transactions_ = false;
    }
    virtual void on_step(const Step& /*step*/, Ledger& /*ledger*/) { wants_steps_ = false; }
    virtual void on_incident(const Incident& /*incident*/, Ledger& /*ledger*/) {}
    virtual void on_segment(const Segment& /*segment*/, Ledger& /*ledger*/) {}
    /// Comes before conclude(), for work that the rule has put off.
    virtual void catch_up() {}
    /// Raises what only the end can show. `ledger` is a copy, so that a live capture can go on afterwards.
    virtual void conclude(const Ending& /*ending*/, Ledger& /*ledger*/) const {}

    /// False once the rule has shown that it does nothing with them, which saves a call for each.
    bool wants_transactions() const { return wants_transactions_; }
    bool wants_steps() const { return wants_steps_; }

protected:
    const Subject& subject_;
    const Controller& controller_;
    const WakeUps& wake_ups_;
    int chip_;
    bool wants_transactions_ = true;
    bool wants_steps_ = true;
};

/// Whether the capture shows no cell of it.
inline bool is_unknown(const Screen& screen) {
    return std::ranges::none_of(screen.cells, [](const Cell& cell) { return cell.code.has_value(); });
}

/// "data 'A'", "Clear Display".
std::string operation_name(const Step& step);
/// Rounded up to two digits, for advice: "2.2 ms".
std::string rounded_up(Duration duration);
/// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& items);

}  // namespace lcdscope
