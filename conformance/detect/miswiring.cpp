#include "conformance/detect/miswiring.hpp"

#include <algorithm>
#include <numeric>

#include "conformance/detect/fit.hpp"

namespace lcdscope {
namespace {

constexpr int rs_line = 8;
constexpr int rw_line = 9;
/// What uncrossing must gain. The best of all crossings gains less on legal traffic.
constexpr Bits crossed_gain = 20;
/// Less will do if the display starts only once the lines are uncrossed.
constexpr Bits suspect_crossed_gain = 11;
/// If it starts as it is, this much of the gain must come from the text.
constexpr Bits crossed_text_gain = 11;
/// What guessing a dead line must gain, beyond the cost of its guesses.
constexpr Bits stuck_gain = 24;
/// An initialisation moves every line but DB6 and DB7 of eight, so one that stays still through it is
/// suspect.
constexpr Bits suspect_stuck_gain = 14;
/// Each bit that a guess changes must earn this much.
constexpr Bits guess_cost = 0.5F;
/// Bits for each event. Traffic that earns the first as it is wired needs no mending; mended text with no
/// initialisation must earn the second, which dots and glyph rows do not under any crossing.
constexpr Bits healthy_rate = 3;
constexpr Bits mended_rate = 2.5F;
/// Status reads that follow the counter through four addresses prove RS and R/W.
constexpr Bits counting_display = 12;
/// Fewer strobes fit any wiring.
constexpr std::size_t fewest_strobes = 8;
/// Mending may make the instructions this much less usual, by turning one into a rarer twin.
constexpr Bits structure_slack = 2;

unsigned lines_of(const Transaction& t) {
    return t.data | (t.rs ? 1U << rs_line : 0) | (t.read ? 1U << rw_line : 0);
}

Transaction with_lines(Transaction t, unsigned lines) {
    t.data = static_cast<std::uint8_t>(lines);
    t.rs = (lines >> rs_line & 1) != 0;
    t.read = (lines >> rw_line & 1) != 0;
    return t;
}

std::ptrdiff_t text_strobes(std::span<const Transaction> transactions) {
    return std::ranges::count(transactions, Access::data_write, access_of);
}

std::vector<Transaction> uncross(std::span<const Transaction> transactions, const Miswiring& fault) {
    std::vector<Transaction> mended;
    mended.reserve(transactions.size());
    for (const Transaction& t : transactions) {
        unsigned lines = 0;
        for (int line = 0; line < Miswiring::lines; ++line)
            lines |= (lines_of(t) >> fault.found_on[line] & 1) << line;
        mended.push_back(with_lines(t, lines));
    }
    return mended;
}

/// A beam search over what the dead line carried at each strobe.
std::vector<Transaction> revive(std::span<const Transaction> transactions, int line, int data_lines,
                                Dialect dialect) {
    constexpr std::size_t beam_width = 16;
    constexpr auto always = Plausibility::Repeats::count_always;
    struct Choice {
        std::size_t parent;
        bool flipped;
    };
    struct Guess {
        Plausibility plausibility;
        Bits cost = 0;
        Choice choice{};
        Bits score() const { return plausibility.score() - plausibility.disorder() - cost; }
    };
    std::vector<Guess> beam;
    for (const Plausibility& start :
         data_lines == 4 ? every_start(dialect, always)
                         : std::vector{Plausibility(whole_bytes.dialect, whole_bytes.phase, always)}) {
        beam.push_back({start});
    }
    std::vector<std::array<Choice, beam_width>> choices(transactions.size());
    std::vector<Guess> grown;
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < transactions.size(); ++i) {
        grown.clear();
        for (std::size_t n = 0; n < beam.size() * 2; ++n) {
            const bool flipped = n % 2 == 1;
            Guess& guess = grown.emplace_back(Guess{
                beam[n / 2].plausibility, beam[n / 2].cost + (flipped ? guess_cost : 0), {n / 2, flipped}});
            guess.plausibility.take(
                with_lines(transactions[i], lines_of(transactions[i]) ^ (flipped ? 1U << line : 0)));
        }
        order.resize(grown.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater{}, [&](std::size_t n) { return grown[n].score(); });
        beam.clear();
        for (std::size_t n = 0; n < std::min(order.size(), beam_width); ++n)
            choices[i][n] = beam.emplace_back(grown[order[n]]).choice;
    }
    std::vector<Transaction> mended(transactions.begin(), transactions.end());
    for (std::size_t i = mended.size(), n = 0; i-- > 0; n = choices[i][n].parent) {
        if (choices[i][n].flipped) mended[i] = with_lines(mended[i], lines_of(mended[i]) ^ 1U << line);
    }
    return mended;
}

/// Any two lines exchanged; on four lines any order; on eight, the bus reversed or its halves exchanged.
std::vector<Miswiring> crossings(const std::vector<int>& lines, int data_lines) {
    std::vector<Miswiring> faults;
    for (std::size_t a = 0; a < lines.size(); ++a) {
        for (std::size_t b = a + 1; b < lines.size(); ++b) {
            Miswiring& fault = faults.emplace_back();
            std::swap(fault.found_on[lines[a]], fault.found_on[lines[b]]);
        }
    }
    if (data_lines == 8) {
        faults.push_back({{7, 6, 5, 4, 3, 2, 1, 0, rs_line, rw_line}});
        faults.push_back({{4, 5, 6, 7, 0, 1, 2, 3, rs_line, rw_line}});
        return faults;
    }
    for (Miswiring fault; std::next_permutation(fault.found_on.begin() + 4, fault.found_on.begin() + 8);)
        faults.push_back(fault);
    return faults;
}

/// The lines that hold one level throughout, and might not have. R/W low is how most boards are built.
std::vector<Miswiring> dead_lines(std::span<const Transaction> transactions, const std::vector<int>& lines) {
    unsigned ever_high = 0;
    unsigned ever_low = 0;
    for (const Transaction& t : transactions) {
        ever_high |= lines_of(t);
        ever_low |= ~lines_of(t);
    }
    std::vector<Miswiring> faults;
    for (const int line : lines) {
        const bool high = (ever_high >> line & 1) != 0;
        if (high != ((ever_low >> line & 1) != 0) && (high || line != rw_line))
            faults.push_back({.stuck = line, .stuck_high = high});
    }
    return faults;
}

/// By how much the case for a crossing exceeds what it takes to name it. Unusual instructions that work are
/// no evidence: some crossing always makes them more usual.
Bits crossed_margin(const Plausibility& as_wired, const Plausibility& mended) {
    const Bits gain = mended.score() - as_wired.score();
    const Bits text_gain = gain - (mended.structure() - as_wired.structure());
    if (as_wired.starts_display()) return text_gain >= crossed_text_gain ? gain - crossed_gain : 0;
    return gain - (mended.starts_display() && text_gain >= 0 ? suspect_crossed_gain : crossed_gain);
}

/// The same for a dead line. Guessing a bit for every strobe finds sense in anything, so each guess is
/// charged for.
Bits stuck_margin(const Plausibility& as_wired, const Plausibility& mended, bool must_have_moved,
                  int guesses) {
    const bool suspect = must_have_moved && mended.structure() >= Plausibility::initialised;
    return mended.score() - as_wired.score() - (suspect ? suspect_stuck_gain : stuck_gain) -
           guess_cost * static_cast<Bits>(std::min(guesses, mended.events()));
}

}  // namespace

