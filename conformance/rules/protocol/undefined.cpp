// protocol.undefined-level: a simulator's x or z on a line that the display takes.

#include <fmt/format.h>

#include "conformance/rules/ledger/rule.hpp"
#include "decoder/signal/roles.hpp"

namespace lcdscope {
namespace {

class UndefinedRule final : public Rule {
public:
    UndefinedRule(const Context& context, Ledger& ledger) : Rule(context), ledger_(ledger) {
        const PinMap& pins = subject_.setup.pins;
        const LineRoles roles = roles_of(subject_.setup);
        clocks_ = roles.clocks & ~pins.mask(Pin::latch);
        rising_ = roles.latch_rising;
        address_ = pins.mask(Pin::rs) | pins.mask(Pin::rw);
        for (int bit = 0; bit < 8; ++bit) (bit < 4 ? low_data_ : data_) |= pins.mask(data_pin(bit));
        data_ |= pins.mask(Pin::mosi);
    }

    void on_edges(std::span<const Edge> edges) override {
        for (const Edge& edge : edges) {
            if (last_.undefined != 0) [[unlikely]]
                look(edge);
            last_ = edge;
        }
    }

private:
    void look(const Edge& edge) {
        const PinMap& pins = subject_.setup.pins;
        const Levels latching =
            (last_.high ^ rising_) & ~(edge.high ^ rising_) & clocks_ & ~(last_.undefined | edge.undefined);
        if (latching == 0 || ((last_.high | last_.undefined) & pins.mask(Pin::cs)) != 0) return;
        const bool read = (last_.high & pins.mask(Pin::rw)) != 0 || (latching & pins.mask(Pin::rd)) != 0;
        // The low bits of a wake-up are "don't care".
        const bool text = (last_.high & pins.mask(Pin::rs)) != 0;
        const Levels undefined = last_.undefined & (address_ | (read ? 0 : data_ | (text ? low_data_ : 0)));
        Finding* const finding =
            undefined != 0 ? ledger_.raise("protocol.undefined-level", edge.time) : nullptr;
        if (finding == nullptr) return;
        std::vector<std::string> names;
        for (const Pin pin : all_pins()) {
            if ((pins.mask(pin) & undefined) != 0) names.push_back(pin_title(pin));
        }
        finding->message = "a line is x or z when the display takes it{times}";
        finding->detail = fmt::format("{} had no level, so what the display got is not known", listed(names));
    }

    Ledger& ledger_;
    Levels clocks_ = 0;
    Levels rising_ = 0;
    Levels address_ = 0;
    Levels data_ = 0;
    Levels low_data_ = 0;
    Edge last_;
};

}  // namespace

std::unique_ptr<Rule> make_undefined_rule(const Rule::Context& context, Ledger& ledger) {
    // On I²C a released line is high.
    if (context.subject.bus().has(Pin::sda) || !context.subject.timebase().exact()) return nullptr;
    return std::make_unique<UndefinedRule>(context, ledger);
}

}  // namespace lcdscope
