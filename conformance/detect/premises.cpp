#include "conformance/detect/premises.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/detect/names.hpp"
#include "conformance/detect/other_strobes.hpp"
#include "conformance/detect/pulses.hpp"

namespace lcdscope {
namespace {

/// Two readings within this many bits give the same traffic, but for a strobe at either end.
constexpr Bits same_sense = 12;
/// A line that is needed to make sense of the traffic gains more than this.
constexpr Bits needed_gain = 24;

/// How often `lines` change while the strobe stays low, and while it stays high.
std::array<std::size_t, 2> changes_by_level(const Excerpt& excerpt, Levels strobe, Levels lines) {
    constexpr std::size_t enough = 512;
    std::array<std::size_t, 2> changes{};
    bool strobed = false;
    for (std::size_t i = 1; i < excerpt.edges.size() && changes[0] + changes[1] < enough; ++i) {
        const Levels moved = excerpt.edges[i].high ^ excerpt.edges[i - 1].high;
        if (strobed && (moved & strobe) == 0 && (moved & lines) != 0)
            ++changes[(excerpt.edges[i].high & strobe) != 0 ? 1 : 0];
        strobed |= (moved & strobe) != 0;
    }
    return changes;
}

/// By the usual pulse, since the pauses of a reset outweigh all others.
bool mostly_rests_high(const Excerpt& excerpt, int strobe) {
    const std::vector<Ticks> lengths = pulse_lengths(excerpt, strobe, 2 * Sampler::most);
    // The first pulse has the level that the line did not start with.
    const std::size_t high = excerpt.edges[0].high >> strobe & 1;
    std::size_t longer_high = 0;
    for (std::size_t i = 0; i + 1 < lengths.size(); i += 2)
        longer_high += lengths[i + high] > lengths[i + 1 - high] ? 1 : 0;
    // On four lines the rest between two halves may be as short as a strobe.
    return longer_high * 4 > 3 * (lengths.size() / 2) ||
           (longer_high * 4 >= lengths.size() / 2 && pulses_of(excerpt, strobe).rests_high);
}

enum class Asserted : std::uint8_t { high, unclear, low };

/// The other lines change while the strobe rests.
Asserted asserted_level(const Setup& setup, int strobe, const Excerpt& excerpt) {
    const Levels line = Levels{1} << strobe;
    auto changes = changes_by_level(excerpt, line, setup.pins.mask(Pin::rs) | setup.pins.mask(Pin::rw));
    if (changes[0] + changes[1] < 2) changes = changes_by_level(excerpt, line, setup.pins.mask() & ~line);
    const bool rests_high = mostly_rests_high(excerpt, strobe);
    // A driver that waits with E high is told from an inverted one by this alone, so a few strays are
    // allowed.
    if (rests_high && changes[1] > 2 * changes[0]) return Asserted::low;
    return !rests_high && changes[0] > 2 * changes[1] ? Asserted::high : Asserted::unclear;
}

Setup as_6800(Setup setup, bool inverted) {
    const int strobe = std::max(setup.pins.bit(Pin::e), setup.pins.bit(Pin::wr));
    setup.bus = bus_info(setup.bus).data_lines == 4 ? Bus::m6800_4 : Bus::m6800_8;
    setup.pins.set(Pin::wr, -1);
    setup.pins.set(Pin::rd, -1);
    setup.pins.set(Pin::e, strobe);
    if (inverted) setup.inverted ^= Levels{1} << strobe;
    return setup;
}

bool shows_8080(const Fit& fit, const Hints& hints, const PinMap& named) {
    const Family family = hints.family.value_or(fit.speaker);
    return hints.bus || hints.pins.has(Pin::wr) || named.bit(Pin::wr) == fit.setup.pins.bit(Pin::wr) ||
           fit.setup.pins.has(Pin::rd) || family_info(family).owns(fit.setup.bus);
}

/// Takes each reset to be followed by an initialisation, as the display's own is.
class ResetWatch final : public Sink {
public:
    explicit ResetWatch(int data_lines) : needed_(data_lines == 4 ? 4 : 2) {}

    void on_incident(const Incident& incident) override {
        if (incident.kind == Incident::Kind::reset) due_ = needed_;
    }

    void on_transaction(const Transaction& t) override {
        if (t.read || t.partial) return;
        borne_out_ &= !t.rs || due_ == 0;
        initialised_ |= due_ == 1;
        due_ = std::max(due_ - 1, 0);
    }

