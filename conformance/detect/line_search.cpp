#include "conformance/detect/line_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <random>
#include <utility>

#include "conformance/detect/climb.hpp"
#include "conformance/detect/memo.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {
namespace {

/// Candidates are sifted on this many latches, and only the best are scored on all.
constexpr std::size_t sifting_words = 120;
/// Ten lines of a display, and four bystanders.
constexpr std::size_t most_varying = 14;
/// The lines that move when little but a display is probed.
constexpr std::size_t most_narrow_lines = 7;
constexpr std::size_t most_wide_lines = 10;
/// Latches scored for one strobe. Among many busy lines the likeliest choices come first, and the rest are
/// not worth the wait.
constexpr std::size_t most_scored = 2'000'000;
/// How many of the sifted readings are scored on all latches.
constexpr std::size_t finalist_count = 24;
/// After the same wake-ups, a reading this far behind on an initialisation and some text stays behind.
constexpr Bits woken_margin = 40;
/// Most boards tie R/W low.
constexpr Bits read_line_cost = 6;
/// RS and R/W are set before a strobe. It is the data of a read that comes during one.
constexpr Bits late_control_cost = 4;
/// For taking a line that never moves while leaving out one that does, and more if that one is busy: an idle
/// line in a high bit makes any bytes printable.
constexpr Bits idle_line_cost = 8;
constexpr Bits busy_line_cost = 24;
/// A line that changes this often between latches follows the traffic; an LED or a reset line does not.
constexpr int busy_flips = 8;
/// RS is among this many calmest lines: on four data lines any may be calmer, on eight only the high ones.
constexpr int calm_rank_narrow = 7;
constexpr int calm_rank_wide = 5;
/// Fewer polls than this may be chance.
constexpr int fewest_polls = 12;
/// A control line that moves during more strobes than this costs no more: faulty drivers do it too.
constexpr int most_late_charged = 3;
/// Up to this many lines, every order is cheaper than a climb.
constexpr std::size_t most_permuted = 6;

/// People tend to clip probes on in a row, which chance does for 2 in 24 orders of four lines.
Bits tidiness(std::span<const int> lines) {
    const bool tidy = std::ranges::is_sorted(lines) || std::ranges::is_sorted(lines, std::greater{});
    constexpr Bits four_in_a_row = 2;
    constexpr Bits eight_in_a_row = 7;
    return !tidy ? 0 : lines.size() == 4 ? four_in_a_row : eight_in_a_row;
}

/// Drops the readings that score by quantity alone, as one does that takes polls for text: any arrangement of
/// real traffic earns about a bit an event.
Ranking without_padding(const Ranking& ranking) {
    // So far behind the best, once its length is discounted, a thin reading is no rival.
    constexpr Bits margin = 24;
    const auto net = [](const Fit& fit) { return fit.score - static_cast<Bits>(fit.events); };
    Ranking kept;
    for (const Fit& fit : ranking.fits()) {
        const bool thin = net(fit) < static_cast<Bits>(fit.events) / 2;
        if (!thin || net(fit) > net(std::ranges::max(ranking.fits(), {}, net)) - margin) kept.add(fit);
    }
    return kept;
}

class LineSearch {
public:
    LineSearch(std::span<const Word> words, Levels pool, const Setup& base, const Hints& hints,
               bool relentless)
        : words_(words),
          base_(base),
          hints_(hints),
          width_(bus_info(base.bus).data_lines),
          relentless_(relentless) {
        for (int bit = 8 - width_; bit < 8; ++bit) {
            if (!base.pins.has(data_pin(bit))) open_.push_back(data_pin(bit));
        }
        survey(pool & ~base.pins.mask());
    }

