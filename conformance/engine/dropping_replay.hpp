#pragma once

#include "conformance/rules/busy/busy.hpp"

namespace lcdscope {

/// The second replay, of a controller that ignores what comes while it is busy. It follows the first replay's
/// bytes until one is dropped by half; from there on it pairs and times the strobes by itself.
class DroppingReplay {
public:
    /// `busy` knows the controller's times.
    DroppingReplay(const Display& display, const BusyRule& busy, Dialect dialect, Ticks busy_until)
        : display_(display),
          busy_(busy),
          chips_{PerChip{{dialect}, busy_until}, PerChip{{dialect}, busy_until}} {}

    /// Comes ahead of the step that the transaction completes.
    void on_transaction(const Transaction& t) {
        PerChip& chip = chips_[t.chip];
        chip.latest = t;
        if (chip.on_its_own) take(chip, t);
    }
    void on_step(const Step& step);
    const Display& display() const { return display_; }

private:
    struct PerChip {
        Pairing pairing;
        Ticks busy_until = 0;
        bool on_its_own = false;
        Transaction latest;
    };

    void take(PerChip& chip, const Transaction& t);

    Display display_;
    const BusyRule& busy_;
    std::array<PerChip, 2> chips_;
};

}  // namespace lcdscope
