// A short run as an oscilloscope saves it, with any levels, slopes and stray samples, through the analog
// reader and the rules on volts to the reports.

#include <fmt/format.h>

#include "conformance/report/html/html.hpp"
#include "conformance/testing/fuzzing.hpp"

namespace lcdscope {
namespace {

struct Probe {
    double low = 0;
    double high = 0;
    /// The share of the way to its level that the line moves in one sample.
    double speed = 1;
    double volts = 0;
};

const Waveform& brief_run() {
    using std::chrono::microseconds;
    static const Waveform waveform = sample(Host(Bus::m6800_4, {Pin::vdd}, {.after_byte = microseconds{5}})
                                                .set(Pin::vdd, true)
                                                .command(0x80)
                                                .text("Volts")
                                                .waveform(),
                                            {1, 4'000'000});
    return waveform;
}

std::string scope_table(FuzzBytes& in) {
    const Waveform& run = brief_run();
    std::string table = "Time [s]";
    std::vector<Probe> probes;
    for (const Channel& channel : run.header.channels) {
        table += fmt::format(",{} (V)", channel.name);
        const double low = in.next() / 64.0;
        const double high = 5 - static_cast<std::int8_t>(in.next()) / 16.0;
        probes.push_back({low, high, 1 - in.next() / 256.0});
    }
    const double period = 1e-9 * static_cast<double>(in.magnitude(20));
    auto edge = run.edges.begin();
    for (Ticks time = 0; time < run.edges.back().time + 8; ++time) {
        while (edge + 1 != run.edges.end() && edge[1].time <= time) ++edge;
        table += fmt::format("\n{:.9f}", static_cast<double>(time) * period);
        const std::size_t disturbed = in.next();
        for (std::size_t n = 0; n < probes.size(); ++n) {
            Probe& probe = probes[n];
            probe.volts +=
                probe.speed * (((edge->high >> n & 1) != 0 ? probe.high : probe.low) - probe.volts);
            if (disturbed == n + 1) probe.volts += static_cast<std::int8_t>(in.next()) / 8.0;
            table += fmt::format(",{:.2f}", probe.volts);
        }
    }
    return table + "\n";
}

void check_volts(FuzzBytes in) {
    constexpr std::array modules{"hd44780", "mop-al242a", "mop-ao204a", "mdob42005cv", "st7032", "splc780d"};
    constexpr std::array supplies{"", "5", "3.3", "1"};
    CheckOptions options{.module = in.pick(modules), .bus = "6800-4", .pins = "rs=0,e=1,d4=2,d5=3,d6=4,d7=5"};
    options.vdd = in.pick(supplies);
    options.record = in.next() == 1;
    Plan plan = options;
    plan.complete = true;
    const std::string table = scope_table(in);
    const Result result = check(open_capture_bytes(table, "fuzz", {.threads = 1}), "fuzz", plan);
    render_text_reports(result);
    if (options.record) render_html(result);
}

}  // namespace
}  // namespace lcdscope

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        lcdscope::check_volts({{data, size}});
    } catch (const lcdscope::Error& error) {
        lcdscope::require_plain(error.what());
    }
    return 0;
}
