#include "conformance/detect/detect.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/detect/missing_search.hpp"
#include "conformance/detect/names.hpp"
#include "conformance/detect/other_board.hpp"
#include "conformance/detect/premises.hpp"
#include "conformance/detect/search.hpp"
#include "conformance/detect/stand_ins.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

/// A reading within this many bits of the best is a rival: the best is then under 64 times as likely.
constexpr Bits rival_margin = 6;
/// Eight lines have far more near twins, and often only the wording tells their low bits apart.
constexpr Bits wide_rival_margin = 12;
/// What it is worth that the data lines agree with names that may be the analyzer's own.
constexpr Bits default_name_bonus = 8;

bool has_required(const BusInfo& bus, const PinMap& pins) {
    return std::ranges::all_of(bus.required, [&](Pin pin) { return pins.has(pin); });
}

PinMap only_pins_of(const BusInfo& bus, PinMap pins) {
    for (const Pin pin : all_pins()) {
        if (!bus.has(pin)) pins.set(pin, -1);
    }
    return pins;
}

/// Four lines called 0 to 3 are DB4 to DB7.
PinMap low_lines_moved_up(PinMap pins) {
    for (int bit = 0; bit < 4; ++bit) pins.set(data_pin(bit + 4), pins.bit(data_pin(bit)));
    return pins;
}

PinMap with_data_lines(PinMap pins, std::span<const int> lines) {
    for (std::size_t i = 0; i < lines.size(); ++i)
        pins.set(data_pin(static_cast<int>(8 - lines.size() + i)), lines[i]);
    return pins;
}

/// RS found on the line named R/W counts as the same: that is a crossing, which the wiring rules mend. So
/// does a strobe that reads better on its other edge: the display still latches on the one that its name
/// implies.
bool same_controls(const Setup& found, const Setup& named) {
    const auto strobe = [](const Setup& s) { return s.pins.mask(Pin::e) | s.pins.mask(Pin::wr); };
    const int rs = found.pins.bit(Pin::rs);
    return strobe(found) == strobe(named) && (rs == named.pins.bit(Pin::rs) || rs == named.pins.bit(Pin::rw));
}

/// One at another address, or under another select line, of the same serial bus.
bool is_other_display(const Fit& fit, const Fit& best) {
    const PinMap& a = fit.setup.pins;
    const PinMap& b = best.setup.pins;
    const auto same = [&](Pin pin) { return a.bit(pin) == b.bit(pin); };
    const auto differs = [&](Pin pin) { return a.has(pin) && b.has(pin) && !same(pin); };
    const bool same_wires = !bus_info(fit.setup.bus).parallel() && same(Pin::scl) && same(Pin::sda) &&
                            same(Pin::sck) && same(Pin::mosi);
    return fit.plausible() && same_wires &&
           (fit.setup.address != best.setup.address ||
            (fit.structure >= Plausibility::initialised && (differs(Pin::cs) || differs(Pin::latch))));
}

class Detector {
public:
    Detector(const Header& header, std::span<const Edge> stretch, const Hints& hints)
        : channels_(header.channels), excerpt_(stretch, channels_.size(), header.timebase), hints_(hints) {
        for (const Edge& edge : stretch) {
            ever_high_ |= edge.high;
            ever_low_ |= ~edge.high;
        }
    }