std::vector<Transaction> mend(std::span<const Transaction> transactions, const Miswiring& fault,
                              int data_lines, Dialect dialect) {
    if (!fault.stuck) return uncross(transactions, fault);
    if (fault.stuck != rw_line) return revive(transactions, *fault.stuck, data_lines, dialect);
    std::vector<Transaction> writes(transactions.begin(), transactions.end());
    for (Transaction& t : writes) t.read = false;
    return writes;
}

std::optional<Miswiring> find_miswiring(std::span<const Transaction> transactions, const Setup& setup,
                                        Dialect dialect) {
    const int data_lines = bus_info(setup.bus).data_lines;
    Sampler sampler;
    for (const Transaction& t : transactions) {
        if (!t.partial) sampler.on_transaction(t);
    }
    const std::vector<Transaction>& sample = sampler.transactions;
    std::vector<int> lines(data_lines + (setup.pins.has(Pin::rw) ? 2 : 1));
    std::iota(lines.begin(), lines.end(), 8 - data_lines);

    const Plausibility as_wired = assess(sample, dialect, data_lines);
    std::vector<Miswiring> faults = dead_lines(sample, lines);
    const bool healthy = faults.empty() && as_wired.disorder() == 0 &&
                         as_wired.score() >= healthy_rate * static_cast<Bits>(as_wired.events());
    if (sample.size() < fewest_strobes || healthy) return std::nullopt;
    std::ranges::copy(crossings(lines, data_lines), std::back_inserter(faults));

    std::optional<Miswiring> best;
    Bits best_gain = 0;
    for (const Miswiring& fault : faults) {
        const bool moves_controls = fault.found_on[rs_line] != rs_line || fault.found_on[rw_line] != rw_line;
        if (moves_controls && as_wired.counting() >= counting_display) continue;
        const std::vector<Transaction> mended = mend(sample, fault, data_lines, dialect);
        const Plausibility p = assess(mended, dialect, data_lines);
        const auto differs = [](const Transaction& a, const Transaction& b) {
            return lines_of(a) != lines_of(b) ? 1 : 0;
        };
        const int guesses =
            std::transform_reduce(sample.begin(), sample.end(), mended.begin(), 0, std::plus{}, differs);
        const bool guessed = fault.stuck && fault.stuck != rw_line;
        const Bits gain = guessed ? stuck_margin(as_wired, p, data_lines == 4 || fault.stuck < 6, guesses)
                                  : crossed_margin(as_wired, p);
        // Text may be in any alphabet; a real fault never makes the instructions more usual than they were.
        // Dots and glyph rows pass for poor text under some crossing, so text alone has to read well.
        const bool telling = p.structure() >= Plausibility::initialised / 2 ||
                             p.score() >= mended_rate * static_cast<Bits>(p.events());
        // Turning the text into reads is no way to make sense of it.
        const bool keeps_text = fault.stuck || 2 * text_strobes(mended) >= text_strobes(sample);
        // Nor is turning the addresses into polls.
        const bool keeps_writes = fault.stuck ||
                                  std::ranges::count(mended, false, &Transaction::read) >=
                                      std::ranges::count(sample, false, &Transaction::read) ||
                                  p.starts_display();
        const bool sensible = keeps_writes && telling && keeps_text &&
                              p.structure() >= as_wired.structure() - structure_slack &&
                              fit_of(setup, p, mended.size()).plausible();
        if (sensible && gain > best_gain) {
            best = fault;
            best_gain = gain;
        }
    }
    return best;
}

}  // namespace lcdscope
