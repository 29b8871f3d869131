#include <algorithm>

#include "conformance/detect/search.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t most_clocks = 3;
constexpr std::size_t most_spi_lines = 6;

/// Whether `latch` mostly rises after whole bytes.
bool latches_bytes(const Excerpt& excerpt, const PinMap& pins) {
    int clocks = 0;
    std::array<int, 2> frames{};
    for (std::size_t i = 1; i < excerpt.edges.size() && frames[0] < 64; ++i) {
        const Levels rose = excerpt.edges[i].high & ~excerpt.edges[i - 1].high;
        clocks += (rose & pins.mask(Pin::sck)) != 0 ? 1 : 0;
        if ((rose & pins.mask(Pin::latch)) == 0) continue;
        ++frames[clocks > 0 && clocks % 8 == 0 ? 1 : 0];
        clocks = 0;
    }
    return frames[1] > 2 * frames[0];
}

/// The lines that move seldom enough to frame the clock's bytes.
std::vector<int> select_lines(const Excerpt& excerpt, const PinMap& pins, Pin pin, const Hints& hints) {
    if (hints.pins.has(pin)) return {hints.pins.bit(pin)};
    std::vector<int> lines = excerpt.busiest(hints.wants(pin) ? most_spi_lines : 0, pins.mask());
    std::erase_if(lines,
                  [&](int line) { return excerpt.changes[line] * 6 > excerpt.changes[pins.bit(Pin::sck)]; });
    return lines;
}

/// CS# may be tied low, and RES# matters only where it hides stray clocks: each is kept if it helps.
Fit fit_ssd1311(const PinMap& pins, const Excerpt& excerpt, const Hints& hints) {
    Fit best = evaluate({Bus::ssd1311_spi, pins}, excerpt, Dialect::solomon);
    for (const Pin pin : {Pin::cs, Pin::res}) {
        if (best.score <= 0 || !hints.wants(pin)) continue;
        const Setup without = best.setup;
        for (const int line : select_lines(excerpt, without.pins, pin, hints)) {
            Setup setup = without;
            setup.pins.set(pin, line);
            Fit fit = evaluate(setup, excerpt, Dialect::solomon);
            const bool frames = pin == Pin::cs && excerpt.changes[line] >= 4;
            if (fit.score > best.score || (frames && fit.score == best.score)) best = std::move(fit);
        }
    }
    return best;
}

void search_framings(const PinMap& pins, const Excerpt& excerpt, const Hints& hints, Ranking& ranking) {
    if (hints.allows(Bus::ssd1311_spi)) ranking.add(fit_ssd1311(pins, excerpt, hints));
    for (const auto& [bus, pin] : {std::pair{Bus::ws0010_spi, Pin::cs}, std::pair{Bus::hc595, Pin::latch}}) {
        if (!hints.allows(bus)) continue;
        for (const int line : select_lines(excerpt, pins, pin, hints)) {
            Setup setup{bus, pins};
            setup.pins.set(pin, line);
            if (bus == Bus::ws0010_spi) {
                ranking.add(evaluate(setup, excerpt, Dialect::winstar));
            } else if (hints.pins.has(pin) || latches_bytes(excerpt, setup.pins)) {
                ranking.add(search_wiring(setup, excerpt, hints));
            }
        }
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
            search_framings(pins, excerpt, hints, ranking);
        }
    }
    return ranking;
}

}  // namespace lcdscope
