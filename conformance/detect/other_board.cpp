#include "conformance/detect/other_board.hpp"

#include <algorithm>

#include "conformance/detect/search.hpp"

namespace lcdscope {
namespace {

/// As for crossed lines: more than the best of all the pairs of boards gains on legal traffic.
constexpr Bits other_board_gain = 20;
constexpr std::array wired_pins{Pin::rs, Pin::rw, Pin::e, Pin::d4, Pin::d5, Pin::d6, Pin::d7};

/// Where the driver's signals come out. One that goes to the backlight is lost.
Setup crossed_by(const Wiring& driver, const Wiring& board, const PinMap& named) {
    Setup setup{.bus = Bus::m6800_4, .wiring = driver};
    for (const Pin pin : wired_pins) {
        if (!driver.outputs.has(pin)) continue;
        const auto lands = std::ranges::find(wired_pins, driver.outputs.bit(pin),
                                             [&](Pin p) { return board.outputs.bit(p); });
        if (lands != wired_pins.end() && named.has(*lands)) {
            setup.pins.set(pin, named.bit(*lands));
        } else if (pin != Pin::rw) {
            setup.missing.push_back(pin);
        }
    }
    return setup;
}

/// With E or all the data lines in their places, the wiring rules have a simpler explanation.
bool is_merely_crossed(const PinMap& meant, const PinMap& named) {
    const auto in_place = [&](Pin pin) { return meant.bit(pin) == named.bit(pin); };
    return in_place(Pin::e) || std::ranges::all_of(std::array{Pin::d4, Pin::d5, Pin::d6, Pin::d7}, in_place);
}

}  // namespace

std::optional<Fit> driver_for_other_board(const Fit& named, const Excerpt& excerpt, const Hints& hints) {
    if (named.setup.bus != Bus::m6800_4 || named.fluent()) return std::nullopt;
    std::optional<Fit> best;
    for (const Wiring& board : known_wirings()) {
        for (const Wiring& driver : known_wirings()) {
            const Setup meant = crossed_by(driver, board, named.setup.pins);
            if (driver.chip != board.chip || !meant.pins.has(Pin::e) ||
                is_merely_crossed(meant.pins, named.setup.pins))
                continue;
            const Fit fit = evaluate(meant, excerpt, hints.scoring_dialect());
            const Bits to_beat = best ? best->score : std::max<Bits>(named.score, 0) + other_board_gain;
            if (fit.score > to_beat && (wakes_a_display(meant, excerpt) || fit.fluent())) best = fit;
        }
    }
    return best;
}

const Wiring& board_between(const Setup& meant, const PinMap& named) {
    return *std::ranges::find_if(known_wirings(), [&](const Wiring& board) {
        return board.chip == meant.wiring->chip && crossed_by(*meant.wiring, board, named).pins == meant.pins;
    });
}

}  // namespace lcdscope
