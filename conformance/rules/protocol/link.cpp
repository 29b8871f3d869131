// protocol.no-ack, protocol.framing and capture.partial-strobe: what the bus decoder itself reports.

#include <fmt/format.h>

#include <algorithm>
#include <bitset>
#include <utility>

#include "conformance/detect/shifted_address.hpp"
#include "conformance/replay/junk.hpp"
#include "conformance/rules/ledger/rule.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

bool may_open_start_up(const Transaction& t) {
    const int nibble = instruction_nibble(t);
    return WakeUps::may_begin(nibble) || nibble == start_nibble::four_bits;
}

class LinkRule final : public Rule {
public:
    using Rule::Rule;

    void on_transaction(const Transaction& t, const Pairing& /*before*/, Ledger& ledger) override {
        if (t.rs && !t.partial) hung_frame_.reset();
        // Broken frames long before a start-up that opens the traffic are a rising supply's.
        if (!t.partial && !std::exchange(heard_, true) && may_open_start_up(t) &&
            ledger.has("protocol.framing"))
            ledger.excuse("protocol.framing", subject_.start,
                          t.start - subject_.timebase().ticks(restart_silence));
        if (!t.partial) return;
        if (Finding* finding = ledger.raise("capture.partial-strobe", t.latch)) {
            finding->from = t.start;
            finding->message = "{n} strobe{s} whose start was not captured";
            finding->detail = subject_.bus().backpack
                                  ? "an expander's pins are high until first written; replayed, not judged"
                                  : "the pins floated, or the capture began in it; replayed, not judged";
        }
    }

    void on_incident(const Incident& incident, Ledger& ledger) override {
        if (chip_ != 0) return;
        if (incident.kind == Incident::Kind::restart) excuse_cut(incident, ledger);
        if (incident.kind == Incident::Kind::noise) {
            ledger.excuse("wiring protocol init busy timing state", incident.from, incident.to - 1);
            if (noise_ == 0) first_noise_ = incident;
            noise_ += incident.value;
        }
        if (incident.kind == Incident::Kind::no_ack && unanswered_++ == 0) first_unanswered_ = incident;
        if (incident.kind == Incident::Kind::acknowledged) answering_.set(incident.value);
        if (incident.kind != Incident::Kind::framing) return;
        const bool hung = subject_.timebase().duration(incident.to - incident.from) >= restart_silence;
        if (hung && !hung_frame_) hung_frame_ = incident.to;
        if (Finding* finding = ledger.raise("protocol.framing", incident.to)) {
            finding->from = incident.from;
            finding->message = "{n} cut or malformed frame{s}";
            finding->detail = fmt::format("{}; decoding picks up at the next frame", incident.what);
            finding->source = subject_.bus().backpack ? "" : subject_.profile->datasheet;
        }
    }

    void conclude(const Ending& ending, Ledger& ledger) const override {
        if (chip_ == 0) note_noise(ending.screen, ledger);
        raise_no_ack(ledger);
    }

private:
    /// The frames that lead up to a serial bus's first byte are the new run's.
    void excuse_cut(const Incident& restart, Ledger& ledger) const {
        ledger.excuse("timing", restart.from, restart.to - subject_.timebase().ticks(restart_silence) / 2);
        // A frame that a reset cuts shows only at the next START.
        ledger.excuse("protocol.framing", std::min(restart.from, hung_frame_.value_or(restart.from)),
                      restart.to - 1);
    }

    void note_noise(const Screen& screen, Ledger& ledger) const {
        const Finding* const excused = ledger.first_excused();
        if (noise_ == 0 && excused == nullptr) return;
        Finding* const finding =
            ledger.raise("capture.partial-strobe", noise_ > 0 ? first_noise_.from : excused->time, 1);
        finding->count = std::max<std::uint64_t>(noise_, 1);
        finding->message = noise_ > 0 ? "{n} stray strobe{s} before an initialisation"
                                      : "traffic is cut short before an initialisation";
        finding->detail =
            "that is what a rising supply or a reset of the MCU does to the lines; replayed, not judged";
        if (noise_ == 0 || !is_unknown(screen)) return;
        finding->bars_pass = true;
        finding->detail = "nothing is drawn after them, so they may be all that was caught of the driver";
        finding->fix = "capture for longer, and at a higher sample rate";
    }

    void raise_no_ack(Ledger& ledger) const {
        if (unanswered_ == 0 || answering_[first_unanswered_.value]) return;
        Finding* const finding = ledger.raise("protocol.no-ack", first_unanswered_.to);
        finding->from = first_unanswered_.from;
        finding->count = unanswered_;
        finding->message =
            fmt::format("nothing answers at 0x{:02X} in {{n}} attempt{{s}}", first_unanswered_.value);
        std::vector<std::string> others;
        for (std::size_t address = 0; address < answering_.size(); ++address) {
            if (answering_[address]) others.push_back(fmt::format("0x{:02X}", address));
        }
        finding->detail =
            others.empty() ? "no address is acknowledged at all" : "what does answer is at " + listed(others);
        const std::string_view own_fix = descriptor_of(subject_.setup.bus).no_ack_fix;
        if (!own_fix.empty()) finding->fix = own_fix;
        const int called = first_unanswered_.value;
        const std::optional<int> meant = unshifted_address(called);
        if (!meant) return;
        const bool left = *meant < called;
        finding->detail += left ? fmt::format("; 0x{:02X} is 0x{:02X} shifted left", called, *meant)
                                : fmt::format("; 0x{:02X} is 0x{:02X} or 0x{:02X} shifted right", called,
                                              *meant, *meant - 1);
        finding->fix =
            left ? fmt::format("this library takes the address as seven bits: give it 0x{:02X}", *meant)
                 : fmt::format(
                       "this library takes the address shifted left, as the STM32 HAL does: give it "
                       "0x{:02X} for 0x{:02X}, or 0x{:02X} for 0x{:02X}",
                       *meant * 2, *meant, *meant * 2 - 2, *meant - 1);
    }

    bool heard_ = false;
    std::optional<Ticks> hung_frame_;
    std::uint64_t noise_ = 0;
    Incident first_noise_;
    std::uint64_t unanswered_ = 0;
    Incident first_unanswered_;
    std::bitset<128> answering_;
};

}  // namespace

std::unique_ptr<Rule> make_link_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<LinkRule>(context);
}

}  // namespace lcdscope
