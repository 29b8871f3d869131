#include <algorithm>
#include <bit>
#include <utility>

#include "decoder/detect/line_search.hpp"
#include "decoder/detect/search.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t most_strobes = 6;
/// A signal that keeps up this pace is some logic's clock. Not even a faulty driver comes near it.
constexpr Duration fastest_strobe = std::chrono::nanoseconds{25};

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

/// Whether the line rests high: judged by the time between its first and its last change.
bool rests_high(const Excerpt& excerpt, int channel) {
    std::array<Ticks, 2> time_at{};
    std::optional<Ticks> since;
    for (std::size_t i = 1; i < excerpt.edges.size(); ++i) {
        const Levels before = excerpt.edges[i - 1].high >> channel & 1;
        if (before == (excerpt.edges[i].high >> channel & 1)) continue;
        if (since) time_at[before] += excerpt.edges[i].time - *since;
        since = excerpt.edges[i].time;
    }
    return time_at[1] > time_at[0];
}

/// RD# rests high, and is never low while WR# is.
void add_read_strobe(Fit& fit, const Excerpt& excerpt) {
    const Levels wr = fit.setup.pins.mask(Pin::wr);
    for (const int channel : excerpt.busiest(most_strobes, fit.setup.pins.mask())) {
        const Levels both = wr | Levels{1} << channel;
        const auto overlaps =
            std::ranges::count_if(excerpt.edges, [&](const Edge& e) { return (e.high & both) == 0; });
        if (excerpt.changes[channel] >= 4 && rests_high(excerpt, channel) &&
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
        if (rests_high(excerpt, channel)) continue;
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

/// A chip select looks like a strobe too, but the real one pulses inside it.
bool envelops_a_strobe(const Excerpt& excerpt, Strobe strobe, std::span<const Word> words, Levels varying) {
    return std::ranges::any_of(excerpt.busiest(most_strobes, varying), [&](int channel) {
        const auto inside =
            std::ranges::count_if(words, [&](const Word& w) { return (w.late >> channel & 1) != 0; });
        const bool clock = excerpt.changes[channel] > 4 * excerpt.changes[strobe.channel];
        return !clock && inside * 10 > std::ssize(words) * 9;
    });
}

Ranking search_strobe(const Excerpt& excerpt, Strobe strobe, const Hints& hints) {
    Ranking ranking;
    const std::array buses =
        strobe.active_low ? std::array{Bus::i8080_4, Bus::i8080_8} : std::array{Bus::m6800_4, Bus::m6800_8};
    if (!hints.allows(buses[0]) && !hints.allows(buses[1])) return ranking;
    const std::vector<Word> words = latch_words(excerpt, strobe, hints.pins.mask(Pin::cs));
    const bool given = hints.pins.has(Pin::e) || hints.pins.has(Pin::wr);
    if (words.empty() || (!given && excerpt.timebase.duration(words.back().latch - words[0].latch) <
                                        fastest_strobe * std::ssize(words)))
        return ranking;
    const Levels pool = excerpt.channels == 64 ? ~Levels{0} : (Levels{1} << excerpt.channels) - 1;
    Levels varying = 0;
    for (const Word& word : words) varying |= word.levels ^ words[0].levels;
    if (!given && envelops_a_strobe(excerpt, strobe, words, varying)) return ranking;
    // Eight lines that all move are more likely one bus than four and some bystanders.
    const bool wide = std::popcount(varying) >= 9;
    for (const Bus bus : {buses[wide ? 1 : 0], buses[wide ? 0 : 1]}) {
        if (!hints.allows(bus) || ranking.convincing()) continue;
        Setup base{bus, hints.pins};
        base.pins.set(strobe.active_low ? Pin::wr : Pin::e, strobe.channel);
        ranking.add(search_lines(words, pool, base, hints));
    }
    return ranking;
}

}  // namespace

Ranking search_parallel(const Excerpt& excerpt, const Hints& hints) {
    const int given = std::max(hints.pins.bit(Pin::e), hints.pins.bit(Pin::wr));
    const std::vector<int> channels = excerpt.busiest(most_strobes, hints.pins.mask(), given);
    Ranking found;
    // A strobe is usually asserted for the lesser part of the time, so that polarity goes first and wins
    // ties.
    for (const bool usual : {true, false}) {
        for (const int channel : channels) {
            // A data line taken for the strobe can convince by sheer length, but is never fluent.
            if (found.best() != nullptr && found.best()->fluent()) break;
            const Ranking fits =
                search_strobe(excerpt, {channel, rests_high(excerpt, channel) == usual}, hints);
            for (Fit fit : fits.fits()) {
                fit.score -= usual ? 0 : 8;
                found.add(fit);
            }
        }
    }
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
