#include "decoder/signal/roles.hpp"

#include <algorithm>
#include <bit>

namespace lcdscope {
namespace {

Levels lines_of_pins(const PinMap& pins, std::initializer_list<Pin> wanted) {
    Levels lines = 0;
    for (const Pin pin : wanted) lines |= pins.mask(pin);
    return lines;
}

}  // namespace

LineRoles roles_of(const Setup& setup) {
    const PinMap& pins = setup.pins;
    const Levels rising = lines_of_pins(pins, {Pin::wr, Pin::rd, Pin::sck, Pin::latch});
    const Levels clocks = rising | lines_of_pins(pins, {Pin::e, Pin::e2, Pin::scl});
    const bool serial = pins.has(Pin::sck);
    return {.clocks = clocks,
            .latch_rising = (rising ^ setup.inverted) & clocks,
            .always = pins.mask(Pin::vdd) | (serial ? pins.mask(Pin::cs) : 0),
            .framing = serial ? pins.mask(Pin::res)
                              : lines_of_pins(pins, {Pin::rs, Pin::rw, Pin::cs, Pin::res, Pin::sda})};
}

SpikeWidths bus_spike_widths(const Setup& setup, std::span<const Edge> edges, const Timebase& timebase,
                             std::optional<Duration> given) {
    const Levels clocks = roles_of(setup).clocks;
    SpikeWidths widths = given ? SpikeWidths{} : spike_widths(edges, timebase, clocks);
    // The strobe that writes sets the pace; the others may hardly move.
    const int first_clock = std::max({setup.pins.bit(Pin::e), setup.pins.bit(Pin::wr),
                                      setup.pins.bit(Pin::scl), setup.pins.bit(Pin::sck)});
    const Ticks width = given ? timebase.ticks(*given) : widths[first_clock];
    for (Levels lines = setup.pins.mask() & (given ? ~Levels{0} : ~clocks); lines != 0; lines &= lines - 1)
        widths[std::countr_zero(lines)] = width;
    return widths;
}

std::vector<Edge> without_spikes(std::span<const Edge> edges, const SpikeWidths& widths,
                                 const LineRoles& roles) {
    SpikeFilter filter(widths, roles);
    const SpikeFilter::Batch batch = filter.take(edges, true);
    std::vector<Edge> clean;
    if (batch.spikes.empty()) return clean;
    const auto same = [](const Edge& a, const Edge& b) {
        return a.high == b.high && a.undefined == b.undefined;
    };
    clean.reserve(batch.clean.size());
    std::unique_copy(batch.clean.begin(), batch.clean.end(), std::back_inserter(clean), same);
    return clean;
}

}  // namespace lcdscope
