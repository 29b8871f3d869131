#include "conformance/detect/other_strobes.hpp"

#include <algorithm>

#include "conformance/detect/pulses.hpp"

namespace lcdscope {
namespace {

/// RD# is never low while WR# is. That may hold for another device's line too, so it must also pulse as WR#
/// does, or read what makes sense.
void add_read_strobe(Fit& fit, const Excerpt& excerpt, const Hints& hints) {
    // A read strobe is held for the data to settle, but not this many times as long as a write's.
    constexpr Ticks most_unlike = 16;
    const int wr = fit.setup.pins.bit(Pin::wr);
    const Ticks write_pulse = pulses_of(excerpt, wr).usual;
    const Bits without = evaluate(fit.setup, excerpt, hints.scoring_dialect()).score;
    std::optional<Fit> best;
    for (const int channel : excerpt.busiest(most_steady_strobes, fit.setup.pins.mask())) {
        const Levels both = Levels{1} << wr | Levels{1} << channel;
        const auto overlaps =
            std::ranges::count_if(excerpt.edges, [&](const Edge& e) { return (e.high & both) == 0; });
        if (excerpt.changes[channel] < 4 || static_cast<std::size_t>(overlaps) >= excerpt.changes[wr] / 4)
            continue;
        Setup reading = fit.setup;
        reading.pins.set(Pin::rd, channel);
        const Fit tried = evaluate(reading, excerpt, hints.scoring_dialect());
        const Pulses pulses = pulses_of(excerpt, channel);
        const bool alike = pulses.rests_high && pulses.steady && pulses.usual <= most_unlike * write_pulse;
        if ((alike || tried.score > without) && (!best || tried.score > best->score)) best = tried;
    }
    if (best) fit.setup = best->setup;
}

std::optional<Ticks> first_text(const Excerpt& excerpt, const PinMap& pins, Pin own, Pin other) {
    const Levels seen = pins.mask(own) | pins.mask(other) | pins.mask(Pin::rs);
    // An edge in which E rises: floating pins at the start do not count.
    for (std::size_t i = 1; i < excerpt.edges.size(); ++i) {
        const Levels high = excerpt.edges[i].high;
        const bool rose = (high & ~excerpt.edges[i - 1].high & pins.mask(own)) != 0;
        if (rose && (high & seen) == (seen & ~pins.mask(other))) return excerpt.edges[i].time;
    }
    return std::nullopt;
}

/// 40x4 glass: a second strobe that makes sense of the same lines. The top half is taken to be written first.
void add_second_enable(Fit& fit, const Excerpt& excerpt, const Hints& hints) {
    for (const int channel : excerpt.busiest(most_strobes, fit.setup.pins.mask())) {
        if (pulses_of(excerpt, channel).rests_high) continue;
        Setup other = fit.setup;
        other.pins.set(Pin::e, channel);
        const Fit second = evaluate(other, excerpt, hints.scoring_dialect());
        if (!second.plausible() || second.fingerprint == fit.fingerprint) continue;
        PinMap& pins = fit.setup.pins;
        pins.set(Pin::e2, channel);
        const auto top = first_text(excerpt, pins, Pin::e, Pin::e2);
        const auto bottom = first_text(excerpt, pins, Pin::e2, Pin::e);
        if (!hints.pins.has(Pin::e) && bottom && (!top || *bottom < *top)) {
            pins.set(Pin::e2, pins.bit(Pin::e));
            pins.set(Pin::e, channel);
        }
        return;
    }
}

}  // namespace

void add_other_strobes(Fit& fit, const Excerpt& excerpt, const Hints& hints) {
    if (fit.setup.pins.has(Pin::wr) && hints.wants(Pin::rd)) add_read_strobe(fit, excerpt, hints);
    if (fit.setup.pins.has(Pin::e) && hints.wants(Pin::e2)) add_second_enable(fit, excerpt, hints);
}

}  // namespace lcdscope
