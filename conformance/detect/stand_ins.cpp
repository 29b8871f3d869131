#include "conformance/detect/stand_ins.hpp"

#include <algorithm>

#include "conformance/detect/search.hpp"
#include "conformance/replay/chatter.hpp"

namespace lcdscope {
namespace {

/// More than the chatter of a rising supply moves a line.
constexpr std::size_t most_stray_changes = 32;
/// An initialisation and two words move RS and each line below DB6 more than a single pulse does.
constexpr std::size_t strobes_that_move_all = 24;

unsigned moving_bits(std::span<const Transaction> traffic) {
    unsigned bits = 0;
    for (const Transaction& t : traffic) {
        // Every line is pulled up while the MCU is in reset.
        if (!t.partial && (t.data != t.known || !t.rs)) bits |= t.data ^ traffic.back().data;
    }
    return bits;
}

/// Whether an instruction other than Clear and Home comes after text. Without DB6 or DB7, any may be an
/// address.
bool may_set_addresses(std::span<const Transaction> traffic) {
    const auto text = std::ranges::find(traffic, Access::data_write, access_of);
    return std::any_of(text, traffic.end(), [](const Transaction& t) {
        return access_of(t) == Access::instruction && t.data != opcode::clear_display &&
               t.data != opcode::return_home;
    });
}

bool stands_in(Pin pin, std::size_t changes, std::span<const Transaction> traffic) {
    if (pin == Pin::rs) return changes == 0;
    const int bit = static_cast<int>(pin) - static_cast<int>(Pin::d0);
    const bool still = (moving_bits(traffic) >> bit & 1) == 0;
    if (pin >= Pin::d6) return still && may_set_addresses(traffic);
    return still || (changes <= 2 && traffic.size() >= strobes_that_move_all);
}

}  // namespace

std::optional<Fit> without_idle_stand_ins(Fit fit, const Excerpt& excerpt, const PinMap& named) {
    if (fit.luck == 0 || !fit.setup.pins.has(Pin::e)) return std::nullopt;
    const auto changes = [&](Pin pin) { return excerpt.changes[fit.setup.pins.bit(pin)]; };
    std::vector<Pin> calm;
    for (const Pin pin : bus_info(fit.setup.bus).required) {
        if (pin != Pin::e && !named.has(pin) && changes(pin) <= most_stray_changes) calm.push_back(pin);
    }
    if (calm.empty()) return std::nullopt;
    const Sampler sampler =
        sample_of(fit.setup, Excerpt(excerpt.edges.subspan(opening_chatter(excerpt.edges, excerpt.timebase)),
                                     excerpt.channels, excerpt.timebase));
    for (const Pin pin : calm) {
        if (!stands_in(pin, changes(pin), sampler.transactions)) continue;
        fit.setup.pins.set(pin, -1);
        fit.setup.missing.push_back(pin);
    }
    return fit.setup.missing.empty() ? std::nullopt : std::optional(fit);
}

}  // namespace lcdscope
