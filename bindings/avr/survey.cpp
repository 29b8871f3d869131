#include "bindings/avr/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <functional>
#include <numeric>
#include <set>
#include <utility>

#include "bindings/avr/crash.hpp"
#include "captures/stream/waveform.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/batch.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/engine/check.hpp"

namespace lcdscope::avr {
namespace {

/// Detection looks no further than this either.
constexpr std::size_t most_survey_edges = 500'000;
/// A quick survey looks at a pause, and whenever the edges have doubled. It ends on a clear reading of some
/// text.
constexpr Duration pause_after_text = std::chrono::milliseconds{100};
constexpr std::size_t edges_of_some_text = 1000;
constexpr std::size_t enough_characters = 64;

/// One run without a display, and what `check` makes of it.
struct Attempt {
    Board board;
    /// The lines as the MCU read them, with the pins that are not driven in `undefined`.
    Waveform lines;
    std::optional<Result> result;
    std::string crash;
    std::size_t characters = 0;
    PinSet pins_raised;
    PortLooks looks;
};

int parse_pin(const Mcu& mcu, const std::string& part, Pin role, const std::string& text) {
    const std::string name = lower_case(text);
    const bool well_formed = name.size() == 3 && name[0] == 'p' && name[1] >= 'a' &&
                             name[1] < 'a' + port_count && name[2] >= '0' && name[2] <= '7';
    const int pin = well_formed ? pin_number(static_cast<char>(std::toupper(name[1])), name[2] - '0') : 0;
    if (!well_formed || !mcu.has_pin(pin))
        throw Error(fmt::format("--pins {}: {} is not a port pin of the {}, such as PB4", pin_name(role),
                                excerpt(text), part));
    return pin;
}

/// Channels in the order of their pins, which detection takes as a hint.
void sort_channels(Attempt& attempt) {
    std::vector<int>& pins = attempt.board.channels;
    std::vector<std::size_t> order(pins.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t channel) { return pins[channel]; });
    const auto moved = [&](Levels levels) {
        Levels sorted = 0;
        for (std::size_t n = 0; n < order.size(); ++n) sorted |= (levels >> order[n] & 1) << n;
        return sorted;
    };
    const OpenPins open = attempt.board.open_pins;
    for (Edge& edge : attempt.lines.edges) {
        const Levels driven = edge.undefined;
        const Levels high = open == OpenPins::as_pulled ? edge.high
                            : open == OpenPins::low     ? edge.high & driven
                                                        : edge.high | ~driven;
        edge = {edge.time, moved(high), moved(~driven)};
    }
    std::ranges::sort(pins);
    for (std::size_t n = 0; n < pins.size(); ++n)
        attempt.lines.header.channels[n] = {pin_text(pins[n]), "", n};
}

Waveform as_an_analyzer_sees(Waveform lines) {
    for (Edge& edge : lines.edges) edge.undefined = 0;
    const auto same = [](const Edge& a, const Edge& b) { return a.high == b.high; };
    lines.edges.erase(std::unique(lines.edges.begin(), lines.edges.end(), same), lines.edges.end());
    return lines;
}

bool has_finding(const Result& result, std::string_view rule) {
    return std::ranges::count(all_findings(result), rule, &Finding::rule) > 0;
}

/// Higher is better. A driver that waits for ever for its display has not shown where the data lines are.
int merit(const Attempt& attempt) {
    if (!attempt.result) return 0;
    const Result& result = *attempt.result;
    const bool stuck = has_finding(result, "busy.stuck") || has_finding(result, "protocol.no-ack");
    return 1 + (stuck ? 0 : 1) + (result.alternatives.empty() ? 1 : 0) + (attempt.characters > 0 ? 1 : 0);
}
constexpr int best_merit = 4;

class CharacterCounter final : public Observer {
public:
    void on_step(const Step& step, const Display& /*display*/) override {
        count += step.operation.access == Access::data_write ? 1 : 0;
    }