    Ranking run() {
        // A line or two may never move in a short capture, but not most of them.
        const std::size_t needed = open_.size() + (base_.pins.has(Pin::rs) ? 0 : 1);
        if (varying_.size() + (width_ == 4 ? 1 : 2) < needed) return Ranking{};
        for (std::size_t i = 0; i < std::min(needed, varying_.size()); ++i)
            luck_ += std::log2(static_cast<Bits>(varying_.size() - i));
        std::vector<PinMap> choices = control_choices();
        const auto others = std::stable_partition(
            choices.begin(), choices.end(), [&](const PinMap& pins) { return polls_after_writes(pins); });
        sift({choices.begin(), others});
        // Among many busy lines, a strobe that never pauses is a display's only if it polls.
        const bool hopeless =
            varying_.size() > (width_ == 4 ? most_narrow_lines : most_wide_lines) && relentless_;
        if (!sifted_.convincing() && !hopeless) sift({others, choices.end()});
        Ranking finalists{finalist_count};
        for (const Fit& fit : sifted_.fits()) {
            if (!must_wake_ || fit.score > sifted_.best()->score - woken_margin)
                score(fit.setup.pins, words_.size(), finalists);
        }
        Ranking ranking = without_padding(finalists);
        if (ranking.best() != nullptr && ranking.best()->score > 0 && !must_wake_) {
            exchange_controls(PinMap(ranking.best()->setup.pins), ranking);
            ranking = without_padding(ranking);
            if (width_ == 8) reorder_low_lines(PinMap(ranking.best()->setup.pins), ranking);
            const PinMap best = ranking.best()->setup.pins;
            climb(best, lines_of(best), words_.size(), ranking);
        }
        return ranking;
    }

    /// The same, among the few arrangements under which four lines begin with the wake-ups.
    Ranking run_from_wake_ups() {
        const auto same = [&](const Word& word) { return word.levels == words_[0].levels; };
        if (width_ != 4 || words_.size() < sifting_words / 2 || varying_.size() > most_permuted ||
            !std::ranges::all_of(words_.first(WakeUps::needed), same))
            return Ranking{};
        must_wake_ = true;
        return run();
    }

    std::size_t scored() const { return scored_; }

private:
    void survey(Levels pool) {
        std::optional<Levels> high_when_late;
        for (std::size_t i = 1; i < words_.size(); ++i) {
            count_lines((words_[i].levels ^ words_[i - 1].levels) & pool, flips_);
            const Levels late = words_[i].late & pool;
            count_lines(late, late_);
            if (late != 0) high_when_late = high_when_late.value_or(pool) & words_[i].levels & ~late;
        }
        high_when_late_ = high_when_late.value_or(0);
        std::array<bool, 2> have_constant{};
        for (; pool != 0; pool &= pool - 1) {
            const int channel = std::countr_zero(pool);
            if (flips_[channel] > 0) {
                varying_.push_back(channel);
            } else if (!std::exchange(have_constant[words_[0].levels >> channel & 1], true)) {
                constant_.push_back(channel);
            }
        }
        drop_copies();
        // RS and R/W move least.
        std::ranges::stable_sort(varying_, {}, [&](int channel) { return flips_[channel]; });
        if (varying_.size() > most_varying) varying_.resize(most_varying);
        for (const int channel : varying_) {
            moving_ |= Levels{1} << channel;
            if (flips_[channel] >= busy_flips) busy_ |= Levels{1} << channel;
        }
    }

    /// A simulator dumps one net under several names.
    void drop_copies() {
        if (varying_.size() <= static_cast<std::size_t>(width_) + 4) return;
        std::vector<int> distinct;
        for (const int channel : varying_) {
            const auto copies = [&](int other) {
                return std::ranges::all_of(
                    words_, [&](Word w) { return ((w.levels >> channel ^ w.levels >> other) & 1) == 0; });
            };
            if (std::ranges::none_of(distinct, copies)) distinct.push_back(channel);
        }
        varying_ = distinct;
    }

    std::vector<PinMap> control_choices() const {
        std::vector<int> rs_choices = varying_;
        rs_choices.insert(rs_choices.end(), constant_.begin(), constant_.end());
        if (base_.pins.has(Pin::rs)) rs_choices = {base_.pins.bit(Pin::rs)};
        const bool spare_line =
            varying_.size() > open_.size() + (base_.pins.has(Pin::rs) ? 0 : 1) - (width_ == 8 ? 1 : 0);
        const bool seek_rw = spare_line && hints_.wants(Pin::rw) && bus_info(base_.bus).has(Pin::rw);

        std::vector<PinMap> choices;
        for (const int rs : rs_choices) {
            if (rs_choices.size() > 1 && splits_bytes(rs)) continue;
            PinMap pins = base_.pins;
            pins.set(Pin::rs, rs);
            // RS is among the calmest lines, unless it falls for a poll after every byte.
            const auto rank = std::ranges::find(varying_, rs) - varying_.begin();
            const bool calm = flips_[rs] == 0 || rank < (width_ == 4 ? calm_rank_narrow : calm_rank_wide);
            if (calm || (pins.has(Pin::rw) && mostly_status(pins.bit(Pin::rw), rs))) choices.push_back(pins);
            for (const int rw : seek_rw ? varying_ : std::vector<int>{}) {
                pins.set(Pin::rw, rw);
                if (rw != rs && !splits_bytes(rw) && ((calm && width_ == 4) || mostly_status(rw, rs)))
                    choices.push_back(pins);
            }
        }
        return choices;
    }

