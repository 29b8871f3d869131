#pragma once

// A capture from a fuzzer's input: eight bytes of choices and then either raw edges or a script for the
// simulated host, which gets far deeper into the models.

#include <fmt/format.h>

#include "captures/stream/reader.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/testing/fuzzing.hpp"
#include "decoder/simulate/analyzer.hpp"

namespace lcdscope::fuzz {

enum Flag : std::uint8_t {
    raw = 1,
    unnamed = 2,
    told = 4,
    powered = 8,
    negative = 16,
    cut_off = 32,
    pushed = 64,
    spoilt = 128
};

inline constexpr std::size_t no_limit = SIZE_MAX;

struct Traffic {
    unsigned flags = 0;
    /// From 0 to 15, for the target to choose its output by.
    int report = 0;
    Waveform waveform;
    CheckOptions options;
};

inline void play_step(Host& host, FuzzBytes& in) {
    constexpr std::array timings{
        &HostTiming::address_setup, &HostTiming::pulse,      &HostTiming::data_setup,
        &HostTiming::data_hold,     &HostTiming::read_delay, &HostTiming::between_nibbles,
        &HostTiming::after_byte,    &HostTiming::clock_high, &HostTiming::clock_low};
    const std::uint8_t code = in.next();
    const bool on = (code & 0x10) != 0;
    if (code >= ' ' && code < 0x80) {
        host.data(code);
        return;
    }
    switch (code % 16) {
        case 0: on ? host.init_ssd1311(code > 0x80) : host.init(); break;
        case 1: host.data(in.next()); break;
        case 2: host.strobe(on, in.next()); break;
        case 3: host.setup.bus == Bus::hc595 ? host : host.read(on, in.next()); break;
        case 4: host.wait(Duration{in.magnitude(44)}); break;
        case 5: host.set(in.pick(all_pins()), on); break;
        case 6: {
            Duration& time = host.timing.*in.pick(timings);
            time = Duration{in.magnitude(36)};
            break;
        }
        case 7:
            host.i2c_frame(host.setup.address.value_or(0) ^ code >> 6, {in.next(), in.next()}, on,
                           code >> 5 & 1);
            break;
        case 8: host.spi_frame(fmt::format("{:b}", in.next())); break;
        case 9: host.enables = code >> 5 & 3, host.hasty = on; break;
        case 10: host.answers = on; break;
        case 11: host.text(std::string(in.next() % 64, on ? ' ' : 'x')); break;
        default: host.command(in.next());
    }
}

inline Waveform scripted(Host& host, FuzzBytes& in, Ratio period, std::size_t most_edges) {
    // Counting the edges copies them, so it is not done at every step.
    constexpr int steps_per_count = 4;
    while (!in.rest.empty() && (most_edges == no_limit || host.waveform().edges.size() < most_edges)) {
        for (int step = 0; step < steps_per_count && !in.rest.empty(); ++step) play_step(host, in);
    }
    return period.num == 0 ? host.waveform() : sample(host.waveform(), period);
}

/// Each edge is a distance, the lines that flip, and whether they float instead.
inline Waveform raw_edges(const Host& host, FuzzBytes& in, Ratio period, bool starts_negative) {
    Waveform waveform{host.waveform().header};
    if (period.num != 0) waveform.header.timebase = sampled(period, "");
    const Levels channels = first_channels(waveform.header.channels.size());
    waveform.edges.push_back({starts_negative ? -max_ticks : 0});
    while (!in.rest.empty()) {
        const Edge last = waveform.edges.back();
        const Ticks time = std::min(last.time + in.magnitude(61), max_ticks);
        const Levels low = in.next();
        const Levels lines = low | Levels{in.next()} << 8;
        const Levels floating = lines >> 15 != 0 ? lines & channels : 0;
        const Edge edge{time, (last.high ^ lines) & channels & ~floating, floating};
        if (time > last.time && (edge.high != last.high || floating != last.undefined))
            waveform.edges.push_back(edge);
    }
    waveform.end = waveform.edges.back().time;
    return waveform;
}

/// What bad probes do to a sampled capture, and the options that answer it.
inline void spoil(Traffic& traffic, std::uint8_t how, std::uint8_t where) {
    constexpr std::array glitches{"", "off", "50ns", "1ms"};
    Waveform& waveform = traffic.waveform;
    std::minstd_rand random(where + 1);
    const int channel = static_cast<int>(where % waveform.header.channels.size());
    const unsigned every = 1 + where / 16;
    if ((how & 1) != 0) waveform = with_crosstalk(std::move(waveform), channel, every, random);
    if ((how & 2) != 0) waveform = with_double_edges(std::move(waveform), channel, every, random);
    if ((how & 4) != 0) waveform = inverted(std::move(waveform), Levels{1} << channel);
    if ((how & 8) != 0) traffic.options.invert = (how & 16) != 0 ? "all" : "none";
    traffic.options.glitch = glitches[how >> 6];
}

inline void tell_setup(Traffic& traffic, const Setup& setup) {
    CheckOptions& options = traffic.options;
    options.bus = bus_info(setup.bus).id;
    if (setup.address) options.address = fmt::format("{:x}", *setup.address);
    if (setup.wiring) options.wiring = setup.wiring->name;
    for (const auto& [pin, channel] : describe_setup(setup, traffic.waveform.header).pins)
        options.pins += fmt::format("{}={},", pin, channel);
}

/// `forced` flags are set whatever the input says. A script ends soon after it has made `most_edges`.
inline Traffic traffic_of(FuzzBytes in, unsigned forced = 0, std::size_t most_edges = no_limit) {
    constexpr std::array modules{
        "",        "hd44780", "mop-al164a", "mop-ao204a", "midas-oled-20x2", "mdob42005cv",
        "st7066u", "ws0010",  "ssd1311",    "st7032",     "st7036",          "aip31068"};
    constexpr std::array sizes{"", "16x2", "20x4", "40x4", "16x1-split", "8x1", "40x2", "16x3"};
    constexpr std::array<Ratio, 6> periods{
        {{0, 1}, {1, 24'000'000}, {1, 1'000'000}, {1, 200'000}, {1, 1}, {1, 1'000'000'000'000}}};
    const unsigned flags = in.next() | forced;
    const BusInfo& bus = bus_info(in.pick(all_buses()).bus);
    std::vector<Pin> extras;
    const unsigned wanted = in.next();
    for (std::size_t i = 0; i < bus.optional.size(); ++i) {
        if ((wanted >> i & 1) != 0) extras.push_back(bus.optional[i]);
    }
    Traffic traffic{flags};
    traffic.options = {
        .module = in.pick(modules), .size = in.pick(sizes), .power_on = (flags & powered) != 0 ? "1ms" : ""};
    const Ratio period = in.pick(periods);
    traffic.report = in.next() % 16;
    const unsigned spare_probes = in.next() % 4;
    const bool spoils = (flags & (spoilt | raw)) == spoilt && period.num != 0;
    const std::uint8_t how = spoils ? in.next() : 0;
    const std::uint8_t where = spoils ? in.next() : 0;

    Host host(bus.bus, extras);
    traffic.waveform = (flags & raw) != 0 ? raw_edges(host, in, period, (flags & negative) != 0)
                                          : scripted(host, in, period, most_edges);
    if (spoils) spoil(traffic, how, where);
    std::vector<Channel>& channels = traffic.waveform.header.channels;
    for (unsigned n = 0; n < spare_probes; ++n) channels.push_back({"NC", "", channels.size()});
    for (Channel& channel : channels) {
        if ((flags & unnamed) != 0) channel.name = fmt::format("D{}", channel.index);
    }
    if ((flags & told) != 0) tell_setup(traffic, host.setup);
    return traffic;
}

/// In two parts with a pause, as a live capture or a binding gives them.
inline Result push_edges(const Traffic& traffic, const Plan& plan, Observer* observer = nullptr) {
    Session session("fuzz", traffic.waveform.header, plan, observer);
    const std::span edges(traffic.waveform.edges);
    session.feed(edges.first(edges.size() / 2));
    if ((traffic.flags & pushed) != 0 && session.settle()) session.screen();
    session.feed(edges.subspan(edges.size() / 2));
    return session.result(traffic.waveform.end,
                          (traffic.flags & cut_off) != 0 ? std::optional<std::string>("cut") : std::nullopt);
}

}  // namespace lcdscope::fuzz
