// What is in doubt about the way that the capture was read.

#include <fmt/format.h>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class ReadingRule final : public Rule {
public:
    using Rule::Rule;

    void conclude(const Ending& ending, Ledger& ledger) const override {
        if (ending.readings.size() > 1) raise_ambiguity(ending.readings, ledger);
        raise_if_rs_and_e_crossed(ledger);
        if (ending.truncated) raise_truncation(ending, ledger);
        if (subject_.header.origin == Origin::untimed_packets) {
            Finding* const finding = ledger.raise("capture.untimed", subject_.start);
            finding->message = "the log has no times, so no wait was judged";
            finding->detail = "its bytes are replayed in order, and every time in this report is made up";
            ledger.question("capture.untimed", Premise::times);
        }
    }

private:
    void raise_truncation(const Ending& ending, Ledger& ledger) const {
        Finding* const finding = ledger.raise("capture.truncated", ending.time);
        finding->message = "the file is cut off; it was checked as far as it goes";
        finding->detail = *ending.truncated;
        // From a device, what the user meant to record never came.
        const bool live = subject_.header.origin == Origin::device;
        ledger.question("capture.truncated", live ? Premise::screen : Premise::whole,
                        {ending.time, max_ticks});
        if (!live) return;
        finding->message = "the recording ended early; it was checked as far as it goes";
        finding->fix = "record it again";
    }

    void raise_ambiguity(const std::vector<std::string>& readings, Ledger& ledger) const {
        Finding* const finding = ledger.raise("capture.ambiguous", subject_.start);
        finding->message = "the capture can be read in more than one way";
        finding->detail = fmt::format("{} fits about as well as {}", readings[1], readings[0]);
        ledger.question("capture.ambiguous", Premise::pins | Premise::strobes);
    }

    /// With RS and E crossed the display gets nothing that could be replayed, so the reading is the mended
    /// one.
    void raise_if_rs_and_e_crossed(Ledger& ledger) const {
        const PinMap& named = subject_.named;
        const PinMap& found = subject_.setup.pins;
        if (!found.has(Pin::e) || found.bit(Pin::e) != named.bit(Pin::rs) ||
            found.bit(Pin::rs) != named.bit(Pin::e))
            return;
        if (Finding* finding = ledger.raise("wiring.swapped", subject_.start, 1)) {
            finding->message = "RS and E are crossed";
            finding->detail =
                "each one's signal is on the channel named after the other; the screen is shown as if mended";
        }
        ledger.question("wiring.swapped", Premise::screen, whole_capture, 1);
    }
};

}  // namespace

std::unique_ptr<Rule> make_reading_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<ReadingRule>(context);
}

}  // namespace lcdscope