    std::size_t count = 0;
};

Attempt examine(const Simulation& simulation, std::vector<Edge> edges, const std::string& name,
                const Plan& plan) {
    Attempt attempt{simulation.board(), {simulation.header(), std::move(edges), simulation.end()}};
    attempt.board.other_chips = simulation.chips_used();
    attempt.pins_raised = simulation.pins_raised();
    attempt.looks = simulation.looks();
    if (simulation.mcu().crash()) attempt.crash = crash_text(simulation);
    sort_channels(attempt);
    try {
        CharacterCounter counter;
        if (attempt.lines.edges.size() > 1)
            attempt.result = check(open_waveform(as_an_analyzer_sees(attempt.lines)), name, plan, &counter);
        attempt.characters = counter.count;
    } catch (const WrongBus&) {
        throw;
    } catch (const Error&) {
        // There is no display so far. More time, or another run, may show one.
    }
    return attempt;
}

Attempt attempt_with(const Board& board, const std::string& name, const Plan& plan, Depth depth) {
    Simulation simulation(board);
    std::vector<Edge> edges;
    std::size_t examined = 0;
    while (!simulation.over() && edges.size() < most_survey_edges) {
        std::ranges::copy(simulation.next_slice(), std::back_inserter(edges));
        if (depth == Depth::whole_run || edges.empty() || edges.size() < examined + examined / 2 + 1)
            continue;
        const bool paused = Duration{simulation.end() - edges.back().time} >= pause_after_text;
        if (!paused && edges.size() < 2 * examined + edges_of_some_text) continue;
        examined = edges.size();
        Attempt attempt = examine(simulation, edges, name, plan);
        if (merit(attempt) == best_merit && (paused || attempt.characters >= enough_characters))
            return attempt;
    }
    Attempt attempt = examine(simulation, std::move(edges), name, plan);
    attempt.pins_raised.set();
    return attempt;
}

/// Those of the backpacks' expanders and of the displays with an I²C port.
std::bitset<128> display_addresses() {
    std::bitset<128> addresses;
    for (std::size_t n = 0; n < 8; ++n) addresses.set(0x20 + n).set(0x38 + n);
    return addresses;
}

/// Where the displays with an I²C port usually are, if the firmware has written to a display's address.
std::set<std::uint8_t, std::greater<>> addresses_to_offer(const Attempt& attempt, const Plan& plan) {
    std::set<std::uint8_t, std::greater<>> addresses;
    if (plan.hints.address || (attempt.board.other_chips & display_addresses()).none()) return addresses;
    for (const FamilyInfo* family : all_families()) {
        const bool possible = !plan.profile || plan.profile->chip.family == family->family;
        if (possible && !family->addresses.empty()) addresses.insert(family->addresses.front());
    }
    return addresses;
}

Attempt best_attempt(Board board, const std::string& name, const Plan& plan, Depth depth) {
    std::bitset<128> displays = display_addresses();
    const std::bitset<128> others = ~displays;
    if (plan.hints.address) displays.reset().set(*plan.hints.address);
    std::optional<Attempt> best;
    const auto consider = [&] {
        Attempt attempt = attempt_with(board, name, plan, depth);
        if (!best || merit(attempt) > merit(*best)) best = std::move(attempt);
        return merit(*best) == best_merit;
    };
    // A pull-up makes the busy flag read 1, a button that reads low is pressed, and I²C in software needs
    // pull-ups. Firmware may also wait for a chip that is not the display.
    for (const OpenPins open : {OpenPins::as_pulled, OpenPins::low, OpenPins::high}) {
        board.open_pins = open;
        board.other_chips = open == OpenPins::as_pulled ? displays : displays | others;
        if (consider()) return std::move(*best);
        if (open != OpenPins::as_pulled) continue;
        // A driver that scans for its display takes the first address that answers, where none may be.
        for (const std::uint8_t address : addresses_to_offer(*best, plan)) {
            board.other_chips.reset().set(address);
            if (consider()) return std::move(*best);
        }
    }
    const PinMap pins = best->result ? best->result->reading.setup.pins : PinMap();
    if (pins.has(Pin::sda)) {
        // That is I²C in software, which nobody has answered yet.
        const std::vector<int>& channels = best->board.channels;
        board.i2c_pins = {channels[pins.bit(Pin::scl)], channels[pins.bit(Pin::sda)]};
        board.open_pins = best->board.open_pins;
        consider();
    }
    return std::move(*best);
}

/// The one other line that is high at just those strobes for whose last edge `is_read` holds.
std::optional<int> line_of_reads(const Waveform& lines, const PinMap& pins,
                                 const std::function<bool(const Edge&)>& is_read) {
    const Levels strobes = pins.mask(Pin::e) | pins.mask(Pin::e2);
    Levels fitting = ~pins.mask();
    bool reads = false;
    bool writes = false;
    for (std::size_t n = 1; n < lines.edges.size(); ++n) {
        const Edge& edge = lines.edges[n - 1];
        if ((edge.high & ~edge.undefined & ~lines.edges[n].high & strobes) == 0) continue;
        const bool read = is_read(edge);
        (read ? reads : writes) = true;
        fitting &= (read ? edge.high : ~edge.high) & ~edge.undefined;
    }
    return reads && writes && std::has_single_bit(fitting) ? std::optional(std::countr_zero(fitting))
                                                           : std::nullopt;
}

/// Detection looks at the first strobes only, and a driver may first read much later. Here a read gives
/// itself away: the data lines are inputs or, if the driver has forgotten that, it looks at their port.
void look_for_rw(const Attempt& attempt, PinMap& pins) {
    Levels data = 0;
    for (int bit = 0; bit < 8; ++bit) data |= pins.mask(data_pin(bit));
    const std::vector<Ticks>& looks = attempt.looks[attempt.board.channels[pins.bit(Pin::d7)] / 8];
    const auto released = [&](const Edge& edge) { return (edge.undefined & data) == data; };
    const auto looked_at = [&](const Edge& edge) { return std::ranges::binary_search(looks, edge.time); };
    std::optional<int> line = line_of_reads(attempt.lines, pins, released);
    if (!line) line = line_of_reads(attempt.lines, pins, looked_at);
    if (line) pins.set(Pin::rw, *line);
}

[[noreturn]] void fail_silent(const Attempt& attempt) {
    if (!attempt.crash.empty()) throw Error(attempt.crash);
    std::vector<std::string> used;
    for (const int pin : attempt.board.channels) used.push_back(pin_text(pin));
    const Duration ran = Duration{attempt.lines.end} - attempt.board.boot;
    throw Error(fmt::format("it never talks to a display {}; {}",
                            ran < attempt.board.time && !attempt.board.quiet
                                ? "before it stops"
                                : "in " + format_duration(std::min(ran, attempt.board.time)),
                            used.empty() ? "it uses no pin at all. Check --mcu, or give more --time"
                                         : fmt::format("it uses {}. Give more --time, or --bus and --pins",
                                                       fmt::join(used, " "))));
}

/// A clock or strobe that is only ever an input has been moving its pull-up.
void require_outputs(const Attempt& attempt, const PinMap& pins) {
    Levels never_driven = ~Levels{0};
    for (const Edge& edge : attempt.lines.edges) never_driven &= edge.undefined;
    for (const Pin pin : {Pin::e, Pin::wr, Pin::sck, Pin::latch}) {
        if ((pins.mask(pin) & never_driven) == 0) continue;
        throw Error(fmt::format(
            "it never talks to a display: {}, which looks like its pin {}, is never made an output",
            pin_text(attempt.board.channels[pins.bit(pin)]), pin_name(pin)));
    }
}

/// Leaves only the display's channels, and tells the plan all about them.
void narrow_to_display(Survey& found) {
    Setup& setup = found.board.display->setup;
    const std::vector<int> all = std::exchange(found.board.channels, {});
    found.plan.pins.clear();
    for (const Pin pin : all_pins()) {
        if (!setup.pins.has(pin)) continue;
        found.board.channels.push_back(all[setup.pins.bit(pin)]);
        found.plan.pins.emplace_back(pin, pin_text(found.board.channels.back()));
        setup.pins.set(pin, static_cast<int>(found.plan.pins.size()) - 1);
    }
    found.plan.hints.bus = setup.bus;
    found.plan.hints.address = setup.address;
    found.plan.hints.wiring = setup.wiring;
    found.plan.complete = true;
}

}  // namespace

