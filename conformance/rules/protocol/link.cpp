// protocol.no-ack and protocol.framing: what the bus decoder itself reports.

#include <fmt/format.h>

#include <bitset>

#include "conformance/detect/shifted_address.hpp"
#include "conformance/rules/ledger/rule.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

class LinkRule final : public Rule {
public:
    using Rule::Rule;

    void on_incident(const Incident& incident, Ledger& ledger) override {
        if (incident.kind == Incident::Kind::no_ack) {
            if (!unanswered_) first_unanswered_ = incident;
            unanswered_.add(incident.to);
        }
        if (incident.kind == Incident::Kind::acknowledged) answering_.set(incident.value);
        if (incident.kind != Incident::Kind::framing) return;
        if (Finding* finding = ledger.raise("protocol.framing", incident.to)) {
            finding->from = incident.from;
            finding->message = "{n} cut or malformed frame{s}";
            finding->detail = fmt::format("{}; decoding picks up at the next frame", incident.what);
            finding->source = subject_.bus().backpack ? "" : subject_.profile->datasheet;
        }
    }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        if (unanswered_ && !answering_[first_unanswered_.value]) raise_no_ack(ledger);
    }

private:
    void raise_no_ack(Ledger& ledger) const {
        Finding* const finding = &ledger.raise_all("protocol.no-ack", unanswered_);
        finding->from = first_unanswered_.from;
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

    Occurrences unanswered_;
    Incident first_unanswered_;
    std::bitset<128> answering_;
};

}  // namespace

std::unique_ptr<Rule> make_link_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    return std::make_unique<LinkRule>(context);
}

}  // namespace lcdscope