    std::optional<Detection> run() const {
        std::optional<Detection> detection = complete_reading();
        if (detection && detection->fit.meant) return with_expander_noted(*detection);
        if (const std::optional<Fit> stalled = detection ? std::nullopt : search_stalled(excerpt_, hints_))
            return Detection{*stalled};
        // Reads pass for writes only once the strobe is the right way up.
        if (detection) settle_strobe(*detection, excerpt_, hints_, named_pins(bus_info(Bus::i8080_4)));
        if (const std::optional<Fit> short_of_probes = incomplete_reading(detection)) {
            detection = Detection{.fit = *short_of_probes, .settled = short_of_probes->convincing()};
            if (detection->fit.setup.inverted == 0) settle_strobe(*detection, excerpt_, hints_, {});
            add_optional_pins(detection->fit.setup);
            return detection;
        }
        if (!detection) return std::nullopt;
        settle_control_pins(*detection, excerpt_, hints_, channels_);
        find_other_enable(*detection, excerpt_, hints_);
        return detection;
    }

private:
    Detection with_expander_noted(Detection detection) const {
        const Setup& setup = detection.fit.setup;
        const Bus meant = detection.fit.meant->bus;
        if (!hints_.bus && setup.address && meant != setup.bus &&
            descriptor_of(meant).may_be_at(*setup.address))
            detection.assumed.push_back(
                fmt::format("a {}, since each read returns the byte just written (--bus overrides)",
                            bus_info(setup.bus).title));
        return detection;
    }

    std::optional<Fit> incomplete_reading(const std::optional<Detection>& complete) const {
        if (!hints_.allows(Bus::m6800_4) && !hints_.allows(Bus::m6800_8)) return std::nullopt;
        const Fit* const fit = complete ? &complete->fit : nullptr;
        PinMap named = named_pins(bus_info(Bus::m6800_8));
        for (const Pin pin : all_pins()) {
            const bool kept = pin == Pin::rw || std::ranges::count(bus_info(Bus::m6800_8).required, pin) > 0;
            if (!kept ||
                (named.has(pin) && !hints_.pins.has(pin) && has_default_name(channels_[named.bit(pin)])))
                named.set(pin, -1);
        }
        if (named.has(Pin::d0) && !named.has(Pin::d4) && !named.has(Pin::d5) && fit != nullptr &&
            fit->plausible())
            return std::nullopt;
        // A line that is named R/W and hardly moves has lost its probe, if the driver polls.
        constexpr std::size_t stray_changes = 8;
        const bool rw_idle = named.has(Pin::rw) && excerpt_.changes[named.bit(Pin::rw)] <= stray_changes;
        if (rw_idle) {
            const std::optional<Fit> polled =
                fit != nullptr ? search_polls(excerpt_, hints_, *fit) : std::nullopt;
            if (polled) return polled;
        }
        if (fit != nullptr && !fit->setup.pins.has(Pin::rw)) {
            if (const std::optional<Fit> polled = fit->convincing() || named.has(Pin::e)
                                                      ? search_polls(excerpt_, hints_, *fit)
                                                      : std::nullopt)
                return polled;
        }
        if (fit != nullptr && fit->fluent() && all_lines_move(fit->setup))
            return without_idle_stand_ins(*fit, excerpt_, named);
        const bool vouched = named.has(Pin::e) || (fit != nullptr && fit->plausible());
        const auto believed = [&](const std::optional<Fit>& restored) {
            return restored && (vouched || shows_a_display(*restored, excerpt_));
        };
        PinMap without_rw = named;
        if (rw_idle) without_rw.set(Pin::rw, -1);
        if (const auto polled = search_polled_lines(excerpt_, hints_, without_rw); believed(polled))
            return polled;
        if (const auto restored = search_missing(excerpt_, hints_, named, fit); believed(restored))
            return restored;
        return fit != nullptr ? without_idle_stand_ins(*fit, excerpt_, named) : std::nullopt;
    }

    /// DB7 need not: no character has it, and a short capture may set no address.
    bool all_lines_move(const Setup& setup) const {
        return std::ranges::all_of(bus_info(setup.bus).required, [&](Pin pin) {
            return pin == Pin::d7 || excerpt_.changes[setup.pins.bit(pin)] > 0;
        });
    }

