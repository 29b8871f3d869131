#include <algorithm>

#include "conformance/detect/search.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

/// A serial clock is the busiest line of its bus, and the analyzer may see two other buses.
constexpr std::size_t most_clocks = 3;
constexpr std::size_t most_spi_lines = 6;
/// A select line has two edges to a byte's sixteen, so one that moves more than a sixth as often is none.
constexpr std::size_t clock_edges_per_select = 6;
/// This many frames of odd length rule a latch out.
constexpr int most_odd_frames = 64;

/// Whether the line mostly rises after whole bytes.
bool latches_bytes(const Excerpt& excerpt, const PinMap& pins, Levels line) {
    int clocks = 0;
    std::array<int, 2> frames{};
    for (std::size_t i = 1; i < excerpt.edges.size() && frames[0] < most_odd_frames; ++i) {
        const Levels rose = excerpt.edges[i].high & ~excerpt.edges[i - 1].high;
        clocks += (rose & pins.mask(Pin::sck)) != 0 ? 1 : 0;
        if ((rose & line) == 0) continue;
        ++frames[clocks > 0 && clocks % 8 == 0 ? 1 : 0];
        clocks = 0;
    }
    return frames[1] > 2 * frames[0];
}

/// The lines that move seldom enough to frame the clock's bytes.
std::vector<int> select_lines(const Excerpt& excerpt, const PinMap& pins, Pin pin, const Hints& hints) {
    if (hints.pins.has(pin)) return {hints.pins.bit(pin)};
    std::vector<int> lines = excerpt.busiest(hints.wants(pin) ? most_spi_lines : 0, pins.mask());
    std::erase_if(lines, [&](int line) {
        return excerpt.changes[line] * clock_edges_per_select > excerpt.changes[pins.bit(Pin::sck)];
    });
    return lines;
}

/// CS# may be tied low, and RES# matters only where it hides stray clocks: each is kept if it helps.
Fit with_helpful_pins(const Setup& link, const Excerpt& excerpt, const Hints& hints) {
    Fit best = evaluate(link, excerpt, hints.scoring_dialect());
    for (const Pin pin : {Pin::cs, Pin::res}) {
        // Without its CS#, such a bus may show nothing but another device's bytes.
        const bool essential = pin == Pin::cs && descriptor_of(link.bus).framed_by_select;
        const bool promising = best.score > 0;
        if (!(promising || essential) || !hints.wants(pin) || link.pins.has(pin) ||
            !bus_info(link.bus).has(pin))
            continue;
        const Setup without = best.setup;
        for (const int line : select_lines(excerpt, without.pins, pin, hints)) {
            if (!promising && !latches_bytes(excerpt, link.pins, Levels{1} << line)) continue;
            Setup setup = without;
            setup.pins.set(pin, line);
            Fit fit = evaluate(setup, excerpt, hints.scoring_dialect());
            const bool frames = pin == Pin::cs && excerpt.changes[line] >= 4;
            if (fit.score > best.score || (frames && fit.score == best.score)) best = std::move(fit);
        }
    }
    return best;
}

/// Tries each line for the pins that the bus needs beside its clock and data.
void search_framing(const Setup& link, const Excerpt& excerpt, const Hints& hints, Ranking& ranking) {
    const BusInfo& bus = bus_info(link.bus);
    const auto open = std::ranges::find_if(bus.required, [&](Pin pin) { return !link.pins.has(pin); });
    if (open != bus.required.end()) {
        for (const int line : select_lines(excerpt, link.pins, *open, hints)) {
            Setup setup = link;
            setup.pins.set(*open, line);
            search_framing(setup, excerpt, hints, ranking);
        }
    } else if (!bus.backpack) {
        ranking.add(with_helpful_pins(link, excerpt, hints));
    } else if (hints.pins.has(Pin::latch) || latches_bytes(excerpt, link.pins, link.pins.mask(Pin::latch))) {
        ranking.add(search_wiring(link, excerpt, hints));
    }
}

}  // namespace

Ranking search_spi(const Excerpt& excerpt, const Hints& hints) {
    Ranking ranking;
    for (const int sck : excerpt.busiest(most_clocks, hints.pins.mask(), hints.pins.bit(Pin::sck))) {
        if (ranking.convincing()) break;
        PinMap pins = hints.pins;
        pins.set(Pin::sck, sck);
        for (const int mosi : excerpt.busiest(most_spi_lines, pins.mask(), hints.pins.bit(Pin::mosi))) {
            pins.set(Pin::mosi, mosi);
            for (const BusDescriptor* bus : bus_descriptors()) {
                if (bus->link == Link::spi && hints.allows(bus->info.bus))
                    search_framing({bus->info.bus, pins}, excerpt, hints, ranking);
            }
        }
    }
    return ranking;
}

}  // namespace lcdscope
