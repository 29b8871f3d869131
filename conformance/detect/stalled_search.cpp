#include <algorithm>

#include "conformance/detect/line_search.hpp"
#include "conformance/detect/search.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {
namespace {

/// E is the busiest line of a polling loop, or second to R/W.
constexpr std::size_t most_stalled_strobes = 3;
/// The wake-ups, a few instructions, and what latch_words() keeps of the polls.
constexpr std::size_t most_stalled_words = 64;
constexpr std::size_t most_moving_lines = 7;
/// Longer than an HD44780 takes for anything.
constexpr Duration stalled_after = std::chrono::milliseconds{5};
/// For each pin that is put on a line that never moves.
constexpr Bits still_line_cost = 4;

constexpr std::array stalled_pins{Pin::d4, Pin::d5, Pin::d7, Pin::d6, Pin::rs, Pin::rw};

/// A poll that reads the flag as set or, with R/W tied low, one that writes what the pull-ups give.
bool is_hopeless_poll(const Transaction& t) {
    return !t.rs && (t.read ? t.data >= opcode::busy_flag : t.data == 0xF0);
}

class StalledSearch {
public:
    StalledSearch(std::span<const Word> words, const Excerpt& excerpt, int strobe)
        : words_(words), excerpt_(excerpt) {
        for (const Word& word : words) varying_ |= word.levels ^ words[0].levels;
        for (int channel = 0; channel < excerpt.channels; ++channel) {
            const bool high = (words[0].levels >> channel & 1) != 0;
            if ((varying_ >> channel & 1) != 0 || (high && channel != strobe && excerpt.changes[channel] > 0))
                moving_.push_back(channel);
            else if (!high && excerpt.changes[channel] == 0)
                still_.push_back(channel);
        }
    }

    std::optional<Fit> best(const PinMap& given) {
        if (moving_.size() <= most_moving_lines) assign(given, 0, 0);
        return best_;
    }

private:
    void assign(PinMap pins, std::size_t next, Bits cost) {
        if (next == stalled_pins.size()) return weigh(pins, cost);
        const Pin pin = stalled_pins[next];
        if (pins.has(pin) || pin == Pin::rw) assign(pins, next + 1, cost);
        if (pins.has(pin)) return;
        const Levels taken = pins.mask();
        const auto is_free = [&](int channel) { return (taken >> channel & 1) == 0; };
        // Only these two are high in a wake-up.
        const bool high_at_first = pin == Pin::d4 || pin == Pin::d5;
        for (const int channel : moving_) {
            if (!is_free(channel) || ((words_[0].levels >> channel & 1) != 0) != high_at_first) continue;
            pins.set(pin, channel);
            assign(pins, next + 1, cost);
        }
        const auto still = std::ranges::find_if(still_, is_free);
        if (still == still_.end() || (pin != Pin::d6 && pin != Pin::rs)) return;
        pins.set(pin, *still);
        assign(pins, next + 1, cost + still_line_cost);
    }

    void weigh(const PinMap& pins, Bits cost) {
        std::vector<Transaction> transactions = transactions_of(words_, pins, 4);
        for (Transaction& t : transactions) t.known = 0xF0;
        const auto last = std::span(transactions).last(2);
        if (!is_hopeless_poll(last[0]) && !is_hopeless_poll(last[1])) return;
        // The polls are nonsense under any reading, and must not choose among them.
        while (!transactions.empty() && (transactions.back().read || is_hopeless_poll(transactions.back())))
            transactions.pop_back();
        // A line that follows the polls is better explained than left over.
        const bool left_over = (varying_ & ~pins.mask()) != 0;
        Fit fit =
            fit_of({Bus::m6800_4, pins}, assess(transactions, Dialect::hitachi, 4), transactions.size());
        fit.score -= cost + (left_over ? 2 * still_line_cost : 0);
        if ((!best_ || fit.score > best_->score) &&
            wakes_a_display(fit.setup, Excerpt(opening(), 0, excerpt_.timebase)))
            best_ = fit;
    }

    /// The edges of the wake-ups.
    std::span<const Edge> opening() const {
        const auto end =
            std::ranges::upper_bound(excerpt_.edges, words_[WakeUps::needed].latch, {}, &Edge::time);
        return {excerpt_.edges.begin(), end};
    }

    std::span<const Word> words_;
    const Excerpt& excerpt_;
    Levels varying_ = 0;
    std::vector<int> moving_;
    std::vector<int> still_;
    std::optional<Fit> best_;
};

}  // namespace

std::optional<Fit> search_stalled(const Excerpt& excerpt, const Hints& hints) {
    if (!hints.allows(Bus::m6800_4)) return std::nullopt;
    for (const int strobe :
         excerpt.busiest(most_stalled_strobes, hints.pins.mask(), hints.pins.bit(Pin::e))) {
        const std::vector<Word> words = latch_words(excerpt, {strobe}, 0);
        const bool mostly_repeats = words.size() > WakeUps::needed && words.size() <= most_stalled_words &&
                                    excerpt.changes[strobe] > 8 * words.size();
        // Wake-ups end, and a timer's strobes do not.
        const auto moves_on =
            std::ranges::find_if(words, [&](Word w) { return w.levels != words[0].levels; });
        if (!mostly_repeats || moves_on - words.begin() > Sampler::most_repeats ||
            excerpt.timebase.duration(excerpt.edges.back().time - words.back().latch) < stalled_after)
            continue;
        PinMap pins = hints.pins;
        pins.set(Pin::e, strobe);
        std::optional<Fit> fit = StalledSearch(words, excerpt, strobe).best(pins);
        if (!fit) continue;
        fit->structure = fit->score = Plausibility::initialised;
        return fit;
    }
    return std::nullopt;
}

}  // namespace lcdscope
