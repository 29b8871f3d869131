// Any edges through signal cleaning, with any widths and roles, whole and in batches.

#include <algorithm>

#include "captures/stream/reader.hpp"
#include "captures/testing/fuzz_bytes.hpp"
#include "decoder/signal/spikes.hpp"

namespace lcdscope {
namespace {

constexpr int fuzzed_lines = 8;

std::vector<Edge> edges_of(FuzzBytes& in) {
    std::vector<Edge> edges{{0, in.next()}};
    while (!in.rest.empty()) {
        const Edge last = edges.back();
        const Ticks gap = in.magnitude(12);
        edges.push_back({last.time + gap, last.high ^ std::max<Levels>(in.next(), 1)});
    }
    return edges;
}

std::vector<Edge> cleaned(std::span<const Edge> edges, const SpikeWidths& widths, const LineRoles& roles,
                          std::size_t batch) {
    SpikeFilter filter(widths, roles);
    std::vector<Edge> clean;
    while (!edges.empty()) {
        const std::size_t count = std::min(batch, edges.size());
        std::ranges::copy(filter.take(edges.first(count), count == edges.size()).clean,
                          std::back_inserter(clean));
        edges = edges.subspan(count);
    }
    return clean;
}

bool same_edges(const std::vector<Edge>& a, const std::vector<Edge>& b) {
    return std::ranges::equal(
        a, b, [](const Edge& x, const Edge& y) { return x.time == y.time && x.high == y.high; });
}

void clean_any(FuzzBytes in) {
    const LineRoles roles{in.next(), in.next(), in.next(), in.next()};
    const std::size_t batch = 1 + in.next() % 16;
    const bool measured = in.next() % 2 == 0;
    SpikeWidths widths{};
    for (Ticks& width : std::span(widths).first(fuzzed_lines)) width = in.next() % 8;
    const std::vector<Edge> edges = edges_of(in);
    if (measured) widths = spike_widths(edges, sampled({1, 24'000'000}, ""), first_channels(fuzzed_lines));

    const std::vector<Edge> clean = cleaned(edges, widths, roles, edges.size());
    // A spike's edges keep their places, and only no longer change its line.
    require(std::ranges::equal(clean, edges, {}, &Edge::time, &Edge::time));
    require(clean.front().high == edges.front().high && clean.back().high == edges.back().high);
    require(same_edges(clean, cleaned(edges, widths, roles, batch)));
    require(same_edges(edges, cleaned(edges, {}, roles, batch)));
}

}  // namespace
}  // namespace lcdscope

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    lcdscope::clean_any({{data, size}});
    return 0;
}