    /// On four lines, RS and R/W keep a level for whole bytes, so for an even number of strobes. One level
    /// will do, since a faulty driver may give each poll a single strobe.
    bool splits_bytes(int channel) const {
        // The wake-ups, the two ends of the capture, and a slip.
        constexpr int strays = 2;
        if (width_ != 4) return false;
        std::array<int, 2> runs{};
        std::array<int, 2> odd{};
        for (std::size_t i = 1, start = 0; i < words_.size(); ++i) {
            if (((words_[i].levels ^ words_[start].levels) >> channel & 1) == 0) continue;
            const std::size_t level = words_[start].levels >> channel & 1;
            ++runs[level];
            odd[level] += static_cast<int>((i - std::exchange(start, i)) % 2);
        }
        return odd[0] > strays + runs[0] / 4 && odd[1] > strays + runs[1] / 4;
    }

    /// Whether the latches with `rw` high could be reads: status polls, or a few data reads.
    bool mostly_status(int rw, int rs) const {
        const Levels both = Levels{1} << rw | Levels{1} << rs;
        const auto data = std::ranges::count_if(words_, [&](Word w) { return (w.levels >> rs & 1) != 0; });
        return std::ranges::count_if(words_, [&](Word w) { return (w.levels & both) == both; }) * 4 <= data;
    }

    /// Whether nearly every write is followed by a status read. RS and R/W could otherwise pass for each
    /// other.
    bool polls_after_writes(const PinMap& pins) const {
        const Levels rw = pins.mask(Pin::rw);
        if (rw == 0) return false;
        int writes = 0;
        int polled = 0;
        for (std::size_t i = 1; i < words_.size(); ++i) {
            if ((words_[i - 1].levels & rw) != 0) continue;
            ++writes;
            polled += (words_[i].levels & (rw | pins.mask(Pin::rs))) == rw ? 1 : 0;
        }
        return polled >= fewest_polls && polled * (8 / width_) * 5 >= writes * 4;
    }

    void sift(std::span<const PinMap> choices) {
        for (const PinMap& controls : choices) {
            if (scored_ < most_scored) arrange(controls);
        }
        if (width_ == 8 && !choices.empty() && sifted_.best() != nullptr && sifted_.best()->score > 0)
            persevere(choices);
    }

    /// The channels left for data lines, those that `pins` uses first.
    std::vector<int> lines_of(const PinMap& pins) const {
        std::vector<int> lines;
        for (const Pin pin : open_) {
            if (pins.has(pin)) lines.push_back(pins.bit(pin));
        }
        const auto add = [&](int channel) {
            if ((pins.mask() >> channel & 1) == 0) lines.push_back(channel);
        };
        std::for_each(varying_.rbegin(), varying_.rend(), add);
        if (lines.size() < open_.size() + (width_ == 8 ? 1 : 0)) std::ranges::for_each(constant_, add);
        return lines;
    }

    PinMap with_lines(PinMap pins, std::span<const int> lines) const {
        for (std::size_t i = 0; i < open_.size(); ++i) pins.set(open_[i], lines[i]);
        return pins;
    }

    /// Low bits change more often than high ones, from one write to the next.
    std::vector<int> by_activity(const PinMap& controls, std::vector<int> lines) const {
        std::array<int, max_stream_channels> flips{};
        std::optional<Levels> last;
        for (const Word& word : words_) {
            if ((word.levels & controls.mask(Pin::rw)) != 0) continue;
            count_lines(word.levels ^ last.value_or(word.levels), flips);
            last = word.levels;
        }
        std::ranges::stable_sort(lines, std::greater{}, [&](int channel) { return flips[channel]; });
        return lines;
    }

