#pragma once

// Simulated firmware, with or without a real fault, and how its check is read.

#include <fmt/format.h>

#include "captures/formats/writers.hpp"
#include "conformance/batch/batch.hpp"
#include "conformance/testing/checked.hpp"
#include "decoder/buses/bus.hpp"
#include "decoder/simulate/analyzer.hpp"

namespace lcdscope {

enum class Fault : std::uint8_t {
    none,
    no_wait_after_clear,
    stray_strobe,
    last_row_slip,
    lost_nibble,
    hasty_wake_ups,
    rs_with_e,
    broken_frame,
    wrong_text,
};

struct FaultInfo {
    Fault fault;
    const char* name;
    /// The rule that a report must blame.
    const char* rule;
    bool (*suits)(const BusInfo&);
};

inline bool any_bus(const BusInfo& /*bus*/) { return true; }
inline bool on_i2c(const BusInfo& bus) { return bus.has(Pin::sda); }
inline bool on_strobes(const BusInfo& bus) { return bus.parallel(); }
inline bool on_6800(const BusInfo& bus) { return bus.has(Pin::e); }
inline bool on_four_lines(const BusInfo& bus) { return bus.data_lines == 4; }
inline bool on_backpack(const BusInfo& bus) { return bus.backpack; }
/// A 74HC595 takes any number of clocks.
inline bool has_frames(const BusInfo& bus) { return !bus.parallel() && bus.bus != Bus::hc595; }

/// Serial buses are so slow that a byte or two outlast any wait, or their chips have no execution time.
inline constexpr auto all_faults = std::to_array<FaultInfo>({
    {Fault::no_wait_after_clear, "no wait after Clear", "busy.write", on_strobes},
    {Fault::stray_strobe, "a stray strobe", "protocol.nibble-sync", on_four_lines},
    {Fault::last_row_slip, "a stray strobe in the last row", "protocol.nibble-sync", on_four_lines},
    {Fault::lost_nibble, "a lost nibble", "protocol.nibble-sync", on_four_lines},
    {Fault::hasty_wake_ups, "hasty wake-ups", "init.wait", on_6800},
    {Fault::rs_with_e, "RS with E", "timing.address-setup", on_backpack},
    {Fault::broken_frame, "a broken frame", "protocol.framing", has_frames},
    {Fault::wrong_text, "the wrong text", "expect.mismatch", any_bus},
});

using Faults = std::vector<Fault>;

/// One simulated capture: a firmware, a bus and an analyzer, all drawn from a seed.
class Workbench {
public:
    Workbench(unsigned from_seed, Bus on) : seed(from_seed), random(seed * 7919 + 1), bus(bus_info(on)) {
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

    /// A parallel driver so leisurely that a slow analyzer sees every strobe, if only for a few samples, or
    /// `barely` for one or two.
    void slow_down(bool barely) {
        samplerate = "250k";
        timing.pulse = barely ? between(50, 75) * 100ns : between(9, 24) * 1us;
        timing.address_setup = timing.address_hold = timing.data_hold = 10us;
        timing.cs_setup = timing.cs_hold = 10us;
        timing.data_setup = timing.pulse + 5us;
        timing.between_nibbles = between(60, 90) * 1us;
    }

    Host host() {
        std::vector<Pin> extras;
        if (bus.has(Pin::rw)) extras.push_back(Pin::rw);
        if (bus.bus == Bus::spi_rs && provable) extras.push_back(Pin::cs);
        Host made(bus.bus, extras, timing);
        pins = made.setup.pins;
        return made;
    }

    /// The firmware, from its reset on.
    Host firmware(const Strings& text, const Faults& faults = {}) {
        const auto has = [&](Fault fault) { return std::ranges::count(faults, fault) > 0; };
        Host h = host();
        h.hasty = has(Fault::rs_with_e);
        start_up(h, has(Fault::hasty_wake_ups));
        h.text("Star");
        has(Fault::lost_nibble) ? h.nibble('t' >> 4, true) : h.text("t");
        h.text("ing up").wait(5ms).command(opcode::clear_display);
        if (has(Fault::no_wait_after_clear)) h.gap(timing.after_byte);
        h.text(has(Fault::wrong_text) ? "Err" : text[0].substr(0, 3));
        if (has(Fault::broken_frame)) break_a_frame(h);
        h.text(text[0].substr(3));
        if (has(Fault::stray_strobe)) h.nibble(4, true);
        h.command(0xC0);
        // No change of RS follows this one, so only the text can show it.
        if (has(Fault::last_row_slip)) h.text("It").nibble(4, true).text(" is all ready");
        if (!has(Fault::last_row_slip)) h.text(text[1]);
        return h;
    }

    void break_a_frame(Host& h) const {
        const std::string start_byte = bus.bus == Bus::ssd1311_spi ? "11111010" : "";
        on_i2c(bus) ? h.i2c_frame(*h.setup.address, {}, false, 3) : h.spi_frame(start_byte + "10100");
    }

    Waveform sampled_by_analyzer(const Waveform& exact) {
        return sample(exact, parse_samplerate(samplerate), Duration{between(0, 40'000)});
    }

    /// What the firmware means to show, for a fault that only an expectation reveals.
    CheckOptions options(const Faults& faults) const {
        CheckOptions given{.size = "16x2"};
        if (bus.has(Pin::wr) && provable) given.bus = bus.id;
        if (std::ranges::count(faults, Fault::wrong_text) > 0) {
            given.expectation = std::make_shared<Expectation>(
                parse_expectation(fmt::format("{}\n", fmt::join(rows, "\n")), "meant.expect"));
        }
        return given;
    }

    Ticks ticks(Duration duration) const { return capture.header.timebase.ticks(duration); }
    int clock() const {
        return std::max({pins.bit(Pin::e), pins.bit(Pin::wr), pins.bit(Pin::scl), pins.bit(Pin::sck)});
    }

    unsigned seed;
    std::minstd_rand random;
    const BusInfo& bus;
    Strings rows;
    HostTiming timing;
    std::string samplerate;
    bool polls = false;
    /// Without these, some faults cannot be proved: CS# is captured where only it shows the end of a frame,
    /// and an 8080 bus is given, which nobody could otherwise tell from an inverted E.
    bool provable = false;
    PinMap pins;
    Waveform capture;

private:
    void start_up(Host& h, bool hasty) const {
        if (bus.bus == Bus::ssd1311_spi || bus.bus == Bus::ssd1311_i2c) {
            // Half of these drivers switch the display off first.
            if (seed % 2 == 0) h.wait(50ms).command(0x08);
            for (const int code : {0x2A, 0x79, 0x81, 0x7F, 0x78, 0x08, 0x28, 0x01, 0x06, 0x0C})
                h.wait(code == 0x2A && seed % 2 == 1 ? 50ms : 0ms).command(code);
        } else if (hasty) {
            h.wait(50ms).strobe(false, 0x30).gap(1ms).strobe(false, 0x30).gap(200us).strobe(false, 0x30);
            if (bus.data_lines == 4) h.nibble(2);
            for (const int code : {bus.data_lines == 4 ? 0x28 : 0x38, 0x08, 0x01, 0x06, 0x0C})
                h.command(code);
        } else {
            h.init();
        }
    }

    /// None of these is among the phrases that detection learns from.
    std::string some_row() {
        constexpr std::array labels{"Boiler", "Kettle",    "RPM",  "Lap",  "VOLTS",   "Feed cat",
                                    "Zone B", "Guten Tag", "Tare", "OVEN", "Bus due", "Jackpot"};
        constexpr std::array units{"", " C", "%", " min", " ok", "V"};
        const char* const label = labels[between(0, 11)];
        const int number = between(0, 99);
        return fmt::format("{} {}{}", label, number, units[between(0, 5)]);
    }
};

/// The check of one capture. A refusal has the verdict `error`.
struct Trial {
    std::string title;
    Result result;

    bool accuses() const {
        return std::ranges::count(all_findings(result), Severity::violation, &Finding::severity) > 0;
    }
    /// Whether it fails, with `rule` as a cause in its own right.
    bool blames(std::string_view rule) const {
        return result.verdict == Verdict::fail && std::ranges::any_of(result.findings, [&](const Finding& f) {
                   return f.rule == rule && f.severity == Severity::violation &&
                          (f.follows.empty() || rule == "expect.mismatch");
               });
    }
    std::string text() const { return title + "\n" + text_report(result); }
};

inline int number_from_environment(const char* name, int usual) {
    const char* const text = std::getenv(name);
    return text != nullptr ? std::atoi(text) : usual;
}

/// The figures in the manual take more rounds, from other seeds.
inline int rounds(int usual) {
#ifndef NDEBUG
    usual = 2;
#endif
    return number_from_environment("LCDSCOPE_ROUNDS", usual);
}

inline unsigned seed_of(std::ptrdiff_t kind, int round) {
    return static_cast<unsigned>(kind * 100'000 + round + number_from_environment("LCDSCOPE_SEED", 0));
}

template <typename Suits>
std::optional<Bus> some_bus(unsigned seed, Suits suits) {
    std::minstd_rand choice(seed + 1);
    choice.discard(3);
    std::vector<Bus> buses;
    for (const BusInfo& bus : all_buses()) {
        if (suits(bus)) buses.push_back(bus.bus);
    }
    return buses.empty() ? std::nullopt : std::optional(buses[choice() % buses.size()]);
}

/// Checks the bench's capture, under its names or shuffled under an analyzer's.
inline Trial try_capture(const Workbench& bench, const Faults& faults, bool shuffled, std::string title) {
    std::minstd_rand order(bench.seed + 2);
    const Waveform capture = shuffled ? anonymous(bench.capture, order) : bench.capture;
    Trial trial{fmt::format("{}, {} at {}, {}, seed {}", title, bench.bus.id, bench.samplerate,
                            shuffled ? "shuffled" : "named", bench.seed)};
    // For looking into the cases of one seed with the program. All of them would be gigabytes of samples.
    if (std::cmp_equal(number_from_environment("LCDSCOPE_KEEP", -1), bench.seed)) {
        std::string name = trial.title;
        std::erase(name, '/');
        write_sr(name + ".sr", capture);
    }
    try {
        trial.result = check_waveform(capture, bench.options(faults));
    } catch (const Error& error) {
        trial.result = error_result("test", error.what());
    }
    return trial;
}

}  // namespace lcdscope
