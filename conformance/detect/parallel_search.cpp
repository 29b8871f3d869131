#include <algorithm>
#include <bit>
#include <utility>

#include "conformance/detect/memo.hpp"
#include "conformance/detect/other_strobes.hpp"
#include "conformance/detect/pulses.hpp"
#include "conformance/detect/search.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {
namespace {

/// A signal that keeps up this pace is some logic's clock. Not even a faulty driver comes near it.
constexpr Duration fastest_strobe = std::chrono::nanoseconds{25};
/// For a strobe that is asserted most of the time, or has another line pulsing inside it.
constexpr Bits odd_strobe_cost = 8;
/// E has two edges to each of a chip select's, and four on a 4-bit bus; a line busier still is a clock.
constexpr std::size_t most_strobes_per_select = 4;
/// RS and eight data lines.
constexpr int wide_bus_lines = 9;
/// On noise every strobe earns about a bit an event; a reading this far above that is the display's.
constexpr Bits sound_rate = 1.5F;
/// Only readings this near the best can still win, or be its rivals, once a second strobe is added.
constexpr Bits contender_margin = 16;

/// Whether other lines change at the very instant of most trailing edges, as they do with a data line.
bool in_a_crowd(const Excerpt& excerpt, Strobe strobe) {
    const Levels mask = Levels{1} << strobe.channel;
    std::size_t latches = 0;
    std::size_t crowded = 0;
    for (std::size_t i = 1; i < excerpt.edges.size() && latches < Sampler::most; ++i) {
        const Levels moved = excerpt.edges[i].high ^ excerpt.edges[i - 1].high;
        if ((moved & mask) == 0 || ((excerpt.edges[i].high & mask) != 0) != strobe.active_low) continue;
        ++latches;
        crowded += moved != mask ? 1 : 0;
    }
    return crowded * 2 > latches;
}

/// Whether the line is more likely part of some wide bus: more lines move than a display and its bystanders
/// have, or several move far more often than a strobe's data could.
bool is_crowded_out(const Excerpt& excerpt, Strobe strobe, Levels varying) {
    constexpr std::size_t many_lines = 15;
    constexpr int narrow_bus = 4;
    // Polls move a data line up to a dozen times for each edge of WR#.
    const std::size_t most_changes = (strobe.active_low ? 20 : 3) * excerpt.changes[strobe.channel];
    int faster = 0;
    for (; varying != 0; varying &= varying - 1)
        faster += excerpt.changes[std::countr_zero(varying)] > most_changes ? 1 : 0;
    return faster >= narrow_bus || excerpt.busiest(many_lines, 0).size() == many_lines;
}

/// Wake-ups are all alike but for a bystander, and at most DB4 and DB5 move during one.
bool may_be_wake_ups(std::span<const Word> words) {
    constexpr int most_late = 3;
    return words.size() >= WakeUps::needed && std::ranges::all_of(words.first(WakeUps::needed), [&](Word w) {
               return std::popcount(w.levels ^ words[0].levels) <= 1 && std::popcount(w.late) <= most_late;
           });
}

Promise promise_of(const Excerpt& excerpt, Strobe strobe, bool steady, std::span<const Word> words,
                   Levels varying) {
    const bool starts = steady && starts_up(words, excerpt.timebase);
    const bool wakes = starts && may_be_wake_ups(words);
    if (!wakes && is_crowded_out(excerpt, strobe, varying)) return Promise::crowded_out;
    return starts ? Promise::starts_up : steady ? Promise::steady : Promise::unsteady;
}

/// The readings so far. Polls can read like text, and at length, so those with a doubtful strobe or with no
/// usual instruction count only if no other convinces.
struct Readings {
    Ranking sound;
    Ranking doubtful;
    /// The best with instructions and fluent text. A data line taken for the strobe seldom gives one.
    Ranking fluent{1};

    /// After a fluent reading, the strobe can only be a busy line that it has no use for.
    bool rule_out(int channel, const Excerpt& excerpt) const {
        // The edges of an initialisation; a line with fewer is no second display's strobe.
        constexpr std::size_t busy = 48;
        const Fit* const best = fluent.best();
        return best != nullptr && ((best->setup.pins.mask() >> channel & 1) != 0 ||
                                   excerpt.changes[channel] < std::min(best->transactions, busy));
    }

