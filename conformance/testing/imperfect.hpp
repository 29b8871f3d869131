#pragma once

// Simulated firmware under the imperfections of everyday captures.

#include "conformance/testing/polling_driver.hpp"
#include "conformance/testing/workbench.hpp"

namespace lcdscope {

/// The finding that must name an imperfection where the capture cannot give the screen.
struct Named {
    const char* rule = nullptr;
    /// A pattern for its message.
    const char* message = "";
};

struct Imperfection {
    const char* name;
    Named cause;
    /// The faults that it could have made of a correct driver's traffic.
    Faults explains;
    /// The share of captures with it that must get the right screen or that cause.
    double floor;
    bool (*suits)(const BusInfo&);
    /// Changes the bench before the firmware runs, or the capture afterwards.
    void (*before)(Workbench&);
    void (*after)(Workbench&);
};

namespace imperfect {

inline bool on_eight_lines(const BusInfo& bus) { return on_6800(bus) && bus.data_lines == 8; }

inline void poll(Workbench& b) {
    PollingDriver driver(
        {b.bus.bus, false, b.between(8, 30) * 100ns, false, b.between(0, 1) == 0, b.between(0, 1) == 0});
    driver.print(0, b.rows[0]);
    driver.print(0x40, b.rows[1]);
    b.capture = b.sampled_by_analyzer(driver.waveform());
    b.polls = true;
}

/// An earlier run of the firmware, which a reset cuts off anywhere.
inline Waveform cut_earlier_run(Workbench& b) {
    const Waveform earlier =
        b.polls ? b.capture : b.sampled_by_analyzer(b.firmware({"Earlier run", "of the same"}).waveform());
    const auto count = static_cast<int>(earlier.edges.size());
    return cut_at(earlier, earlier.edges[b.between(count / 2, count - 1)].time + 1);
}

/// The pins float high from the end of `cut` on, and E may hum.
inline Waveform held_in_reset(Workbench& b, Waveform cut) {
    cut.edges.push_back({cut.end += 1, b.pins.mask()});
    cut.end += b.ticks(60ms);
    if (!b.pins.has(Pin::e)) return cut;
    const Ticks gap = std::max<Ticks>(b.ticks(b.between(0, 1) == 0 ? 5us : 5ms), 1);
    return with_chatter(cut, b.pins.mask(Pin::e), cut.edges.back().time + b.ticks(1ms), gap, 8, b.random);
}

inline void reset_midway(Workbench& b) {
    b.capture = followed_by(held_in_reset(b, cut_earlier_run(b)), b.capture);
}

inline void second_display(Workbench& b) {
    const std::uint8_t address = descriptor_of(b.bus.bus).usual_address ^ 1;
    // It has the less to say, so the first is the one that is shown.
    Host other(b.bus.bus);
    other.setup.address = address;
    b.bus.backpack ? other.init() : other.init_ssd1311(false);
    b.capture = followed_by(b.capture, b.sampled_by_analyzer(other.text("Hi").waveform()));
}

inline void other_traffic_first(Workbench& b) {
    Waveform quiet = cut_at(b.capture, 0);
    quiet.end = b.ticks(1s);
    std::vector<Ticks> times;
    for (Ticks time = 0; times.size() < 20'000;) times.push_back(time += b.ticks(8680ns) * b.between(1, 5));
    b.capture = with_channel(followed_by(quiet, b.capture), "TX", true, times);
}

inline void drop(Workbench& b, Levels lines) { b.capture = without_channels(b.capture, lines); }

/// Those that rest on what the bytes are, and those that rest on which operations they make too.
inline const Faults of_bytes{Fault::stray_strobe, Fault::last_row_slip, Fault::lost_nibble,
                             Fault::wrong_text};
inline const Faults of_operations{Fault::stray_strobe, Fault::last_row_slip,       Fault::lost_nibble,
                                  Fault::wrong_text,   Fault::no_wait_after_clear, Fault::hasty_wake_ups};

/// In the order in which they must be applied: those that lose channels come last.
inline const std::vector<Imperfection> all{
    {"no R/W under polls",
     {"capture.missing-pin", "^R/W is missing"},
     of_operations,
     0.9,
     on_6800,
     nullptr,
     [](Workbench& b) {
         poll(b);
         for (Edge& edge : b.capture.edges) edge.high &= ~b.pins.mask(Pin::rw);
         b.capture.header.channels[b.pins.bit(Pin::rw)].name = "spare";
     }},
    {"second display", {}, {}, 0.96, on_i2c, nullptr, second_display},
    {"reset midway", {}, {}, 0.9, any_bus, nullptr, reset_midway},
    {"chatter at power-up",
     {},
     {},
     0.96,
     any_bus,
     nullptr,
     [](Workbench& b) {
         b.capture =
             with_chatter(b.capture, b.pins.mask(), b.ticks(2ms), b.ticks(4us), b.between(4, 24), b.random);
     }},
    {"SDA leads SCL",
     {},
     {},
     0.96,
     on_i2c,
     nullptr,
     [](Workbench& b) {
         b.capture = with_early_data(b.capture, b.pins.bit(Pin::scl), b.pins.bit(Pin::sda), b.ticks(1500ns));
     }},
    {"double edges",
     {"capture.glitch"},
     {},
     0.96,
     any_bus,
     nullptr,
     [](Workbench& b) { b.capture = with_double_edges(b.capture, b.clock(), b.between(2, 20), b.random); }},
    {"spikes on the clock",
     {"capture.glitch"},
     {},
     0.96,
     any_bus,
     nullptr,
     [](Workbench& b) { b.capture = with_crosstalk(b.capture, b.clock(), b.between(4, 40), b.random); }},
    {"spikes on another line",
     {"capture.glitch"},
     {},
     0.96,
     any_bus,
     nullptr,
     [](Workbench& b) {
         const Pin pin = b.bus.required[b.between(0, static_cast<int>(b.bus.required.size()) - 1)];
         b.capture = with_crosstalk(b.capture, b.pins.bit(pin), b.between(4, 40), b.random);
     }},
    {"lost strobes",
     {"capture.undersampled"},
     of_operations,
     0.9,
     on_6800,
     [](Workbench& b) { b.samplerate = b.between(0, 1) == 0 ? "400k" : "250k"; },
     nullptr},
    {"all lines inverted",
     {"capture.inverted"},
     {},
     0.96,
     any_bus,
     nullptr,
     [](Workbench& b) { b.capture = inverted(b.capture, b.pins.mask()); }},
    {"E inverted",
     {"capture.inverted", "^E only"},
     of_bytes,
     0.96,
     on_6800,
     nullptr,
     [](Workbench& b) { b.capture = inverted(b.capture, b.pins.mask(Pin::e)); }},
    {"another device's select",
     {},
     {},
     0.96,
     on_6800,
     nullptr,
     [](Workbench& b) {
         b.capture = with_channel(b.capture, "SD_CS", true,
                                  {b.capture.end - b.ticks(3ms), b.capture.end - b.ticks(2ms)});
     }},
    {"another device's reset",
     {},
     {},
     0.96,
     any_bus,
     nullptr,
     [](Workbench& b) {
         const Ticks time = b.capture.edges[b.capture.edges.size() * 9 / 10].time;
         b.capture = with_channel(b.capture, "RESET", true, {time, time + b.ticks(20us)});
     }},
    {"other traffic first", {}, {}, 0.96, any_bus, nullptr, other_traffic_first},
    {"no RS",
     {"capture.missing-pin", "^RS is missing"},
     of_operations,
     0.9,
     on_6800,
     nullptr,
     [](Workbench& b) { drop(b, b.pins.mask(Pin::rs)); }},
    {"no data line",
     {"capture.missing-pin", "^DB[4-7] is missing"},
     of_operations,
     0.9,
     on_6800,
     nullptr,
     [](Workbench& b) { drop(b, b.pins.mask(data_pin(b.between(4, 7)))); }},
    {"eight probes",
     {"capture.missing-pin", "^DB0 and DB1 are missing"},
     of_bytes,
     0.9,
     on_eight_lines,
     nullptr,
     [](Workbench& b) { drop(b, b.pins.mask(Pin::rw) | b.pins.mask(Pin::d0) | b.pins.mask(Pin::d1)); }},
};

}  // namespace imperfect

}  // namespace lcdscope