    std::optional<Detection> complete_reading() const {
        const std::optional<Fit> named = named_parallel();
        const bool told = named && has_required(bus_info(named->setup.bus), hints_.pins);
        const bool trusted = named && !has_default_data_names(named->setup);
        if (const std::optional<Fit> meant =
                told || trusted ? driver_for_other_board(*named, excerpt_, hints_) : std::nullopt) {
            Fit fit = *meant;
            fit.setup = named->setup;
            fit.meant = meant->setup;
            fit.speaker = Family::hd44780;
            return Detection{fit, {}, fit.convincing()};
        }
        if (told || (trusted && named->convincing())) return Detection{*named, {}, named->convincing()};

        Ranking ranking = search_with_names();
        if (!ranking.convincing()) ranking.add(search_against_names());
        const Fit* const best = ranking.best();
        const bool found =
            best != nullptr && ((best->plausible() && is_borne_out(*best)) || serial_told(*best));
        if (named && named->transactions > 0 &&
            (is_named_as_display(named->setup) || shows_a_display(*named, excerpt_))) {
            // Lines that somebody named are read as named, so that crossed ones show as the fault they are.
            const bool overruled =
                found && (trusted ? best->fluent() && !same_controls(best->setup, named->setup)
                                  : best->score > named->score + default_name_bonus);
            if (!overruled) return Detection{*named};
        }
        if (!found) return std::nullopt;
        Detection detection{*best};
        add_optional_pins(detection.fit.setup);
        const Bits margin = bus_info(best->setup.bus).data_lines < 8 ? rival_margin
                            : best->fluent()                         ? wide_rival_margin
                                                                     : 2 * wide_rival_margin;
        for (const Fit& fit : std::span(ranking.fits()).subspan(1)) {
            if (is_other_display(fit, *best)) {
                const auto known = [&](const Setup& other) { return other.address == fit.setup.address; };
                if (std::ranges::none_of(detection.others, known)) detection.others.push_back(fit.setup);
                continue;
            }
            if (fit.score <= best->score - margin) continue;
            detection.rivals.push_back(fit.setup);
            add_optional_pins(detection.rivals.back());
        }
        detection.settled = best->convincing() && detection.rivals.empty();
        return detection;
    }

    /// The user's pins, and around them those that names suggest.
    PinMap named_pins(const BusInfo& bus) const {
        const PinMap named = pins_by_name(channels_, bus, ~hints_.pins.mask());
        PinMap pins = hints_.pins;
        for (const Pin pin : all_pins()) {
            if (hints_.wants(pin) && named.has(pin) && could_be(pin, named.bit(pin)))
                pins.set(pin, named.bit(pin));
        }
        return pins;
    }

    /// A labelled probe that is not connected, or a simulator's active-high reset, must not deafen the
    /// display.
    bool could_be(Pin pin, int channel) const {
        const auto at = [&](Levels levels) { return (levels >> channel & 1) != 0; };
        if (pin == Pin::res || pin == Pin::vdd) return at(excerpt_.edges[excerpt_.edges.size() / 2].high);
        if (pin == Pin::rd) return at(ever_high_);
        if (pin == Pin::e2) return excerpt_.changes[channel] > 2;
        return pin != Pin::cs || at(ever_low_);
    }