Survey survey(const Board& bare, const std::string& name, const Plan& plan, Depth depth) {
    Board board = bare;
    Plan asked = plan;
    asked.record = false;
    asked.expectation.reset();
    asked.ignore.clear();
    const Simulation idle(bare);
    for (auto& [role, text] : asked.pins) {
        const int pin = parse_pin(idle.mcu(), bare.machine.mcu, role, text);
        if (std::ranges::count(board.channels, pin) > 0)
            throw Error(fmt::format("--pins: {} is given twice", pin_text(pin)));
        board.channels.push_back(pin);
        text = pin_text(pin);
    }
    const Attempt attempt = best_attempt(board, name, asked, depth);
    if (!attempt.result) fail_silent(attempt);
    const Result& result = *attempt.result;
    Setup setup = result.reading.setup;
    require_outputs(attempt, setup.pins);
    if (setup.pins.has(Pin::e) && !setup.pins.has(Pin::rw) && plan.hints.wants(Pin::rw))
        look_for_rw(attempt, setup.pins);

    Survey found{attempt.board, plan, {}, result.pins_found, attempt.pins_raised};
    found.plan.pins = asked.pins;
    found.plan.profile = result.profile;
    found.plan.timing = result.timing;
    found.board.display = Attachment{result.profile, result.timing, setup};
    if (setup.address) found.board.other_chips.reset(*setup.address);
    // With the pins in doubt, the check looks for them again, and says so if they still are.
    if (result.alternatives.empty() || setup.address) narrow_to_display(found);
    std::ranges::copy_if(result.assumed, std::back_inserter(found.assumed),
                         [](const std::string& line) { return line.starts_with("module"); });
    return found;
}

}  // namespace lcdscope::avr
