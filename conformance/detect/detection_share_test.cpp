// How often detection solves generated captures on shuffled channels.

#include <fmt/format.h>

#include <map>
#include <numeric>
#include <random>

#include "conformance/testing/checked.hpp"
#include "conformance/testing/polling_driver.hpp"
#include "conformance/testing/property.hpp"

namespace lcdscope {
namespace {

/// None of these is among the phrases that detection learns from.
constexpr std::array sample_phrases{"Boiler 64.5 C",   "Kettle is hot", "RPM 2750",     "Lap 3 of 12",
                                    "VOLTS 13.8",      "Feed the cat!", "Zone B armed", "Guten Morgen",
                                    "07:41:22",        "ph 6.9 ec 1.4", "Tare removed", "OVEN PREHEAT",
                                    "Bus 42 in 5 min", "Jackpot won"};

std::string random_row() {
    if (pick(0, 4) > 0) return sample_phrases[pick(0, sample_phrases.size() - 1)];
    const std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 .:-";
    std::string row(pick(4, 16), ' ');
    for (char& c : row) c = alphabet[pick(0, static_cast<int>(alphabet.size()) - 1)];
    return row;
}

/// With two idle channels more, in a random order, under an analyzer's names.
Waveform shuffled(Waveform waveform) {
    std::vector<int> places(waveform.header.channels.size() + 2);
    std::iota(places.begin(), places.end(), 0);
    for (int i = static_cast<int>(places.size()) - 1; i > 0; --i) std::swap(places[i], places[pick(0, i)]);
    waveform.header.channels.resize(places.size());
    for (std::size_t i = 0; i < places.size(); ++i)
        waveform.header.channels[i] = {fmt::format("D{}", i), "", i};
    for (Edge& edge : waveform.edges) {
        Levels high = Levels{1} << places.back();
        for (std::size_t i = 0; i + 1 < places.size(); ++i) high |= (edge.high >> i & 1) << places[i];
        edge.high = high;
    }
    return waveform;
}

Waveform starting_at(Waveform waveform, std::size_t edge) {
    waveform.edges.erase(waveform.edges.begin(), waveform.edges.begin() + static_cast<std::ptrdiff_t>(edge));
    return waveform;
}

Strings random_screen() { return {fmt::format("{:<16}", random_row()), fmt::format("{:<16}", random_row())}; }

int case_count(int usual) {
    const char* const text = std::getenv("LCDSCOPE_DETECTION_CASES");
    return text != nullptr ? std::atoi(text) : usual;
}

/// `polarity` is the right screen, with the doubt whether its strobe is WR# or an E that is upside down. That
/// is the whole answer for an 8080 bus that is never read, and wrong for any other.
enum class Ending { solved, polarity, ambiguous, declined, wrong };

/// How the check of a correct driver ends, on shuffled channels.
Ending ending_of(const Waveform& waveform, const Strings& rows, bool only_wr = false) {
    const Waveform anonymous = shuffled(waveform);
    std::optional<Result> result;
    try {
        result = check_waveform(anonymous, {.size = "16x2"});
    } catch (const Error&) {
        return Ending::declined;
    }
    RC_LOG() << rows[0] << rows[1] << "\n" << text_report(*result);
    if (!result->alternatives.empty())
        return result->verdict == Verdict::inconclusive ? Ending::ambiguous : Ending::wrong;
    const Strings shown{row_text(result->screen, 0), row_text(result->screen, 1)};
    const bool open_polarity =
        only_wr && result->verdict == Verdict::inconclusive && finds(*result, {"capture.inverted"});
    if (shown == rows && open_polarity) return Ending::polarity;
    return shown == rows && result->verdict == Verdict::pass ? Ending::solved : Ending::wrong;
}

/// Counts endings under labels.
class Tally {
public:
    void add(std::string_view label, Ending ending) {
        ++counts_[std::string(label)][static_cast<int>(ending)];
    }

    /// Among the captures that the bus can decide.
    double share(Ending ending) const {
        double part = 0;
        double all = 0;
        for (const auto& [label, counts] : counts_) {
            part += counts[static_cast<int>(ending)];
            all += std::accumulate(counts.begin(), counts.end(), -counts[static_cast<int>(Ending::polarity)]);
        }
        return part / all;
    }