    /// The best parallel reading that needs no search.
    std::optional<Fit> named_parallel() const {
        std::optional<Fit> best;
        const auto consider = [&](const BusInfo& bus, const PinMap& pins, bool only_if_plausible = false) {
            if (!has_required(bus, pins)) return;
            Fit fit = evaluate({bus.bus, only_pins_of(bus, pins)}, excerpt_, hints_.scoring_dialect());
            if (only_if_plausible && !fit.plausible()) return;
            // Text in another alphabet reads badly, and must not favour a reading that loses it.
            const auto merit = [](const Fit& f) { return std::max(f.score, f.structure); };
            if (!best || merit(fit) > merit(*best)) best = std::move(fit);
        };
        // Of two that fit alike, the first stays.
        for (const Bus candidate : {Bus::m6800_8, Bus::m6800_4, Bus::i8080_8, Bus::i8080_4}) {
            if (!hints_.allows(candidate)) continue;
            const BusInfo& bus = bus_info(candidate);
            PinMap pins = named_pins(bus);
            // Whether a reset or a select line is the display's is settled later.
            if (!hints_.pins.has(Pin::res)) pins.set(Pin::res, -1);
            consider(bus, pins);
            if (pins.has(Pin::cs) && !hints_.pins.has(Pin::cs)) {
                PinMap ungated = pins;
                ungated.set(Pin::cs, -1);
                consider(bus, ungated);
            }
            const bool high_lines_given = std::ranges::any_of(
                std::array{4, 5, 6, 7}, [&](int bit) { return hints_.pins.has(data_pin(bit)); });
            if (bus.data_lines == 4 && !high_lines_given) consider(bus, low_lines_moved_up(pins));
            if (pins.has(Pin::d0) || pins.has(Pin::d4) || high_lines_given) continue;
            for (const std::vector<int>& vector : bus_vectors(channels_)) {
                if (std::ssize(vector) >= bus.data_lines)
                    consider(bus, with_data_lines(pins, std::span(vector).last(bus.data_lines)), true);
            }
        }
        return best;
    }

    /// An address that nobody answers has no traffic to show, and the user's word needs none.
    bool is_borne_out(const Fit& fit) const {
        // RS beside a clock is a display's name.
        const int rs = named_pins(bus_info(fit.setup.bus)).bit(Pin::rs);
        if (fit.starts_display && fit.setup.pins.has(Pin::sck) && rs >= 0 &&
            rs == fit.setup.pins.bit(Pin::rs) && is_named_as_display(fit.setup))
            return true;
        return fit.transactions == 0 || hints_.bus || hints_.pins.mask() != 0 ||
               shows_a_display(fit, excerpt_);
    }

    /// A0, WR and D0 to D7 are a processor's names as much as a display's.
    bool is_named_as_display(const Setup& setup) const {
        return hints_.bus || hints_.family || hints_.pins.mask() != 0 ||
               !lower_case(channels_[setup.pins.bit(Pin::rs)].name).ends_with("a0");
    }

    bool has_default_data_names(const Setup& setup) const {
        for (int bit = 0; bit < 8; ++bit) {
            const Pin pin = data_pin(bit);
            if (setup.pins.has(pin) && !hints_.pins.has(pin) &&
                !has_default_name(channels_[setup.pins.bit(pin)])) {
                return false;
            }
        }
        return true;
    }

    /// Names for the clock and control lines leave far less to search.
    Ranking search_with_names() const {
        Ranking ranking;
        std::vector<PinMap> tried;
        for (const BusInfo& bus : all_buses()) {
            Hints hints = hints_;
            const PinMap named = named_pins(bus);
            for (const Pin pin : {Pin::rs, Pin::rw, Pin::e, Pin::e2, Pin::wr, Pin::rd, Pin::scl, Pin::sda,
                                  Pin::sck, Pin::mosi}) {
                if (bus.has(pin)) hints.pins.set(pin, named.bit(pin));
            }
            if (bus.parallel()) hints.pins.set(Pin::cs, named.bit(Pin::cs));
            const bool strobe_named = hints.pins.has(bus.required[1]) && hints.pins != hints_.pins;
            if (!strobe_named || ranking.convincing() || std::ranges::count(tried, hints.pins) > 0) continue;
            tried.push_back(hints.pins);
            ranking.add(search_signals(hints));
            if (ranking.convincing() || hints.pins.bit(Pin::cs) == hints_.pins.bit(Pin::cs)) continue;
            hints.pins.set(Pin::cs, -1);
            ranking.add(search_signals(hints));
        }
        return ranking;
    }