    /// A last reset that nothing follows is taken on the strength of an earlier one.
    bool is_borne_out() const { return borne_out_ && (due_ == 0 || initialised_); }

private:
    bool borne_out_ = true;
    bool initialised_ = false;
    /// The strobes of two instructions; a new address takes only one.
    int needed_;
    int due_ = 0;
};

bool resets_display(const Setup& setup, const Excerpt& excerpt) {
    ResetWatch watch(bus_info(setup.bus).data_lines);
    make_bus_decoder(setup, excerpt.timebase, watch)->feed(excerpt.edges);
    return watch.is_borne_out();
}

}  // namespace

void settle_strobe(Detection& detection, const Excerpt& excerpt, const Hints& hints,
                   const PinMap& named_8080) {
    Fit& fit = detection.fit;
    if (!bus_info(fit.setup.bus).parallel() || fit.setup.pins.has(Pin::e2)) return;
    const bool i8080 = fit.setup.pins.has(Pin::wr);
    if (!i8080 && hints.inverted) return;
    if (i8080 &&
        (hints.bus || hints.pins.has(Pin::wr) || named_8080.bit(Pin::wr) == fit.setup.pins.bit(Pin::wr)))
        return;
    const int strobe = fit.setup.pins.bit(i8080 ? Pin::wr : Pin::e);
    const Asserted level = asserted_level(fit.setup, strobe, excerpt);
    bool low = level == Asserted::low;
    if (!i8080 && !low) return;

    const Bits other_edge = evaluate(as_6800(fit.setup, !i8080), excerpt, hints.scoring_dialect()).score;
    const Bits this_edge = evaluate(fit.setup, excerpt, hints.scoring_dialect()).score;
    // Where the levels speak for the other edge, chatter may cost it more than the other.
    const bool both_edges_read = other_edge >= this_edge - same_sense ||
                                 (!i8080 && other_edge >= std::max(this_edge / 2, Fit::least_plausible));
    if (!i8080 && !both_edges_read) return;
    low |= (!both_edges_read && level != Asserted::high) || fit.setup.pins.has(Pin::rd);
    if (i8080 && low && shows_8080(fit, hints, named_8080)) return;
    fit.setup = as_6800(fit.setup, low);
    for (Setup& rival : detection.rivals) {
        if (std::max(rival.pins.bit(Pin::e), rival.pins.bit(Pin::wr)) == strobe) rival = as_6800(rival, low);
    }
}

void settle_control_pins(Detection& detection, const Excerpt& excerpt, const Hints& hints,
                         std::span<const Channel> channels) {
    Fit& fit = detection.fit;
    const BusInfo& bus = bus_info(fit.setup.bus);
    for (const Pin pin : {Pin::cs, Pin::res}) {
        if (!hints.wants(pin) || std::ranges::count(bus.optional, pin) == 0) continue;
        Setup without = fit.setup;
        without.pins.set(pin, -1);
        Setup with = fit.setup;
        if (!with.pins.has(pin))
            with.pins.set(pin, pins_by_name(channels, bus, ~without.pins.mask()).bit(pin));
        if (!with.pins.has(pin)) continue;

        const Fit gated = evaluate(with, excerpt, hints.scoring_dialect());
        const Fit open = evaluate(without, excerpt, hints.scoring_dialect());
        Fit claimed = gated.score > open.score ? gated : open;
        claim_by_bus(claimed);
        const bool has_pin = family_info(hints.family.value_or(claimed.speaker)).has(pin);
        const bool harmless = gated.transactions > 0 && gated.score >= open.score - 2;
        const bool needed = pin == Pin::cs && gated.score > open.score + needed_gain;
        const bool own = needed || (has_pin && harmless && (pin == Pin::cs || resets_display(with, excerpt)));
        const int channel = with.pins.bit(pin);
        fit.setup.pins.set(pin, own ? channel : -1);
        for (Setup& rival : detection.rivals) {
            if (rival.bus == bus.bus &&
                (rival.pins.bit(pin) == channel || (rival.pins.mask() >> channel & 1) == 0))
                rival.pins.set(pin, own ? channel : -1);
        }
        if (own || excerpt.changes[channel] == 0) continue;
        const std::string name = printable(channel_label(channels, channel));
        detection.assumed.push_back(fmt::format(
            "{} is not the display's, since {} (--pins {}={} overrides)", name,
            has_pin ? "the traffic does not follow it" : "the chip has no such pin", pin_name(pin), name));
    }
}

void find_other_enable(Detection& detection, const Excerpt& excerpt, const Hints& hints) {
    const Setup& setup = detection.fit.setup;
    if (!setup.pins.has(Pin::e) || setup.pins.has(Pin::e2) || hints.wants(Pin::e2) || !setup.missing.empty())
        return;
    Fit both = detection.fit;
    add_other_strobes(both, excerpt, {.pins = {{Pin::e, setup.pins.bit(Pin::e)}}, .dialect = hints.dialect});
    if (!both.setup.pins.has(Pin::e2)) return;
    detection.others.push_back(setup);
    detection.others.back().pins.set(Pin::e, both.setup.pins.bit(Pin::e2));
}

}  // namespace lcdscope