    /// Tries every order where there are few, and otherwise climbs from the likeliest.
    void arrange(const PinMap& controls) {
        std::vector<int> lines = lines_of(controls);
        if (lines.size() < open_.size()) return;
        if (open_.size() > 4 || lines.size() > most_permuted) {
            climb(controls, by_activity(controls, lines), sifting_words, sifted_);
            for (int attempt = 0; width_ == 4 && attempt < 2; ++attempt) climb_at_random(controls);
            return;
        }
        std::ranges::sort(lines);
        do {
            score(with_lines(controls, lines), sifting_words, sifted_);
            std::reverse(lines.begin() + static_cast<std::ptrdiff_t>(open_.size()), lines.end());
        } while (std::ranges::next_permutation(lines).found);
    }

    /// Eight lines have many false summits, so climbs go on until enough of them agree on the best.
    void persevere(std::span<const PinMap> choices) {
        // Four climbs from random starts that end on one summit have seldom missed a higher one.
        constexpr int most_rounds = 40;
        constexpr int agreeing_rounds = 4;
        for (int round = 0, agreed = 0; round < most_rounds && agreed < agreeing_rounds; ++round) {
            const Fit best = *sifted_.best();
            if ((round == 2 && best.score < luck_) || (scored_ > most_scored && !best.convincing())) return;

            if (!best.convincing()) climb_at_random(choices[round % choices.size()]);
            if (round == 1) {
                for (const PinMap& controls : choices) climb_at_random(controls);
            }
            agreed +=
                climb_at_random(best.setup.pins) >= score(best.setup.pins, sifting_words, sifted_) ? 1 : 0;
            if (sifted_.best()->score > best.score) agreed = 0;
        }
    }

    /// Letters turn into letters under any order of the low lines, so no single exchange need lead to theirs.
    void reorder_low_lines(const PinMap& pins, Ranking& ranking) {
        std::vector<int> lines = lines_of(pins);
        const auto low = std::span(lines).first(std::min<std::size_t>(open_.size(), 4));
        std::ranges::sort(low);
        do {
            score(with_lines(pins, lines), words_.size(), ranking);
        } while (std::ranges::next_permutation(low).found);
    }

    /// A control line can pass for a data line: R/W for DB7 among polls, RS for DB6 while the text is
    /// letters.
    void exchange_controls(const PinMap& pins, Ranking& ranking) {
        for (const Pin control : {Pin::rs, Pin::rw}) {
            if (!pins.has(control) || base_.pins.has(control)) continue;
            for (const Pin line : open_) {
                PinMap other = pins;
                other.set(control, pins.bit(line));
                other.set(line, pins.bit(control));
                score(other, words_.size(), ranking);
            }
        }
    }

    /// Lines that move go first: the climb takes one that does not only where it pays.
    Bits climb_at_random(const PinMap& controls) {
        std::vector<int> lines = lines_of(controls);
        if (lines.size() < open_.size()) return 0;
        for (std::size_t i = lines.size(); i > 1; --i) std::swap(lines[i - 1], lines[random_() % i]);
        std::stable_partition(lines.begin(), lines.end(), [&](int channel) { return flips_[channel] > 0; });
        return climb(controls, lines, sifting_words, sifted_);
    }

    Bits climb(const PinMap& controls, std::vector<int> lines, std::size_t words, Ranking& ranking) {
        return climb_lines(lines, open_.size(),
                           [&] { return score(with_lines(controls, lines), words, ranking); });
    }

    /// What speaks against these pins, whatever they spell.
    Bits cost_of(const PinMap& pins) const {
        const Levels chosen = pins.mask() & ~base_.pins.mask();
        const Levels rw = pins.mask(Pin::rw) & chosen;
        // A line that keeps moving in step with the strobe is better explained than left over.
        const bool spare = (rw & busy_) != 0 && (chosen & ~moving_) == 0;
        Bits cost = rw == 0 ? 0 : spare ? -read_line_cost : read_line_cost;
        if ((rw & high_when_late_) != 0) cost -= 2 * read_line_cost;
        for (const Pin pin : {Pin::rs, Pin::rw}) {
            if ((pins.mask(pin) & chosen) != 0)
                cost +=
                    late_control_cost * static_cast<Bits>(std::min(late_[pins.bit(pin)], most_late_charged));
        }
        const auto displaced = [&](Levels lines) {
            return static_cast<Bits>(
                std::min(std::popcount(chosen & ~moving_), std::popcount(lines & ~chosen)));
        };
        return cost + idle_line_cost * displaced(moving_) + busy_line_cost * displaced(busy_);
    }

    /// Whether two whole status reads begin at this word.
    bool polls_again(std::size_t at, Levels rs, Levels rw) const {
        const std::size_t count = 16 / width_;
        const auto status = [&](const Word& w) { return (w.levels & (rs | rw)) == rw; };
        return at + count <= words_.size() && std::ranges::all_of(words_.subspan(at, count), status);
    }

