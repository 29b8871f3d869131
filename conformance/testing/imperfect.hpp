#pragma once

// Simulated firmware under the imperfections of everyday captures.

#include <fmt/format.h>

#include "conformance/testing/checked.hpp"
#include "conformance/testing/polling_driver.hpp"
#include "decoder/buses/bus.hpp"
#include "decoder/simulate/analyzer.hpp"

namespace lcdscope {

/// A real fault to hide under the imperfections.
enum class Fault : std::uint8_t { none, no_wait_after_clear, stray_strobe };

/// One simulated capture: a firmware, a bus and an analyzer, all drawn from a seed.
class Workbench {
public:
    Workbench(unsigned seed, Bus on, Fault with) : random(seed * 7919 + 1), bus(bus_info(on)), fault(with) {
        random.discard(3);
        rows = {some_row(), some_row()};
        timing.pulse = between(800, 2000) * 1ns;
        timing.data_setup = timing.pulse + 300ns;
        timing.between_nibbles = between(4, 60) * 1us;
        timing.after_byte = between(110, 400) * 1us;
        timing.cs_setup = timing.cs_hold = bus.parallel() ? 500ns : 5us;
        const bool fast = bus.parallel() || between(0, 1) == 0;
        samplerate =
            fast ? std::array{"12M", "16M", "24M"}[between(0, 2)] : std::array{"2M", "4M"}[between(0, 1)];
    }

    int between(int low, int high) { return low + static_cast<int>(random() % (high - low + 1)); }

    /// The firmware, from its reset on.
    Host firmware(const Strings& text, Fault with, std::optional<std::uint8_t> address = std::nullopt) {
        Host host(bus.bus, bus.has(Pin::rw) ? std::vector{Pin::rw} : std::vector<Pin>{}, timing);
        if (address) host.setup.address = address;
        const bool oled = bus.bus == Bus::ssd1311_spi || bus.bus == Bus::ssd1311_i2c;
        oled ? host.init_ssd1311(false) : host.init();
        host.text("Starting up").wait(5ms).command(opcode::clear_display);
        if (with == Fault::no_wait_after_clear) host.gap(timing.after_byte);
        host.text(text[0]);
        if (with == Fault::stray_strobe) host.nibble(4, true);
        host.at(0x40, text[1]);
        pins = host.setup.pins;
        return host;
    }

