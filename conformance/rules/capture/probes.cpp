// capture.missing-pin, capture.inverted and capture.other-display: what detection found of the probes.

#include <fmt/format.h>

#include <algorithm>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class ProbesRule final : public Rule {
public:
    using Rule::Rule;

    void conclude(const Ending& ending, Ledger& ledger) const override {
        if (!subject_.setup.missing.empty()) raise_missing(ledger);
        if (subject_.setup.inverted != 0 && !subject_.inversion_given) raise_inverted(ledger);
        note_others(ending, ledger);
    }

private:
    void raise_missing(Ledger& ledger) const {
        const std::vector<Pin>& missing = subject_.setup.missing;
        std::vector<std::string> names;
        for (const Pin pin : missing) names.push_back(pin_title(pin));
        Finding* const finding = ledger.raise("capture.missing-pin", subject_.start);
        finding->message = fmt::format("{} {} missing: no channel has {}", listed(names),
                                       names.size() == 1 ? "is" : "are", names.size() == 1 ? "it" : "them");
        finding->detail = missing[0] == Pin::rw   ? "the driver polls the busy flag, so which strobes are "
                                                    "reads is a guess, and so is the screen"
                          : missing[0] == Pin::rs ? "which bytes are text is a guess, and so is the screen"
                                                  : "what the bytes are is a guess";
        finding->fix = fmt::format("put {} on {}, and capture again",
                                   names.size() == 1 ? "a probe" : "probes", listed(names));
        if (names.size() > 1) finding->fix += "; with only eight channels, run the display in 4-bit mode";
        Premises doubted = Premise::values;
        // Clear and Home differ in DB1 and DB0 alone, and take alike long.
        if (!std::ranges::all_of(missing, [](Pin pin) { return pin == Pin::d0 || pin == Pin::d1; }))
            doubted |= Premise::operations | Premise::writes;
        // Among too few lines the search may take the wrong ones, and RS then seems to move during a strobe.
        const auto out_of_order = [](const Finding& f) { return is(f, "timing.address-setup"); };
        if (!subject_.named.has(Pin::rs) && ledger.any(out_of_order)) doubted |= Premise::pins;
        ledger.question("capture.missing-pin", doubted);
    }

    void raise_inverted(Ledger& ledger) const {
        const Setup& setup = subject_.setup;
        std::vector<std::string> names;
        bool all = true;
        for (const Pin pin : all_pins()) {
            if ((setup.pins.mask(pin) & setup.inverted) != 0)
                names.push_back(pin_title(pin));
            else if (std::ranges::count(subject_.bus().required, pin) > 0 && pin != Pin::e)
                all = false;
        }
        Finding* const finding = ledger.raise("capture.inverted", subject_.start);
        finding->message = fmt::format("{} only make{} sense upside down, and {} read so", listed(names),
                                       names.size() == 1 ? "s" : "", names.size() == 1 ? "is" : "are");
        finding->detail =
            all ? "that is how they look ahead of an inverting level shifter"
                : "either an inverter comes after the probe, or the driver has the polarity wrong";
        finding->fix = fmt::format(
            "if there is an inverter, say so with --invert {}; if not, --invert none judges the lines as "
            "they are",
            inverted_pins(setup));
        if (setup.inverted == setup.pins.mask(Pin::e))
            finding->fix += "; for WR# on an 8080 bus, give --bus and --module";
        ledger.question("capture.inverted", all ? Premises{} : Premise::polarity | Premise::values);
    }

    void note_others(const Ending& ending, Ledger& ledger) const {
        int variant = 0;
        for (const auto& [where, flags] : subject_.others) {
            Finding* const finding = ledger.raise("capture.other-display", subject_.start, variant++);
            finding->message = fmt::format("a second display is {}, and was not checked", where);
            finding->detail = fmt::format("{} picks it", flags);
        }
        // On 40x4 glass some row is longer than those of any display with one controller.
        constexpr int widest_single = 20;
        const Screen& screen = ending.screen;
        if (screen.geometry.chips() == 1 || subject_.second_chip_given) return;
        for (std::size_t i = 0; i < screen.cells.size(); ++i) {
            if (static_cast<int>(i) % screen.geometry.columns >= widest_single &&
                screen.cells[i].code.value_or(' ') != ' ')
                return;
        }
        Finding* const finding = ledger.raise("capture.other-display", subject_.start, variant);
        finding->message = "the second E may be a second display's, and not the lower half of 40x4 glass";
        finding->detail = "--pins e=CHANNEL,e2=none picks one";
    }
};

}  // namespace

std::unique_ptr<Rule> make_probes_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<ProbesRule>(context);
}

}  // namespace lcdscope
