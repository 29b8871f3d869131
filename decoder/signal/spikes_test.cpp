#include <gtest/gtest.h>

#include "decoder/signal/roles.hpp"
#include "decoder/simulate/analyzer.hpp"

namespace lcdscope {
namespace {

/// Channel 0 pulses high for `width` samples in every 100, forty times. Channel 1 is still.
Waveform pulse_train(Ticks width, const char* rate = "24M") {
    Waveform waveform{{"test", {{"E"}, {"D"}}, sampled(parse_samplerate(rate), "")}, {{0, 0}}};
    std::vector<Ticks> times;
    for (Ticks start = 100; start <= 4000; start += 100) times.insert(times.end(), {start, start + width});
    return toggled(waveform, 0, times);
}

SpikeWidths widths_of(const Waveform& waveform) {
    return spike_widths(waveform.edges, waveform.header.timebase, 1);
}

std::vector<Edge> cleaned(const Waveform& waveform) {
    return without_spikes(waveform.edges, widths_of(waveform));
}

TEST(Spikes, APulseFarShorterThanTheLinesOwnIsSetAside) {
    const Waveform clean = pulse_train(24);
    EXPECT_EQ(cleaned(toggled(clean, 0, {150, 151, 260, 263})), clean.edges);
    EXPECT_TRUE(cleaned(toggled(clean, 0, {150, 154})).empty());
}

TEST(Spikes, ADoubleEdgeBecomesOneAtItsFirstCrossing) {
    const Waveform clean = pulse_train(24);
    EXPECT_EQ(cleaned(toggled(clean, 0, {101, 102, 225, 226, 227, 228})), clean.edges);
}

TEST(Spikes, ALineWhosePulsesAreAllShortHasNone) {
    EXPECT_EQ(widths_of(pulse_train(2))[0], 0);
    EXPECT_EQ(widths_of(pulse_train(3))[0], 1);
}

TEST(Spikes, AnExactTraceHasNone) {
    Waveform exact = toggled(pulse_train(24), 0, {150, 151});
    exact.header.timebase.period = {};
    EXPECT_EQ(widths_of(exact)[0], 0);
}

TEST(Spikes, APulseOnADataLineCountsOnlyNearTheLatch) {
    const auto spikes = [](Ticks from) {
        SpikeFilter filter({2, 2}, {.clocks = 1});
        return filter.take(toggled(pulse_train(24), 1, {from, from + 1}).edges, true).spikes.size();
    };
    EXPECT_EQ(spikes(123), 1U);
    EXPECT_EQ(spikes(105), 0U);
    EXPECT_EQ(spikes(150), 0U);
}

TEST(Spikes, BatchesOfAnySizeGiveTheSameEdges) {
    std::minstd_rand random;
    const Waveform noisy = with_double_edges(toggled(pulse_train(24), 0, {150, 151}), 0, 2, random);
    for (const std::size_t size : {1, 2, 7}) {
        SpikeFilter filter(widths_of(noisy), {});
        std::vector<Edge> edges;
        for (std::size_t at = 0; at < noisy.edges.size(); at += size) {
            const auto batch = std::span(noisy.edges).subspan(at, std::min(size, noisy.edges.size() - at));
            for (const Edge& edge : filter.take(batch, at + size >= noisy.edges.size()).clean) {
                if (edges.empty() || edge.high != edges.back().high) edges.push_back(edge);
            }
        }
        EXPECT_EQ(edges, pulse_train(24).edges) << size;
    }
}

}  // namespace
}  // namespace lcdscope
