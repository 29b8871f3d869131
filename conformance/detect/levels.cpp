// Detection clears the capture first: it looks past chatter, through spikes, and at lines upside down.

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "conformance/detect/memo.hpp"
#include "conformance/detect/names.hpp"
#include "conformance/detect/search.hpp"
#include "conformance/replay/segmenter.hpp"
#include "decoder/signal/roles.hpp"

namespace lcdscope {
namespace {

/// Turning lines over is a claim about the probes, and must explain this much more than reading them as they
/// are.
constexpr Bits inversion_cost = 20;

Bits merit(const std::optional<Detection>& detection) {
    return detection && detection->fit.plausible() ? detection->fit.score : detection ? 0 : -1;
}

/// Such a reading is scored with its guesses, which make the best of chatter too.
bool lacks_probes(const std::optional<Detection>& detection) {
    return detection && !detection->fit.setup.missing.empty();
}

/// Whether or not a later slip switches the display off again.
bool sets_up(const Fit& fit) { return fit.starts_display || fit.structure >= Plausibility::initialised; }

bool is_fluent(const std::optional<Detection>& detection) {
    return detection && detection->fit.convincing() &&
           (detection->fit.earns(Fit::fluent_rate) || detection->fit.structure >= Plausibility::initialised);
}

std::optional<Detection> detect_inverted(const Header& header, std::span<const Edge> stretch,
                                         const Hints& hints, Levels lines) {
    std::vector<Edge> edges(stretch.begin(), stretch.end());
    for (Edge& edge : edges) edge.high ^= lines & ~edge.undefined;
    std::optional<Detection> detection = detect_as_captured(header, edges, hints);
    if (!detection) return detection;
    const auto mark = [&](Setup& setup) { setup.inverted ^= lines & setup.pins.mask(); };
    mark(detection->fit.setup);
    if (detection->fit.meant) mark(*detection->fit.meant);
    std::ranges::for_each(detection->rivals, mark);
    std::ranges::for_each(detection->others, mark);
    return detection;
}

/// Every line that is ever high, bar the supply. One that is always low may be tied so at the display.
Levels invertible_lines(const Header& header, std::span<const Edge> stretch, const Hints& hints) {
    Levels lines = 0;
    for (const Edge& edge : stretch) lines |= edge.high;
    return lines & ~hints.pins.mask(Pin::vdd) &
           ~pins_by_name(header.channels, bus_info(Bus::m6800_4), ~Levels{0}).mask(Pin::vdd);
}

Levels told_lines(const Header& header, std::span<const Edge> stretch, const Hints& hints) {
    if (hints.inverted->size() == pin_count) return invertible_lines(header, stretch, hints);
    Levels lines = 0;
    for (const Pin pin : *hints.inverted) {
        Levels line = hints.pins.mask(pin);
        for (const BusInfo& bus : all_buses()) {
            if (line == 0 && bus.has(pin) && hints.allows(bus.bus))
                line = pins_by_name(header.channels, bus, ~hints.pins.mask()).mask(pin);
        }
        // The search for the strobe tries it both ways up.
        if (line == 0 && pin != Pin::e)
            throw Error(fmt::format(
                "--invert: no channel is named {0}; say which it is with --pins {0}=CHANNEL", pin_name(pin)));
        lines |= line;
    }
    return lines;
}

/// All lines, as ahead of a level shifter; of a parallel bus that has been found, also RS, the data or one
/// data line.
std::vector<Levels> inversions(const Header& header, std::span<const Edge> stretch, const Hints& hints,
                               const std::optional<Detection>& straight) {
    std::vector<Levels> choices{invertible_lines(header, stretch, hints)};
    if (!straight || !bus_info(straight->fit.setup.bus).parallel()) return choices;
    const PinMap& pins = straight->fit.setup.pins;
    Levels data = 0;
    for (int bit = 0; bit < 8; ++bit) data |= pins.mask(data_pin(bit));
    // A line that never moves is dead either way up.
    const Excerpt excerpt(stretch, header.channels.size(), header.timebase);
    Levels moving = 0;
    for (const int channel : excerpt.busiest(max_stream_channels, 0)) moving |= Levels{1} << channel;
    if ((moving & pins.mask(Pin::rs)) != 0) choices.push_back(pins.mask(Pin::rs));
    choices.push_back(data);
    // A search with each line turned over would be slow, so one line alone must fit where it was found.
    for (data &= moving; data != 0; data &= data - 1) {
        Setup turned = straight->fit.setup;
        turned.inverted ^= data & -data;
        if (turned.missing.empty() && evaluate(turned, excerpt, hints.scoring_dialect()).fluent())
            choices.push_back(data & -data);
    }
    return choices;
}

std::optional<Detection> detect_either_way_up(const Header& header, std::span<const Edge> stretch,
                                              const Hints& hints) {
    if (hints.inverted) return detect_inverted(header, stretch, hints, told_lines(header, stretch, hints));
    std::optional<Detection> best = detect_as_captured(header, stretch, hints);
    if (is_fluent(best)) return best;
    const Bits to_beat = 1.5F * std::max<Bits>(merit(best), 0) + inversion_cost;
    for (const Levels lines : inversions(header, stretch, hints, best)) {
        std::optional<Detection> other = detect_inverted(header, stretch, hints, lines);
        if (other && other->fit.convincing() && merit(other) > std::max(to_beat, merit(best)))
            best = std::move(other);
        if (is_fluent(best)) break;
    }
    return best;
}

std::vector<Edge> spikeless(const Header& header, std::span<const Edge> stretch, const Hints& hints) {
    SpikeWidths widths{};
    if (hints.glitch)
        widths.fill(header.timebase.ticks(*hints.glitch));
    else if (may_have_spikes(stretch, header.timebase))
        widths = spike_widths(stretch, header.timebase, ~Levels{0});
    return std::ranges::max(widths) > 0 ? without_spikes(stretch, widths) : std::vector<Edge>{};
}

std::optional<Detection> detect_through_spikes(const Header& header, std::span<const Edge> stretch,
                                               const Hints& hints) {
    const std::vector<Edge> clean = spikeless(header, stretch, hints);
    if (clean.empty()) return detect_either_way_up(header, stretch, hints);
    std::optional<Detection> best = detect_either_way_up(header, clean, hints);
    if (is_fluent(best) || hints.glitch) return best;
    // What looked like spikes may be the driver's strobes.
    std::optional<Detection> raw = detect_as_captured(header, stretch, hints);
    return !hints.inverted && merit(raw) > merit(best) + (merit(best) > 0 ? inversion_cost : 0) ? raw : best;
}

}  // namespace

std::optional<Detection> detect(const Header& header, std::span<const Edge> stretch, const Hints& hints) {
    if (stretch.empty()) return std::nullopt;
    const std::size_t wasted = hints.memo != nullptr ? hints.memo->wasted : 0;
    // The work that is wasted on chatter must not starve the search without it.
    const auto search = [&](std::span<const Edge> edges) {
        if (hints.memo != nullptr) hints.memo->wasted = wasted;
        return detect_through_spikes(header, edges, hints);
    };
    std::optional<Detection> best = search(stretch);
    if (const std::size_t chatter = opening_chatter(stretch, header.timebase)) {
        // What is left out may as well be a start-up without waits, which adds to the sense.
        std::optional<Detection> other = search(stretch.subspan(chatter));
        const bool better = merit(other) > merit(best) || (merit(other) > 0 && lacks_probes(best));
        if (better && (sets_up(other->fit) || merit(best) <= 0)) best = std::move(other);
    }
    if (!best || (best->settled && !lacks_probes(best) && best->fit.speaker == Family::hd44780)) return best;
    // Chatter moves idle lines, which then pass for the display's, and may spell another family's
    // instructions.
    const std::vector<Edge> rest =
        without_chatter(stretch, header.timebase, best->fit.setup, best->fit.family);
    std::optional<Detection> other = rest.empty() ? std::nullopt : search(rest);
    if (merit(other) > 0 && (sets_up(other->fit) || merit(best) <= 0)) return other;
    return best;
}

}  // namespace lcdscope