    void print() const {
        for (const auto& [label, n] : counts_)
            fmt::print("{:<18} solved {}, polarity {}, ambiguous {}, declined {}, wrong {}\n", label, n[0],
                       n[1], n[2], n[3], n[4]);
    }

private:
    std::map<std::string, std::array<int, 5>> counts_;
};

/// The method of the first rows of the table in docs/figures.md.
TEST(DetectionProperty, GivesTheRightScreenOrSaysThatItIsUnsure) {
    Tally tally;
    const auto property = [&] {
        const BusInfo& bus = all_buses()[pick(0, static_cast<int>(all_buses().size()) - 1)];
        const bool polls = bus.has(Pin::rw) && pick(0, 2) == 0;
        Host host(bus.bus, polls ? std::vector{Pin::rw} : std::vector<Pin>{});
        if (bus.bus == Bus::ssd1311_spi || bus.bus == Bus::ssd1311_i2c)
            host.init_ssd1311(false);
        else
            host.init();
        host.text(random_row()).at(0x40, random_row());
        const int cut = pick(0, 2) == 0 ? 0 : pick(0, static_cast<int>(host.waveform().edges.size()) - 1);
        const Strings rows = random_screen();
        for (int row = 0; row < 2; ++row) {
            host.wait(20ms).command(0x80 | row << 6);
            if (polls) host.gap(10us).read(false, 0x80 | row << 6).wait(60us).read(false, row << 6);
            host.text(rows[row]);
        }
        const Ending ending = ending_of(starting_at(host.waveform(), cut), rows, bus.has(Pin::wr));
        tally.add(bus.id, ending);
        RC_ASSERT(ending != Ending::wrong);
    };
    EXPECT_TRUE(holds(property, case_count(60)));
    tally.print();
    EXPECT_GE(tally.share(Ending::solved), 0.8);
}

/// One more channel, on which something else goes on all the while: a dimmer, a blinking lamp or a UART.
Waveform with_bystander(Waveform waveform) {
    const std::size_t channel = waveform.header.channels.size();
    waveform.header.channels.push_back({"other", "", channel});
    const auto ticks = [&](Duration d) { return d / waveform.header.timebase.duration(1); };
    const int kind = pick(0, 2);
    const Duration period = kind == 0 ? pick(200, 2000) * 1us : pick(5, 40) * 1ms;
    const int duty = pick(10, 90);
    std::minstd_rand bits(pick(1, 1000));
    const auto length = [&](bool high) -> Duration {
        if (kind < 2) return period * (high ? duty : 100 - duty) / 100;
        return high && bits() % 30 == 0 ? period : 8680ns * (1 + static_cast<int>(bits() % 3));
    };
    std::vector<Edge> edges;
    Levels own = 0;
    bool high = true;
    Ticks next = waveform.edges[0].time + ticks(length(high));
    for (const Edge& edge : waveform.edges) {
        for (; next <= edge.time; next += ticks(length(high))) {
            high = !high;
            if (next < edge.time) edges.push_back({next, own | Levels{high} << channel});
        }
        own = edge.high;
        edges.push_back({edge.time, own | Levels{high} << channel});
    }
    waveform.edges = edges;
    return waveform;
}

/// The method of the other rows. Only a bystander may mislead detection, and seldom.
TEST(DetectionProperty, FindsThePinsOfDriversThatPoll) {
    Tally tally;
    const auto property = [&] {
        const Bus bus = std::array{Bus::m6800_4, Bus::m6800_8, Bus::i8080_4, Bus::i8080_8}[pick(0, 3)];
        const PollingStyle style{
            bus, pick(0, 2) == 0, pick(6, 40) * 100ns, pick(0, 3) == 0, pick(0, 1) == 0, pick(0, 1) == 0};
        PollingDriver driver(style);
        driver.print(0, random_row());
        const int cut = pick(0, 1) * pick(0, static_cast<int>(driver.waveform().edges.size()) - 1);
        const Strings rows = random_screen();
        for (int row = 0; row < 2; ++row) driver.print(row << 6, rows[row]);
        const Waveform waveform = starting_at(driver.waveform(), cut);
        const bool alone = pick(0, 1) == 0;
        const Ending ending = ending_of(alone ? waveform : with_bystander(waveform), rows);
        tally.add(fmt::format("{} {}", bus_info(bus).id, alone ? "alone" : "bystander"), ending);
        RC_ASSERT(ending != Ending::wrong || !alone);
    };
    EXPECT_TRUE(holds(property, case_count(40)));
    tally.print();
    EXPECT_GE(tally.share(Ending::solved), 0.8);
    EXPECT_LE(tally.share(Ending::wrong), 0.002);
}

}  // namespace
}  // namespace lcdscope
