// capture.partial-strobe: a note for all that is not judged, because it was not the driver at work.

#include <fmt/format.h>

#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

class SetAsideRule final : public Rule {
public:
    using Rule::Rule;

    void on_transaction(const Transaction& t, const Pairing& /*before*/, Ledger& ledger) override {
        if (!t.partial) return;
        ledger.question("capture.partial-strobe", {}, {t.start, t.latch});
        if (Finding* finding = ledger.raise("capture.partial-strobe", t.latch)) {
            finding->from = t.start;
            finding->message = "{n} strobe{s} whose start was not captured";
            finding->detail = subject_.bus().backpack
                                  ? "an expander's pins are high until first written; replayed, not judged"
                                  : "the pins floated, or the capture began in it; replayed, not judged";
        }
    }

    void on_segment(const Segment& segment, Ledger& ledger) override {
        switch (segment.kind) {
            case Segment::Kind::unpowered:
                return note(segment, unpowered, segment.strobes,
                            "{n} stray strobe{s} while the supply was off",
                            "a supply on its way up or down does that to the lines; not judged", ledger);
            case Segment::Kind::chatter: return note_chatter(segment, ledger);
            case Segment::Kind::cut: return note_cut(segment, ledger);
            case Segment::Kind::start_up: return;
        }
    }

    void conclude(const Ending& ending, Ledger& ledger) const override {
        if (!chatter_ || !is_unknown(ending.screen)) return;
        ledger.question("capture.partial-strobe", Premise::screen, {*chatter_, max_ticks}, chatter);
        ledger.for_each([](Entry& entry) {
            if (!is(entry, "capture.partial-strobe") || entry.variant != chatter) return;
            entry.detail = "nothing is drawn after them, so they may be all that was caught of the driver";
            entry.fix = "capture for longer, and at a higher sample rate";
        });
    }

private:
    enum Variant : std::uint8_t { chatter = variants::half_byte + 1, cut, unpowered };

    static void note(const Segment& segment, Variant variant, std::size_t count, std::string message,
                     std::string detail, Ledger& ledger) {
        const Premises all = premises::meaning | premises::waits | Premise::driver;
        ledger.question("capture.partial-strobe", segment.leaked ? all : Premise::driver,
                        {segment.from, segment.to}, variant);
        Finding& finding =
            ledger.raise_all("capture.partial-strobe", {segment.from, segment.last, count}, variant);
        finding.message = std::move(message);
        finding.detail = std::move(detail);
    }

    void note_chatter(const Segment& segment, Ledger& ledger) {
        chatter_ = segment.from;
        note(segment, chatter, std::max<std::size_t>(segment.strobes, 1),
             "{n} stray strobe{s} before an initialisation",
             "that is what a rising supply or a reset of the MCU does to the lines; not judged", ledger);
    }

    static void note_cut(const Segment& segment, Ledger& ledger) {
        std::vector<std::string> parts;
        if (segment.frames > 0)
            parts.push_back(fmt::format("{} broken frame{}", segment.frames, segment.frames == 1 ? "" : "s"));
        for (const Quantity quantity : segment.intervals)
            parts.push_back(fmt::format("the last {}", quantity_info(quantity).title));
        note(segment, cut, 1, "traffic is cut short before an initialisation{times}",
             fmt::format("{} may be the work of a reset of the MCU or a rising supply; not judged",
                         listed(parts)),
             ledger);
    }

    /// Where the latest began.
    std::optional<Ticks> chatter_;
};

}  // namespace

std::unique_ptr<Rule> make_set_aside_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<SetAsideRule>(context);
}

}  // namespace lcdscope
