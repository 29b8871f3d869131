// benchmark_capture TRAFFIC FRAMES OUT: writes a simulated 20x4 that is redrawn FRAMES times, in constant
// memory, and prints how many strobes that took. OUT ends in .sr, .vcd, .csv (a row for each sample) or
// .timed.csv (a row for each edge); one that ends in / is a folder, and gets a .sr file for each frame.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <random>

#include "captures/formats/writers.hpp"
#include "captures/support/error.hpp"
#include "captures/support/output_file.hpp"
#include "decoder/simulate/analyzer.hpp"
#include "decoder/simulate/host.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;

/// A host that changes a line every `step` and never rests.
constexpr HostTiming stepping(Duration step) {
    return {.address_setup = step,
            .pulse = step,
            .data_setup = 2 * step,
            .address_hold = step,
            .data_hold = step,
            .between_nibbles = 4 * step,
            .after_byte = 4 * step};
}

/// What else the analyzer sees.
enum class Company : std::uint8_t {
    none,
    spikes,      ///< On E, at one in ten of all edges.
    uart_first,  ///< Ten million edges on the spare channel, before the display's first.
    led_panel,   ///< In place of the display.
};

struct Traffic {
    std::string_view name;
    Bus bus;
    const char* rate;
    HostTiming timing;
    /// The length of a frame; zero if each follows the last at once.
    Duration period{};
    bool restarts = false;
    Company company = Company::none;
};

// No step is a whole number of samples, so that edges jitter as they do on an analyzer.
const auto traffics = std::to_array<Traffic>({
    {"redraw", Bus::m6800_4, "24M", {}, 100ms},
    {"boot", Bus::m6800_4, "24M", {}, 100ms, true},
    {"spiky", Bus::m6800_4, "24M", {}, 100ms, false, Company::spikes},
    {"late", Bus::m6800_4, "24M", {}, 100ms, false, Company::uart_first},
    {"panel", Bus::m6800_4, "24M", {}, 100ms, false, Company::led_panel},
    {"dense", Bus::m6800_4, "100k", stepping(31us)},
    {"dense-i2c",
     Bus::pcf8574,
     "1M",
     {.after_byte = 0us, .clock_high = 6100ns, .clock_low = 6100ns, .data_delay = 3us}},
    {"faulty", Bus::m6800_4, "24M", stepping(130ns)},
});

constexpr std::array<std::uint8_t, 4> row_addresses{0x00, 0x40, 0x14, 0x54};
constexpr int init_strobes = 14;
constexpr int frame_strobes = 2 * 4 * 21;
constexpr std::size_t analyzer_channels = 8;

/// Most edges are E's own or next to one, and cause no spike on it.
constexpr unsigned other_edges_per_spike = 4;
constexpr std::size_t uart_edges = 10'000'000;

/// A tenth of a second of a HUB75 panel: a clock, four colour lines, a latch and two of its row address.
std::vector<Edge> led_panel(Ticks end, std::minstd_rand& random) {
    constexpr int columns = 64;
    constexpr Ticks half_clock = 6;
    constexpr Ticks row_time = 12'000;
    std::vector<Edge> edges{{}};
    for (Ticks start = 1, row = 0; start + row_time < end; start += row_time, ++row) {
        const Levels address = static_cast<Levels>(row % 4) << 6;
        Ticks time = start;
        for (int column = 0; column < columns; ++column) {
            const Levels colours = random() % 16 << 1 | address;
            edges.push_back({time += half_clock, colours});
            edges.push_back({time += half_clock, colours | 1});
        }
        edges.push_back({time += half_clock, address | 1 << 5});
        edges.push_back({time + half_clock, address});
    }
    return edges;
}

/// Returns the time at which it ends. The channel is the last one, and the rate 1 Mbaud.
Ticks write_uart(CaptureWriter& writer, Levels rest, std::minstd_rand& random) {
    constexpr Ticks bit_time = 24;
    constexpr std::size_t lot = 100'000;
    Ticks time = 0;
    std::vector<Edge> edges(lot);
    for (std::size_t done = 0; done < uart_edges; done += lot) {
        for (std::size_t i = 0; i < lot; ++i) {
            edges[i] = {time, rest | Levels{1 - i % 2} << (analyzer_channels - 1)};
            time += bit_time * static_cast<Ticks>(1 + random() % 3);
        }
        writer.write(edges);
    }
    return time;
}