    bool begins_with_wake_ups(const PinMap& pins) const {
        const Levels lines = pins.mask(Pin::rs) | pins.mask(Pin::rw) | pins.mask(Pin::d4) |
                             pins.mask(Pin::d5) | pins.mask(Pin::d6) | pins.mask(Pin::d7);
        return (words_[0].levels & lines) == (pins.mask(Pin::d4) | pins.mask(Pin::d5)) &&
               (words_[WakeUps::needed].levels & lines) == pins.mask(Pin::d5);
    }

    Bits score(const PinMap& pins, std::size_t words, Ranking& ranking) {
        if (must_wake_ && !begins_with_wake_ups(pins)) return std::numeric_limits<Bits>::lowest();
        std::array<int, 8> lines{};
        for (int i = 0; i < width_; ++i) lines[i] = pins.bit(data_pin(8 - width_ + i));
        const Levels rs = pins.mask(Pin::rs);
        const Levels rw = pins.mask(Pin::rw);
        transactions_.clear();
        for (std::size_t i = 0; i < words_.size() && transactions_.size() < words; ++i) {
            const Levels levels = words_[i].levels;
            // The last poll of a run says as much as all of them.
            if ((levels & rw) != 0 && polls_again(i, rs, rw)) {
                i += 8 / width_ - 1;
                continue;
            }
            unsigned data = 0;
            for (int bit = 0; bit < width_; ++bit) data |= (levels >> lines[bit] & 1) << bit;
            Transaction& t = transactions_.emplace_back();
            t.latch = words_[i].latch;
            t.data = static_cast<std::uint8_t>(data << (8 - width_));
            t.known = width_ == 4 ? 0xF0 : 0xFF;
            t.rs = (levels & rs) != 0;
            t.read = (levels & rw) != 0;
        }
        scored_ += transactions_.size();
        const Plausibility plausibility = assess(transactions_, hints_.scoring_dialect(), width_);
        const Bits total = plausibility.score() + plausibility.counting() +
                           tidiness(std::span(lines).first(width_)) - cost_of(pins);
        if (ranking.would_take(total)) {
            Fit fit = fit_of({base_.bus, pins}, plausibility, transactions_.size());
            fit.score = total;
            fit.luck = luck_;
            ranking.add(fit);
        }
        return total - plausibility.disorder();
    }

    std::span<const Word> words_;
    const Setup& base_;
    const Hints& hints_;
    int width_;
    bool relentless_;
    bool must_wake_ = false;
    std::vector<Pin> open_;
    std::array<int, max_stream_channels> flips_{};
    std::array<int, max_stream_channels> late_{};
    Levels moving_ = 0;
    Levels busy_ = 0;
    /// Lines that are high at every strobe during which others move, as R/W is.
    Levels high_when_late_ = 0;
    std::vector<int> varying_;
    std::vector<int> constant_;
    std::vector<Transaction> transactions_;
    Bits luck_ = 0;
    std::size_t scored_ = 0;
    Ranking sifted_{finalist_count};
    /// Seeded alike every time, so that a capture always gets the same answer.
    std::minstd_rand random_;
};

}  // namespace

Ranking search_lines(std::span<const Word> words, Levels pool, const Setup& base, const Hints& hints,
                     Effort effort) {
    const std::uint64_t key =
        key_of(words, base.pins, {pool, static_cast<Levels>(base.bus), effort.relentless ? 1U : 0U});
    if (words.empty() || (!effort.afresh && !hints.memo->lines.contains(key))) return Ranking{};
    return remembered(hints.memo, key, &SearchMemo::lines, [&] {
        // No other arrangement comes near one that reads as a whole initialisation and words.
        Ranking ranking = LineSearch(words, pool, base, hints, effort.relentless).run_from_wake_ups();
        if (ranking.convincing() && ranking.best()->fluent() && ranking.best()->starts_display)
            return ranking;
        LineSearch search(words, pool, base, hints, effort.relentless);
        ranking = search.run();
        const Fit* const best = ranking.best();
        const bool found = best != nullptr && (best->fluent() || (best->plausible() && best->starts_display));
        if (hints.memo != nullptr && !found) hints.memo->wasted += search.scored();
        return ranking;
    });
}

}  // namespace lcdscope
