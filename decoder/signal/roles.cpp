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
    std::vector<Edge> clean;
    clean.reserve(edges.size());
    bool any_spike = false;
    // In lots, since the filter keeps two copies of each.
    constexpr std::size_t lot = 4096;
    for (std::size_t at = 0; at < edges.size(); at += lot) {
        const SpikeFilter::Batch batch =
            filter.take(edges.subspan(at, std::min(lot, edges.size() - at)), at + lot >= edges.size());
        any_spike |= !batch.spikes.empty();
        for (const Edge& edge : batch.clean) {
            if (clean.empty() || edge.high != clean.back().high || edge.undefined != clean.back().undefined)
                clean.push_back(edge);
        }
    }
    if (!any_spike) return {};
    return clean;
}

}  // namespace lcdscope
