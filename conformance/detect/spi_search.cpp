#include <algorithm>
#include <map>

#include "conformance/detect/search.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

/// A serial clock is the busiest line of its bus, and the analyzer may see two other buses.
constexpr std::size_t most_clocks = 3;
constexpr std::size_t most_spi_lines = 6;
/// A select line has two edges to a byte's sixteen, so one that moves more than a sixth as often is none.
constexpr std::size_t clock_edges_per_select = 6;
/// This many frames tell a select line from any other.
constexpr int frames_surveyed = 128;
/// Sampler::most bytes of the bus with the most clocks to a byte, the SSD1311's 16.
constexpr std::size_t most_heard_clocks = Sampler::most * 16;
/// Each clock has two edges, and its data and a bystander some more. Where other lines move far more often,
/// this one is no serial clock.
constexpr std::size_t most_heard_edges = most_heard_clocks * 6;

/// What a chip would hear of the first clocks under one select line, or under none.
struct Heard {
    std::vector<Edge> edges;
    /// The line's rises, those that follow whole bytes, and those that end a frame of any display's length.
    int rises = 0;
    int after_bytes = 0;
    int frames = 0;
    int even_frames = 0;
    /// Rises after one byte or two, as a backpack's shift register gets.
    int short_frames = 0;

    bool latches_bytes() const { return 3 * after_bytes > 2 * rises; }
    bool latches_outputs() const { return latches_bytes() && 2 * short_frames > rises; }
    /// The capture's two ends may each cut a frame.
    bool may_select() const { return 3 * (even_frames + 2) > 2 * frames; }
};

Heard listen(const Excerpt& excerpt, Levels sck, Levels select) {
    Heard heard;
    int since_rise = 0;
    int selected = 0;
    std::size_t clocks = 0;
    heard.edges.push_back(excerpt.edges[0]);
    for (std::size_t i = 1; i < excerpt.edges.size() && clocks < most_heard_clocks; ++i) {
        const Edge& before = excerpt.edges[i - 1];
        const Edge& edge = excerpt.edges[i];
        const Levels rose = edge.high & ~before.high;
        since_rise += (rose & sck) != 0 ? 1 : 0;
        if ((before.high & edge.high & select) != 0) continue;
        if (heard.edges.size() >= most_heard_edges) break;
        if (heard.edges.back().time != before.time) heard.edges.push_back(before);
        heard.edges.push_back(edge);
        if ((rose & sck) != 0) {
            ++clocks;
            ++selected;
        }
        if ((rose & select) == 0) continue;
        ++heard.rises;
        heard.after_bytes += since_rise > 0 && since_rise % 8 == 0 ? 1 : 0;
        heard.short_frames += since_rise == 8 || since_rise == 16 ? 1 : 0;
        heard.frames += selected > 0 ? 1 : 0;
        heard.even_frames += selected >= 8 && selected % 2 == 0 ? 1 : 0;
        since_rise = selected = 0;
        if (heard.rises == frames_surveyed && !heard.may_select() && !heard.latches_bytes()) break;
    }
    return heard;
}

/// Tries the other lines in every role around one clock.
class ClockSearch {
public:
    ClockSearch(const Excerpt& excerpt, const Hints& hints, int sck)
        : excerpt_(excerpt), hints_(hints), sck_(sck) {}

    /// Tries each line for the pins that the bus needs beside its clock and data.
    void search(const Setup& link, Ranking& ranking) {
        const BusInfo& bus = bus_info(link.bus);
        const auto open = std::ranges::find_if(bus.required, [&](Pin pin) { return !link.pins.has(pin); });
        if (open != bus.required.end()) {
            for (const int line : select_lines(link.pins, *open)) {
                Setup setup = link;
                setup.pins.set(*open, line);
                search(setup, ranking);
            }
        } else if (!bus.backpack) {
            ranking.add(with_helpful_pins(link));
        } else if (hints_.pins.has(Pin::latch) || under(link.pins.bit(Pin::latch)).first.latches_outputs()) {
            ranking.add(search_wiring(link, excerpt_, hints_));
        }
    }

private:
    const std::pair<Heard, Excerpt>& under(int select) {
        if (const auto known = heard_.find(select); known != heard_.end()) return known->second;
        Heard heard = listen(excerpt_, Levels{1} << sck_, select < 0 ? 0 : Levels{1} << select);
        // Moving the vector leaves its edges where they are.
        const Excerpt part(heard.edges, static_cast<std::size_t>(excerpt_.channels), excerpt_.timebase);
        return heard_.try_emplace(select, std::move(heard), part).first->second;
    }

