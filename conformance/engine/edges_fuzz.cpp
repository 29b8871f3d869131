// Any edges, through detection, every bus and every controller, to every report. An input is eight bytes of
// choices and then either raw edges or a script for the simulated host, which gets far deeper into the
// models.

#include <fmt/format.h>

#include <utility>

#include "captures/formats/writers.hpp"
#include "captures/stream/reader.hpp"
#include "conformance/certify/certify.hpp"
#include "conformance/certify/render.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/report/html/html.hpp"
#include "conformance/report/listing.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/testing/fuzzing.hpp"

namespace lcdscope {
namespace {

/// Gives zeros once it is used up.
struct FuzzBytes {
    std::span<const std::uint8_t> rest;

    std::uint8_t next() {
        if (rest.empty()) return 0;
        return std::exchange(rest, rest.subspan(1)).front();
    }
    auto pick(const auto& choices) { return std::data(choices)[next() % std::size(choices)]; }
    /// From 1 to under 2^`bits`, evenly over the orders of magnitude.
    std::int64_t magnitude(int bits) {
        const int code = next();
        return (std::int64_t{4 + code % 4} << code / 4 % bits) / 4;
    }
};

enum FuzzFlag : std::uint8_t {
    raw = 1,
    unnamed = 2,
    told = 4,
    powered = 8,
    negative = 16,
    cut_off = 32,
    pushed = 64
};

void play_step(Host& host, FuzzBytes& in) {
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

Waveform scripted(Host& host, FuzzBytes& in, Ratio period) {
    while (!in.rest.empty()) play_step(host, in);
    return period.num == 0 ? host.waveform() : sample(host.waveform(), period);
}

/// Each edge is a distance, the lines that flip, and whether they float instead.
Waveform raw_edges(const Host& host, FuzzBytes& in, Ratio period, bool starts_negative) {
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

/// In two parts with a pause, as a live capture or a binding gives them.
Result push_edges(const Waveform& waveform, const Plan& plan, Observer* observer, unsigned flags) {
    Session session("fuzz", waveform.header, plan, observer);
    const std::span edges(waveform.edges);
    session.feed(edges.first(edges.size() / 2));
    if ((flags & pushed) != 0 && session.settle()) session.screen();
    session.feed(edges.subspan(edges.size() / 2));
    return session.result(waveform.end,
                          (flags & cut_off) != 0 ? std::optional<std::string>("cut") : std::nullopt);
}

void certify_waveform(const Waveform& waveform, const CheckOptions& options, bool suite) {
    const Certificate certificate = certify_bytes(to_vcd(waveform), "fuzz", {options, suite});
    require_plain(certificate_text(certificate));
    certificate_json(certificate);
    certificate_junit(certificate);
    certificate_html(certificate);
}

void report_waveform(const Waveform& waveform, const CheckOptions& options, unsigned flags, int report) {
    if (report >= 14) return certify_waveform(waveform, options, report == 15);
    Plan plan = options;
    plan.complete = (flags & unnamed) == 0;
    plan.record = report == 6 || report == 7;
    Listing listing(static_cast<Listing::Format>(report % 3), report >= 3, require_plain);
    const Result result = push_edges(waveform, plan, report < 6 ? &listing : nullptr, flags);
    render_text_reports(result);
    if (report == 6) render_html(result);
    if (report == 7) render_gif(result);
    if (report == 8) render_png(result.screen, *result.profile);
    if (report == 9) render_svg(result.screen, *result.profile);
    if (report != 10) return;
    // What `screen` writes must be an expectation that the same capture does not contradict.
    plan.expectation =
        std::make_shared<Expectation>(parse_expectation(expectation_text(result.screen), "fuzz"));
    require(push_edges(waveform, plan, nullptr, flags).mismatches.empty());
}

void check_edges(FuzzBytes in) {
    constexpr std::array modules{
        "",        "hd44780", "mop-al164a", "mop-ao204a", "midas-oled-20x2", "mdob42005cv",
        "st7066u", "ws0010",  "ssd1311",    "st7032",     "st7036",          "aip31068"};
    constexpr std::array sizes{"", "16x2", "20x4", "40x4", "16x1-split", "8x1", "40x2", "16x3"};
    constexpr std::array<Ratio, 6> periods{
        {{0, 1}, {1, 24'000'000}, {1, 1'000'000}, {1, 200'000}, {1, 1}, {1, 1'000'000'000'000}}};
    const unsigned flags = in.next();
    const BusInfo& bus = bus_info(in.pick(all_buses()).bus);
    std::vector<Pin> extras;
    const unsigned wanted = in.next();
    for (std::size_t i = 0; i < bus.optional.size(); ++i) {
        if ((wanted >> i & 1) != 0) extras.push_back(bus.optional[i]);
    }
    CheckOptions options{
        .module = in.pick(modules), .size = in.pick(sizes), .power_on = (flags & powered) != 0 ? "1ms" : ""};
    const Ratio period = in.pick(periods);
    const int report = in.next() % 16;
    const unsigned spare_probes = in.next() % 4;
    // A search for pins that are not there takes a hundred times as long as all the rest.
    static const bool no_search = std::getenv("LCDSCOPE_FUZZ_NO_SEARCH") != nullptr;
    if (no_search && ((flags & (told | unnamed)) != told || options.module.empty() || report >= 14)) return;

    Host host(bus.bus, extras);
    Waveform waveform = (flags & raw) != 0 ? raw_edges(host, in, period, (flags & negative) != 0)
                                           : scripted(host, in, period);
    std::vector<Channel>& channels = waveform.header.channels;
    for (unsigned n = 0; n < spare_probes; ++n) channels.push_back({"NC", "", channels.size()});
    for (Channel& channel : channels) {
        if ((flags & unnamed) != 0) channel.name = fmt::format("D{}", channel.index);
    }
    if ((flags & told) != 0) {
        options.bus = bus.id;
        if (host.setup.address) options.address = fmt::format("{:x}", *host.setup.address);
        if (host.setup.wiring) options.wiring = host.setup.wiring->name;
        for (const auto& [pin, channel] : describe_setup(host.setup, waveform.header).pins)
            options.pins += fmt::format("{}={},", pin, channel);
    }
    report_waveform(waveform, options, flags, report);
}

}  // namespace
}  // namespace lcdscope

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        lcdscope::check_edges({{data, size}});
    } catch (const lcdscope::Error& error) {
        lcdscope::require_plain(error.what());
    }
    return 0;
}
