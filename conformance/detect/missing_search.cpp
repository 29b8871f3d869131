#include "conformance/detect/missing_search.hpp"

#include <algorithm>
#include <random>
#include <tuple>
#include <utility>

#include "conformance/detect/climb.hpp"
#include "conformance/detect/memo.hpp"
#include "conformance/detect/polled_lines.hpp"
#include "conformance/detect/pulses.hpp"
#include "conformance/detect/restore.hpp"

namespace lcdscope {
namespace {

/// An initialisation and some rows of text.
constexpr std::size_t words_scored = 160;
/// What the guessed traffic must earn: an initialisation and a word do, and the best order of noise does not.
constexpr Bits least_restored = 24;
/// By how much it must beat the complete reading, if that is plausible.
constexpr Bits restored_lead = 10;
/// A line that changes this often between latches is part of the traffic, and must not be left over.
constexpr int active_flips = 8;
constexpr std::size_t most_lines = 11;

/// A way for probes to be short.
struct Shortage {
    Bus bus;
    std::vector<Pin> missing;
};

/// Any one line but R/W; on eight lines also the lowest or the highest ones, for which an analyzer has no
/// channels left.
std::vector<Shortage> shortages() {
    std::vector<Shortage> all;
    for (const Bus bus : {Bus::m6800_4, Bus::m6800_8}) {
        for (const Pin pin : bus_info(bus).required) {
            if (pin != Pin::e) all.push_back({bus, {pin}});
        }
    }
    for (int count = 2; count <= 4; ++count) {
        std::vector<Pin> low;
        std::vector<Pin> high;
        for (int i = 0; i < count; ++i) {
            low.push_back(data_pin(i));
            high.push_back(data_pin(8 - count + i));
        }
        all.push_back({Bus::m6800_8, low});
        if (count < 4) all.push_back({Bus::m6800_8, high});
    }
    return all;
}

struct Trial {
    Setup setup;
    Bits score = -1e9F;
};

/// A restorer that has been through the words, as this setup reads them.
Restorer restorer_after(std::span<const Word> words, const Setup& setup) {
    const int width = bus_info(setup.bus).data_lines;
    std::vector<Transaction> transactions = transactions_of(words, setup.pins, width);
    Restorer restorer(setup.missing, width);
    restorer.restore(transactions);
    return restorer;
}

class MissingSearch {
public:
    MissingSearch(std::vector<Word> words, const PinMap& named) : words_(std::move(words)), named_(named) {
        words_.resize(std::min(words_.size(), words_scored));
        std::array<int, max_stream_channels> flips{};
        for (std::size_t i = 1; i < words_.size(); ++i)
            count_lines(words_[i].levels ^ words_[i - 1].levels, flips);
        for (int channel = 0; channel < std::ssize(flips); ++channel) {
            if (flips[channel] >= active_flips) active_ |= Levels{1} << channel;
            if (flips[channel] > 0 && (named.mask() >> channel & 1) == 0) free_.push_back(channel);
        }
        std::ranges::stable_sort(free_, std::greater{}, [&](int channel) { return flips[channel]; });
    }

    /// In latches scored, each of which takes about as long as its guesses do.
    std::size_t work() const { return work_; }

    Bits score(const Setup& setup) {
        const int width = bus_info(setup.bus).data_lines;
        work_ += words_.size() << (setup.missing.size() + (width == 4 ? 2 : 1));
        return restorer_after(words_, setup).score();
    }

    Trial best(const Hints& hints) {
        Trial best;
        for (const Shortage& shortage : free_.size() <= most_lines ? shortages() : std::vector<Shortage>{}) {
            const auto lacks = [&](Pin pin) { return std::ranges::count(shortage.missing, pin) > 0; };
            if (!hints.allows(shortage.bus) ||
                std::ranges::any_of(shortage.missing, [&](Pin pin) { return named_.has(pin); }))
                continue;
            Setup setup{.bus = shortage.bus, .missing = shortage.missing};
            std::vector<Pin> open;
            for (const Pin pin : bus_info(shortage.bus).required) {
                setup.pins.set(pin, named_.bit(pin));
                if (!named_.has(pin) && !lacks(pin)) open.push_back(pin);
            }
            setup.pins.set(Pin::rw, named_.bit(Pin::rw));
            arrange(setup, open, best);
            open.push_back(Pin::rw);
            if (!named_.has(Pin::rw)) arrange(setup, open, best);
        }
        return best;
    }

private:
    /// Climbs from a few starts, by exchanging two lines at a time.
    void arrange(Setup setup, const std::vector<Pin>& open, Trial& best) {
        std::vector<int> lines = free_;
        Levels used = setup.pins.mask();
        for (std::size_t i = 0; i < std::min(open.size(), lines.size()); ++i) used |= Levels{1} << lines[i];
        if (lines.size() < open.size() || (active_ & ~used) != 0) return;
        const auto tried = [&] {
            for (std::size_t i = 0; i < open.size(); ++i) setup.pins.set(open[i], lines[i]);
            const Bits bits = score(setup);
            if (bits > best.score) best = {setup, bits};
            return bits;
        };
        for (int start = 0; start < (open.size() < 2 ? 1 : 3); ++start) {
            climb_lines(lines, open.size(), tried);
            for (std::size_t i = lines.size(); i > 1; --i) std::swap(lines[i - 1], lines[random_() % i]);
        }
    }