    Fit fit(const Setup& setup) {
        // Nothing that follows makes up for an opening that reads as badly as this.
        constexpr std::size_t opening_edges = 2048;
        constexpr Bits hopeless = -40;
        const Excerpt& whole = under(setup.pins.bit(Pin::cs)).second;
        if (whole.edges.size() > 2 * opening_edges && !hints_.bus) {
            Excerpt opening = whole;
            opening.edges = whole.edges.first(opening_edges);
            if (Fit first = evaluate(setup, opening, hints_.scoring_dialect()); first.score <= hopeless)
                return first;
        }
        return evaluate(setup, whole, hints_.scoring_dialect());
    }

    /// The lines that move seldom enough to frame the clock's bytes.
    std::vector<int> select_lines(const PinMap& pins, Pin pin) {
        if (hints_.pins.has(pin)) return {hints_.pins.bit(pin)};
        std::vector<int> lines = excerpt_.busiest(hints_.wants(pin) ? most_spi_lines : 0, pins.mask());
        std::erase_if(lines, [&](int line) {
            return excerpt_.changes[line] * clock_edges_per_select > excerpt_.changes[sck_] ||
                   (pin == Pin::cs && !under(line).first.may_select());
        });
        return lines;
    }

    /// CS# may be tied low, and RES# matters only where it hides stray clocks: each is kept if it helps.
    Fit with_helpful_pins(const Setup& link) {
        Fit best = fit(link);
        for (const Pin pin : {Pin::cs, Pin::res}) {
            // Without its CS#, such a bus may show nothing but another device's bytes.
            const bool essential = pin == Pin::cs && descriptor_of(link.bus).framed_by_select;
            const bool promising = best.score > 0;
            if (!(promising || essential) || !hints_.wants(pin) || link.pins.has(pin) ||
                !bus_info(link.bus).has(pin))
                continue;
            const Setup without = best.setup;
            for (const int line : select_lines(without.pins, pin)) {
                if (!promising && !under(line).first.latches_bytes()) continue;
                Setup setup = without;
                setup.pins.set(pin, line);
                Fit tried = fit(setup);
                const bool frames = pin == Pin::cs && excerpt_.changes[line] >= 4;
                // A line that hardly moves can hide a dull byte by chance.
                constexpr Bits beyond_chance = 12;
                if (frames ? tried.score >= best.score
                           : tried.score > best.score + (pin == Pin::cs ? beyond_chance : 0))
                    best = std::move(tried);
            }
        }
        return best;
    }

    const Excerpt& excerpt_;
    const Hints& hints_;
    int sck_;
    std::map<int, std::pair<Heard, Excerpt>> heard_;
};

}  // namespace

Ranking search_spi(const Excerpt& excerpt, const Hints& hints) {
    Ranking ranking;
    for (const int sck : excerpt.busiest(most_clocks, hints.pins.mask(), hints.pins.bit(Pin::sck))) {
        if (ranking.convincing()) break;
        ClockSearch search(excerpt, hints, sck);
        PinMap pins = hints.pins;
        pins.set(Pin::sck, sck);
        for (const int mosi : excerpt.busiest(most_spi_lines, pins.mask(), hints.pins.bit(Pin::mosi))) {
            pins.set(Pin::mosi, mosi);
            for (const BusDescriptor* bus : bus_descriptors()) {
                if (bus->link == Link::spi && hints.allows(bus->info.bus))
                    search.search({bus->info.bus, pins}, ranking);
            }
        }
    }
    return ranking;
}

}  // namespace lcdscope
