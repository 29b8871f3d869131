#include <algorithm>
#include <bit>
#include <utility>

#include "decoder/detect/line_search.hpp"
#include "decoder/detect/pulses.hpp"
#include "decoder/detect/search.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t most_strobes = 6;
/// Among polls, WR# is one of the calmest lines.
constexpr std::size_t most_steady_strobes = 14;
/// A signal that keeps up this pace is some logic's clock. Not even a faulty driver comes near it.
constexpr Duration fastest_strobe = std::chrono::nanoseconds{25};
constexpr Bits odd_strobe_cost = 8;

struct Strobe {
    int channel = 0;
    bool active_low = false;
};

/// The levels just before each trailing edge, with long repetitions cut short as a Sampler does.
std::vector<Word> latch_words(const Excerpt& excerpt, Strobe strobe, Levels cs) {
    const Levels mask = Levels{1} << strobe.channel;
    const Levels active = strobe.active_low ? 0 : mask;
    std::vector<Word> words;
    bool began = false;
    int repeats = 0;
    Ticks skipped = 0;
    Levels late = 0;
    for (std::size_t i = 1; i < excerpt.edges.size() && words.size() < Sampler::most; ++i) {
        const Edge& before = excerpt.edges[i - 1];
        const Edge& edge = excerpt.edges[i];
        const Levels moved = before.high ^ edge.high;
        if ((moved & mask) == 0) {
            late |= moved;
            continue;
        }
        const Levels moved_inside = std::exchange(late, 0);
        if (!std::exchange(began, (edge.high & mask) == active) || (before.high & cs) != 0) continue;
        repeats = words.size() >= 2 && words[words.size() - 2].levels == before.high ? repeats + 1 : 0;
        if (repeats > Sampler::most_repeats) {
            words.pop_back();
            skipped = edge.time - words.back().latch;
            repeats -= 2;
        } else {
            words.push_back({before.high, edge.time - skipped, moved_inside});
        }
    }
    return words;
}

/// RD# rests high, and is never low while WR# is.
void add_read_strobe(Fit& fit, const Excerpt& excerpt) {
    const Levels wr = fit.setup.pins.mask(Pin::wr);
    for (const int channel : excerpt.busiest(most_steady_strobes, fit.setup.pins.mask())) {
        const Levels both = wr | Levels{1} << channel;
        const auto overlaps =
            std::ranges::count_if(excerpt.edges, [&](const Edge& e) { return (e.high & both) == 0; });
        if (excerpt.changes[channel] >= 4 && pulses_of(excerpt, channel).rests_high &&
            static_cast<std::size_t>(overlaps) < excerpt.changes[fit.setup.pins.bit(Pin::wr)] / 4) {
            return fit.setup.pins.set(Pin::rd, channel);
        }
    }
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

/// The edges of the calmest line, or pair of lines (WR# and RD#), that pulses inside nearly every strobe.
std::optional<std::size_t> inner_pulses(const Excerpt& excerpt, std::span<const Word> words, Levels varying) {
    const std::vector<int> channels = excerpt.busiest(most_steady_strobes, varying);
    std::optional<std::size_t> calmest;
    for (std::size_t a = 0; a < channels.size(); ++a) {
        for (std::size_t b = a; b < channels.size(); ++b) {
            const Levels lines = Levels{1} << channels[a] | Levels{1} << channels[b];
            const auto inside = std::ranges::count_if(words, [&](Word w) { return (w.late & lines) != 0; });
            const std::size_t edges = excerpt.changes[channels[a]];
            if (inside * 10 > std::ssize(words) * 9) calmest = std::min(calmest.value_or(edges), edges);
        }
    }
    return calmest;
}

/// Adds the readings with this strobe to `found`. Returns whether they leave no reason to try another.
bool search_strobe(const Excerpt& excerpt, Strobe strobe, Bits cost, const Hints& hints, Ranking& found) {
    const std::array buses =
        strobe.active_low ? std::array{Bus::i8080_4, Bus::i8080_8} : std::array{Bus::m6800_4, Bus::m6800_8};
    if (!hints.allows(buses[0]) && !hints.allows(buses[1])) return false;
    const std::vector<Word> words = latch_words(excerpt, strobe, hints.pins.mask(Pin::cs));
    const bool given = hints.pins.has(Pin::e) || hints.pins.has(Pin::wr);
    if (words.empty() || (!given && excerpt.timebase.duration(words.back().latch - words[0].latch) <
                                        fastest_strobe * std::ssize(words)))
        return false;
    const Levels pool = excerpt.channels == 64 ? ~Levels{0} : (Levels{1} << excerpt.channels) - 1;
    Levels varying = 0;
    for (const Word& word : words) varying |= word.levels ^ words[0].levels;
    // A chip select looks like a strobe too, but the real one pulses inside it. A far busier line may be just
    // a clock; or it is E, and this one is the R/W of a driver that polls.
    const std::optional<std::size_t> inner = given ? std::nullopt : inner_pulses(excerpt, words, varying);
    if (inner && *inner <= 4 * excerpt.changes[strobe.channel]) return false;
    // Eight lines that all move are more likely one bus than four and some bystanders.
    const bool wide = std::popcount(varying) >= 9;
    Ranking ranking;
    for (const Bus bus : {buses[wide ? 1 : 0], buses[wide ? 0 : 1]}) {
        if (!hints.allows(bus) || ranking.convincing()) continue;
        Setup base{bus, hints.pins};
        base.pins.set(strobe.active_low ? Pin::wr : Pin::e, strobe.channel);
        ranking.add(search_lines(words, pool, base, hints));
    }
    for (Fit fit : ranking.fits()) {
        fit.score -= cost + (inner ? odd_strobe_cost : 0);
        found.add(fit);
    }
    // A data line taken for the strobe can convince by sheer length, but is never fluent.
    return !inner && ranking.best() != nullptr && found.best()->fluent();
}

/// A strobe is usually asserted for the lesser part of the time, and for as long each time. Such lines go
/// first.
Ranking search_strobes(const Excerpt& excerpt, const Hints& hints) {
    const int given = std::max(hints.pins.bit(Pin::e), hints.pins.bit(Pin::wr));
    const std::vector<int> channels = excerpt.busiest(most_steady_strobes, hints.pins.mask(), given);
    Ranking found;
    std::vector<Pulses> pulses;
    for (const int channel : channels) {
        const Pulses line = pulses.emplace_back(pulses_of(excerpt, channel));
        if (line.steady && search_strobe(excerpt, {channel, line.rests_high}, 0, hints, found)) return found;
    }
    for (const bool usual : {true, false}) {
        for (std::size_t i = 0; i < std::min(channels.size(), most_strobes); ++i) {
            if (usual && pulses[i].steady) continue;
            const Strobe strobe{channels[i], pulses[i].rests_high == usual};
            if (search_strobe(excerpt, strobe, usual ? 0 : odd_strobe_cost, hints, found)) return found;
        }
    }
    return found;
}

}  // namespace

Ranking search_parallel(const Excerpt& excerpt, const Hints& hints) {
    const Ranking found = search_strobes(excerpt, hints);
    Ranking ranking;
    for (Fit fit : found.fits()) {
        const bool contender = fit.plausible() && fit.score > found.best()->score - 16;
        if (contender && fit.setup.pins.has(Pin::wr) && hints.wants(Pin::rd)) add_read_strobe(fit, excerpt);
        if (contender && fit.setup.pins.has(Pin::e) && hints.wants(Pin::e2))
            add_second_enable(fit, excerpt, hints);
        ranking.add(fit);
    }
    return ranking;
}

}  // namespace lcdscope