    std::vector<Word> words_;
    PinMap named_;
    Levels active_ = 0;
    std::size_t work_ = 0;
    /// The lines that move and have no name, the busiest first.
    std::vector<int> free_;
    std::minstd_rand random_;
};

std::vector<int> strobe_choices(const Excerpt& excerpt, const PinMap& named, const Fit* complete) {
    if (named.has(Pin::e)) return {named.bit(Pin::e)};
    if (complete != nullptr && complete->convincing()) return {complete->setup.pins.bit(Pin::e)};
    std::vector<int> channels = excerpt.busiest(most_strobes, named.mask());
    std::erase_if(channels, [&](int channel) {
        const Pulses pulses = pulses_of(excerpt, channel);
        return !pulses.steady || pulses.rests_high;
    });
    return channels;
}

std::optional<Fit> fit_of_trial(const Trial& best, const Excerpt& excerpt, const Hints& hints) {
    if (best.setup.missing.empty()) return std::nullopt;
    const Fit fit = evaluate(best.setup, excerpt, hints.scoring_dialect());
    if (fit.transactions == 0) return std::nullopt;
    // Guessed bits can spell any family's instructions.
    return Fit{.setup = best.setup,
               .score = std::max(best.score, Fit::least_plausible),
               .fingerprint = fit.fingerprint,
               .transactions = fit.transactions};
}

/// What a setup without R/W earns, if its polls answer as a display does.
Trial with_polls(const Setup& setup, std::span<const Word> words) {
    const auto is_data = [&](const Word& word) { return (word.levels & setup.pins.mask(Pin::rs)) != 0; };
    // At least every other character has its poll.
    if (3 * std::ranges::count_if(words, is_data) > 2 * std::ssize(words)) return {};
    const Restorer restorer = restorer_after(words, setup);
    return restorer.has_polls() && restorer.score() >= least_restored ? Trial{setup, restorer.score()}
                                                                      : Trial{};
}

/// Characters that each stand alone may have polls between them, which a guessed line hides. In a short text
/// some data line is high for one strobe at a time too, but the traffic then reads worse with it as RS.
bool may_hide_polls(const Trial& best, std::span<const Word> words, const PinMap& named) {
    return std::ranges::any_of(readings_without_rw(words, named), [&](const Setup& polled) {
        return polled.pins.bit(Pin::rs) == best.setup.pins.bit(Pin::rs) ||
               restorer_after(words, polled).score() >= best.score - restored_lead;
    });
}

}  // namespace

std::optional<Fit> search_polled_lines(const Excerpt& excerpt, const Hints& hints, const PinMap& named) {
    Trial best;
    for (const int strobe : excerpt.busiest(most_strobes, named.mask(), named.bit(Pin::e))) {
        const Pulses pulses = pulses_of(excerpt, strobe);
        if (!pulses.steady && !named.has(Pin::e)) continue;
        const bool inverted = pulses.rests_high && pulses.steady && !hints.inverted;
        const std::vector<Word> words = latch_words(excerpt, {strobe, inverted}, 0);
        PinMap pins = named;
        pins.set(Pin::e, strobe);
        for (Setup& setup : readings_without_rw(words, pins)) {
            setup.inverted = inverted ? pins.mask(Pin::e) : 0;
            const Trial trial = with_polls(setup, words);
            if (trial.score > best.score && hints.allows(setup.bus)) best = trial;
        }
    }
    return fit_of_trial(best, excerpt, hints);
}

std::optional<Fit> search_missing(const Excerpt& excerpt, const Hints& hints, const PinMap& named,
                                  const Fit* complete) {
    if (complete != nullptr && !complete->setup.pins.has(Pin::e)) {
        if (complete->convincing()) return std::nullopt;
        complete = nullptr;
    }
    Trial best;
    for (const int strobe : strobe_choices(excerpt, named, complete)) {
        const std::vector<Word> words = latch_words(excerpt, {strobe}, 0);
        const bool same_strobe =
            complete != nullptr && complete->setup.pins.bit(Pin::e) == strobe && complete->plausible();
        // A line that returns to rest after each strobe looks like one too, but the real one pulses inside
        // it.
        if (!named.has(Pin::e) && !same_strobe &&
            (!starts_up(words, excerpt.timebase) || inner_pulses(excerpt, words) ||
             !is_worth_searching(hints.memo, Promise::starts_up)))
            continue;
        PinMap pins = named;
        pins.set(Pin::e, strobe);
        MissingSearch search(words, pins);
        Trial trial;
        std::tie(trial.setup, trial.score) =
            remembered(hints.memo, key_of(words, pins, {}), &SearchMemo::missing, [&] {
                const Trial found = search.best(hints);
                if (hints.memo != nullptr && !same_strobe) hints.memo->wasted += search.work();
                return std::pair(found.setup, found.score);
            });
        // Names that leave just these lines out need no traffic to bear them out.
        const bool by_names = trial.score > -1e8F && trial.setup.pins == named && complete == nullptr;
        const bool beaten = complete != nullptr && complete->setup.pins.bit(Pin::e) == strobe &&
                            trial.score < search.score(complete->setup) + restored_lead;
        if (trial.score > best.score && (by_names || (trial.score >= least_restored && !beaten))) {
            best = trial;
            if (!best.setup.pins.has(Pin::rw) && may_hide_polls(best, words, pins))
                best.setup.missing.insert(best.setup.missing.begin(), Pin::rw);
        }
    }
    return fit_of_trial(best, excerpt, hints);
}

std::optional<Fit> search_polls(const Excerpt& excerpt, const Hints& hints, const Fit& complete) {
    if (!complete.setup.pins.has(Pin::e)) return std::nullopt;
    Setup setup = complete.setup;
    setup.pins.set(Pin::rw, -1);
    setup.missing = {Pin::rw};
    const Strobe strobe{setup.pins.bit(Pin::e), (setup.inverted & setup.pins.mask(Pin::e)) != 0};
    return fit_of_trial(with_polls(setup, latch_words(excerpt, strobe, setup.pins.mask(Pin::cs))), excerpt,
                        hints);
}

}  // namespace lcdscope