Waveform frame(const Traffic& traffic, bool first, std::minstd_rand& random) {
    Host host(traffic.bus, traffic.bus == Bus::m6800_4 ? std::vector{Pin::rw} : std::vector<Pin>{},
              traffic.timing);
    if (first) host.init();
    const std::array labels{"Boiler water", "Outside air", "Pump speed", "Tank level"};
    for (std::size_t row = 0; row < labels.size(); ++row)
        host.at(row_addresses[row], fmt::format("{:<14}{:4}.{}", labels[row], random() % 1000, row));
    Waveform exact = host.waveform();
    exact.end = std::max(host.now() + traffic.timing.after_byte, traffic.period).count();
    Waveform recorded = sample(exact, parse_samplerate(traffic.rate));
    recorded.header.channels.clear();
    for (std::size_t n = 0; n < analyzer_channels; ++n)
        recorded.header.channels.push_back({fmt::format("D{}", n), "", n});
    if (traffic.company == Company::led_panel) recorded.edges = led_panel(recorded.end, random);
    if (traffic.company != Company::spikes) return recorded;
    return with_crosstalk(recorded, host.setup.pins.bit(Pin::e), other_edges_per_spike, random);
}

/// As sigrok-cli exports it or, with times, as Saleae's Logic 2 does.
class CsvWriter final : public CaptureWriter {
public:
    CsvWriter(const std::string& path, const Header& header, bool timed)
        : file_(path), timebase_(header.timebase), timed_(timed) {
        file_.write(timed ? "Time [s],"
                          : fmt::format("; Samplerate: {}\n", format_rate(timebase_.samplerate())));
        file_.write("D0,D1,D2,D3,D4,D5,D6,D7\n");
    }

    void write(std::span<const Edge> edges) override {
        for (const Edge& edge : edges) {
            repeat_until(edge.time);
            for (std::size_t n = 0; n < analyzer_channels; ++n)
                row_[2 * n] = (edge.high >> n & 1) != 0 ? '1' : '0';
            if (!timed_) continue;
            const std::int64_t nanoseconds = timebase_.duration(edge.time) / 1ns;
            file_.write(
                fmt::format("{}.{:09},{}", nanoseconds / std::nano::den, nanoseconds % std::nano::den, row_));
        }
    }

    void finish(Ticks end) override {
        repeat_until(end);
        file_.commit();
    }

private:
    void repeat_until(Ticks time) {
        for (; !timed_ && written_ < time; ++written_) file_.write(row_);
    }

    OutputFile file_;
    Timebase timebase_;
    bool timed_;
    std::string row_ = "0,0,0,0,0,0,0,0\n";
    Ticks written_ = 0;
};

std::unique_ptr<CaptureWriter> writer_for(const std::string& path, const Header& header) {
    if (path.ends_with(".csv"))
        return std::make_unique<CsvWriter>(path, header, path.ends_with(".timed.csv"));
    return path.ends_with(".vcd") ? vcd_writer(path, header) : sr_writer(path, header);
}

/// Returns the number of strobes.
long write_frames(const Traffic& traffic, long frames, const std::string& path) {
    std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same captures on every run.
    std::unique_ptr<CaptureWriter> writer;
    Ticks start = 0;
    for (long n = 0; n < frames; ++n) {
        Waveform next = frame(traffic, n == 0 || traffic.restarts, random);
        if (path.ends_with('/')) {
            write_sr(fmt::format("{}{:04}.sr", path, n), next);
            continue;
        }
        if (!writer) writer = writer_for(path, next.header);
        if (n == 0 && traffic.company == Company::uart_first)
            start = write_uart(*writer, next.edges[0].high, random);
        for (Edge& edge : next.edges) edge.time += start;
        // Each frame starts with the lines at rest, as the one before left them.
        writer->write(std::span(next.edges).subspan(n == 0 ? 0 : 1));
        start += next.end;
    }
    if (writer) writer->finish(start);
    return frames * frame_strobes + (traffic.restarts ? frames : 1) * init_strobes;
}

}  // namespace
}  // namespace lcdscope

int main(int argc, char** argv) try {
    using namespace lcdscope;
    const auto* const traffic = std::ranges::find(traffics, argc == 4 ? argv[1] : "", &Traffic::name);
    if (traffic == traffics.end())
        throw Error(
            "usage: benchmark_capture redraw|boot|spiky|late|panel|dense|dense-i2c|faulty FRAMES OUT");
    fmt::print("{}\n", write_frames(*traffic, std::stol(argv[2]), argv[3]));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