    Waveform sampled_by_analyzer(const Waveform& exact) {
        return sample(exact, parse_samplerate(samplerate), Duration{between(0, 40'000)});
    }

    Ticks ticks(Duration duration) const { return capture.header.timebase.ticks(duration); }
    int clock() const {
        return std::max({pins.bit(Pin::e), pins.bit(Pin::wr), pins.bit(Pin::scl), pins.bit(Pin::sck)});
    }

    std::minstd_rand random;
    const BusInfo& bus;
    Fault fault;
    Strings rows;
    HostTiming timing;
    std::string samplerate;
    bool polls = false;
    PinMap pins;
    Waveform capture;

private:
    /// None of these is among the phrases that detection learns from.
    std::string some_row() {
        constexpr std::array labels{"Boiler", "Kettle",    "RPM",  "Lap",  "VOLTS",   "Feed cat",
                                    "Zone B", "Guten Tag", "Tare", "OVEN", "Bus due", "Jackpot"};
        constexpr std::array units{"", " C", "%", " min", " ok", "V"};
        return fmt::format("{} {}{}", labels[between(0, 11)], between(0, 99), units[between(0, 5)]);
    }
};

struct Imperfection {
    const char* name;
    /// A pattern for what the report must say where the capture cannot give the screen.
    const char* cause;
    /// The share of captures with it that must get the right screen or that cause.
    double floor;
    bool (*suits)(const BusInfo&);
    /// Changes the bench before the firmware runs, or the capture afterwards.
    void (*before)(Workbench&);
    void (*after)(Workbench&);
};

namespace imperfect {

inline bool any_bus(const BusInfo& /*bus*/) { return true; }
inline bool on_i2c(const BusInfo& bus) { return bus.has(Pin::sda); }
inline bool on_6800(const BusInfo& bus) { return bus.has(Pin::e); }
inline bool on_eight_lines(const BusInfo& bus) { return on_6800(bus) && bus.data_lines == 8; }

inline void poll(Workbench& b) {
    PollingDriver driver(
        {b.bus.bus, false, b.between(8, 30) * 100ns, false, b.between(0, 1) == 0, b.between(0, 1) == 0});
    driver.print(0, b.rows[0]);
    driver.print(0x40, b.rows[1]);
    b.capture = b.sampled_by_analyzer(driver.waveform());
    b.polls = true;
}

/// An earlier run of the firmware, which a reset cuts off anywhere. Its pins then float high, and E may hum.
inline void reset_midway(Workbench& b) {
    const Waveform earlier =
        b.polls ? b.capture
                : b.sampled_by_analyzer(b.firmware({"Earlier run", "of the same"}, Fault::none).waveform());
    const auto count = static_cast<int>(earlier.edges.size());
    Waveform cut = cut_at(earlier, earlier.edges[b.between(count / 2, count - 1)].time + 1);
    cut.edges.push_back({cut.end += 1, b.pins.mask()});
    cut.end += b.ticks(60ms);
    if (b.pins.has(Pin::e))
        cut = with_chatter(cut, b.pins.mask(Pin::e), cut.edges.back().time + b.ticks(1ms),
                           b.ticks(b.between(0, 1) == 0 ? 5us : 5ms), 8, b.random);
    b.capture = followed_by(cut, b.capture);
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

/// In the order in which they must be applied: those that lose channels come last.
inline const std::vector<Imperfection> all{
    {"no R/W under polls", "R/W", 0.9, on_6800, nullptr,
     [](Workbench& b) {
         poll(b);
         for (Edge& edge : b.capture.edges) edge.high &= ~b.pins.mask(Pin::rw);
         b.capture.header.channels[b.pins.bit(Pin::rw)].name = "spare";
     }},
    {"second display", "", 0.96, on_i2c, nullptr, second_display},
    {"reset midway", "", 0.9, any_bus, nullptr, reset_midway},
    {"chatter at power-up", "", 0.96, any_bus, nullptr,
     [](Workbench& b) {
         b.capture =
             with_chatter(b.capture, b.pins.mask(), b.ticks(2ms), b.ticks(4us), b.between(4, 24), b.random);
     }},
    {"SDA leads SCL", "", 0.96, on_i2c, nullptr,
     [](Workbench& b) {
         b.capture = with_early_data(b.capture, b.pins.bit(Pin::scl), b.pins.bit(Pin::sda), b.ticks(1500ns));
     }},
    {"double edges", "capture.glitch", 0.96, any_bus, nullptr,
     [](Workbench& b) { b.capture = with_double_edges(b.capture, b.clock(), b.between(2, 20), b.random); }},
    {"spikes on the clock", "capture.glitch", 0.96, any_bus, nullptr,
     [](Workbench& b) { b.capture = with_crosstalk(b.capture, b.clock(), b.between(4, 40), b.random); }},
    {"spikes on another line", "capture.glitch", 0.96, any_bus, nullptr,
     [](Workbench& b) {
         const Pin pin = b.bus.required[b.between(0, static_cast<int>(b.bus.required.size()) - 1)];
         b.capture = with_crosstalk(b.capture, b.pins.bit(pin), b.between(4, 40), b.random);
     }},
    {"lost strobes", "sample", 0.9, on_6800,
     [](Workbench& b) { b.samplerate = b.between(0, 1) == 0 ? "400k" : "250k"; }, nullptr},
    {"all lines inverted", "capture.inverted", 0.96, any_bus, nullptr,
     [](Workbench& b) { b.capture = inverted(b.capture, b.pins.mask()); }},
    {"E inverted", "capture.inverted", 0.96, on_6800, nullptr,
     [](Workbench& b) { b.capture = inverted(b.capture, b.pins.mask(Pin::e)); }},
    {"another device's select", "", 0.96, on_6800, nullptr,
     [](Workbench& b) {
         b.capture = with_channel(b.capture, "SD_CS", true,
                                  {b.capture.end - b.ticks(3ms), b.capture.end - b.ticks(2ms)});
     }},
    {"another device's reset", "", 0.96, any_bus, nullptr,
     [](Workbench& b) {
         const Ticks time = b.capture.edges[b.capture.edges.size() * 9 / 10].time;
         b.capture = with_channel(b.capture, "RESET", true, {time, time + b.ticks(20us)});
     }},
    {"other traffic first", "", 0.96, any_bus, nullptr, other_traffic_first},
    {"no RS", "RS", 0.9, on_6800, nullptr, [](Workbench& b) { drop(b, b.pins.mask(Pin::rs)); }},
    {"no data line", "capture.missing-pin|DB. is stuck low", 0.9, on_6800, nullptr,
     [](Workbench& b) { drop(b, b.pins.mask(data_pin(b.between(4, 7)))); }},
    {"eight probes", "capture.missing-pin", 0.9, on_eight_lines, nullptr,
     [](Workbench& b) { drop(b, b.pins.mask(Pin::rw) | b.pins.mask(Pin::d0) | b.pins.mask(Pin::d1)); }},
};

}  // namespace imperfect

}  // namespace lcdscope