    Ranking all() const {
        Ranking ranking = sound;
        if (!sound.convincing() || !sound.best()->earns(sound_rate)) ranking.add(doubtful);
        return ranking;
    }
};

/// Adds the readings with this strobe to `found`.
void search_strobe(const Excerpt& excerpt, Strobe strobe, bool steady, Bits cost, const Hints& hints,
                   Readings& found) {
    const std::array buses =
        strobe.active_low ? std::array{Bus::i8080_4, Bus::i8080_8} : std::array{Bus::m6800_4, Bus::m6800_8};
    if (!hints.allows(buses[0]) && !hints.allows(buses[1])) return;
    const std::vector<Word> words = latch_words(excerpt, strobe, hints.pins.mask(Pin::cs));
    const bool given = hints.pins.has(Pin::e) || hints.pins.has(Pin::wr);
    if (words.empty() || (!given && excerpt.timebase.duration(words.back().latch - words[0].latch) <
                                        fastest_strobe * std::ssize(words)))
        return;
    const Levels pool = excerpt.channels == 64 ? ~Levels{0} : (Levels{1} << excerpt.channels) - 1;
    Levels varying = 0;
    for (const Word& word : words) varying |= word.levels ^ words[0].levels;
    // A chip select looks like a strobe too, but the real one pulses inside it. A far busier line may be just
    // a clock; or it is E, and this one is the R/W of a driver that polls.
    const std::optional<std::size_t> inner = given ? std::nullopt : inner_pulses(excerpt, words);
    if (inner && *inner <= most_strobes_per_select * excerpt.changes[strobe.channel]) return;
    // Eight lines that all move are more likely one bus than four and some bystanders.
    const bool wide = std::popcount(varying) >= wide_bus_lines;
    const bool relentless = !given && is_relentless(words, excerpt.timebase);
    const Promise promise = given ? Promise::given : promise_of(excerpt, strobe, steady, words, varying);
    Ranking ranking;
    for (const Bus bus : {buses[wide ? 1 : 0], buses[wide ? 0 : 1]}) {
        if (!hints.allows(bus) || ranking.convincing()) continue;
        Setup base{bus, hints.pins};
        base.pins.set(strobe.active_low ? Pin::wr : Pin::e, strobe.channel);
        ranking.add(
            search_lines(words, pool, base, hints, {relentless, is_worth_searching(hints.memo, promise)}));
    }
    if (ranking.best() == nullptr) return;
    const Fit& best = *ranking.best();
    const bool structured = !inner && best.structure > 0 && best.plausible();
    if (structured && best.fluent()) found.fluent.add(best);
    const bool sound = structured && !in_a_crowd(excerpt, strobe);
    for (Fit fit : ranking.fits()) {
        fit.score -= cost + (inner ? odd_strobe_cost : 0);
        (sound ? found.sound : found.doubtful).add(fit);
    }
}

/// A strobe is usually asserted for the lesser part of the time, and for as long each time. Such lines go
/// first.
Ranking search_strobes(const Excerpt& excerpt, const Hints& hints) {
    const int given = std::max(hints.pins.bit(Pin::e), hints.pins.bit(Pin::wr));
    const std::vector<int> channels = excerpt.busiest(most_steady_strobes, hints.pins.mask(), given);
    Readings found;
    // Measuring a line takes a pass over the excerpt, and most are ruled out before their turn.
    std::array<std::optional<Pulses>, max_stream_channels> measured;
    const auto pulses = [&](int channel) {
        std::optional<Pulses>& line = measured[channel];
        return line ? *line : line.emplace(pulses_of(excerpt, channel));
    };
    for (const int channel : channels) {
        if (found.rule_out(channel, excerpt)) continue;
        const Pulses line = pulses(channel);
        if (line.steady) search_strobe(excerpt, {channel, line.rests_high}, true, 0, hints, found);
    }
    for (const bool usual : {true, false}) {
        for (const int channel : std::span(channels).first(std::min(channels.size(), most_strobes))) {
            if (found.rule_out(channel, excerpt)) continue;
            const Pulses line = pulses(channel);
            if (usual && line.steady) continue;
            const Strobe strobe{channel, line.rests_high == usual};
            // Pulses of every length that end as other lines change are a data line's.
            if (given < 0 && !line.steady && in_a_crowd(excerpt, strobe)) continue;
            search_strobe(excerpt, strobe, false, usual ? 0 : odd_strobe_cost, hints, found);
        }
    }
    return found.all();
}

}  // namespace

Ranking search_parallel(const Excerpt& excerpt, const Hints& hints) {
    const Ranking found = search_strobes(excerpt, hints);
    Ranking ranking;
    for (Fit fit : found.fits()) {
        const bool contender = fit.plausible() && fit.score > found.best()->score - contender_margin;
        if (contender) add_other_strobes(fit, excerpt, hints);
        ranking.add(fit);
    }
    return ranking;
}

}  // namespace lcdscope