    /// Among a simulator's many signals something always fits a little, so names give way only to a good fit.
    Ranking search_against_names() const {
        const PinMap named = pins_by_name(channels_, bus_info(Bus::m6800_4), ~hints_.pins.mask());
        const Ranking searched = search_signals(hints_);
        Ranking ranking;
        for (const Fit& fit : searched.fits()) {
            const auto on_rw = [&](int bit) {
                return (fit.setup.pins.mask(data_pin(bit)) & named.mask(Pin::rw)) != 0;
            };
            if (std::ranges::none_of(std::array{0, 1, 2, 3, 4, 5, 6, 7}, on_rw)) ranking.add(fit);
        }
        const bool overrules = named.has(Pin::rs) && named.has(Pin::e) && ranking.best() != nullptr &&
                               !same_controls(ranking.best()->setup, {Bus::m6800_4, named});
        return overrules && !ranking.best()->fluent() ? Ranking{} : ranking;
    }

    /// Whether enough lines move for a parallel bus, and the busiest starts low, as SCL does not.
    bool looks_parallel() const {
        constexpr std::size_t narrow_bus_lines = 6;
        const std::vector<int> lines = excerpt_.busiest(narrow_bus_lines, 0);
        return lines.size() == narrow_bus_lines && (excerpt_.edges[0].high >> lines[0] & 1) == 0;
    }

    Ranking search_signals(const Hints& hints) const {
        Ranking ranking;
        std::array searches{search_i2c, search_parallel, search_spi};
        if (looks_parallel()) std::swap(searches[0], searches[1]);
        for (const auto search : searches) {
            if (!ranking.convincing()) ranking.add(search(excerpt_, hints));
        }
        return ranking;
    }

    /// With the bus given, whatever it carries is taken for the display's, unless it is sent elsewhere. With
    /// the module given, so is whatever makes any sense on that module's own bus.
    bool serial_told(const Fit& fit) const {
        const BusInfo& bus = bus_info(fit.setup.bus);
        const bool own_bus =
            !bus.backpack && hints_.family && family_info(*hints_.family).owns(bus.bus) && fit.score > 0;
        if (!(hints_.bus || own_bus) || bus.parallel() || fit.transactions == 0) return false;
        const PinMap named = named_pins(bus);
        return std::ranges::all_of(bus.required,
                                   [&](Pin pin) { return named.bit(pin) == fit.setup.pins.bit(pin); });
    }

    void add_optional_pins(Setup& setup) const {
        const BusInfo& bus = bus_info(setup.bus);
        const PinMap named = named_pins(bus);
        setup.pins = only_pins_of(bus, setup.pins);
        for (const Pin pin : bus.optional) {
            if (pin == Pin::cs || pin == Pin::res || std::ranges::count(setup.missing, pin) > 0) continue;
            if (!setup.pins.has(pin) && (named.mask(pin) & ~setup.pins.mask()) != 0)
                setup.pins.set(pin, named.bit(pin));
        }
    }

    std::span<const Channel> channels_;
    Excerpt excerpt_;
    const Hints& hints_;
    Levels ever_high_ = 0;
    Levels ever_low_ = 0;
};

}  // namespace

std::optional<Detection> detect_as_captured(const Header& header, std::span<const Edge> stretch,
                                            const Hints& hints) {
    return Detector(header, stretch, hints).run();
}

std::optional<Setup> given_setup(const Hints& hints) {
    if (!hints.bus) return std::nullopt;
    const BusInfo& bus = bus_info(*hints.bus);
    if (!has_required(bus, hints.pins) || (bus.backpack && !hints.wiring) ||
        (bus.has(Pin::sda) && !hints.address)) {
        return std::nullopt;
    }
    Setup setup{bus.bus, only_pins_of(bus, hints.pins), hints.address, hints.wiring};
    if (setup.wiring) setup.wiring->chip = bus.bus;
    for (const Pin pin : hints.inverted.value_or(std::vector<Pin>{}))
        setup.inverted |= pin == Pin::vdd ? 0 : setup.pins.mask(pin);
    return setup;
}

}  // namespace lcdscope
