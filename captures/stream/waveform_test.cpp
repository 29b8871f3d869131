#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;

TEST(Waveforms, SamplingSeesALevelAtTheNextSampleAndMissesShortPulses) {
    WaveformBuilder builder({"A", "B"});
    builder.wait(1500ns)
        .set(0, true)
        .wait(600ns)
        .set(1, true)
        .wait(100ns)
        .set(1, false)
        .wait(2800ns)
        .release(2)
        .wait(1us);
    EXPECT_EQ(sample(builder.waveform(), {1, 1'000'000}).edges, (Edges{{0, 0}, {2, 1}, {5, 3}}));
    EXPECT_EQ(sample(builder.waveform(), {1, 1'000'000}, 150ns).edges,
              (Edges{{0, 0}, {2, 3}, {3, 1}, {5, 3}}));
    EXPECT_EQ(read_bytes(to_vcd(builder.waveform())).edges, builder.waveform().edges);
}

TEST(Waveforms, SelectionReordersChannelsAndDropsTheOthersEdges) {
    const auto source = open_waveform({{"", {{"A"}, {"B"}, {"C"}}}, {{0, 1}, {1, 3}, {2, 6}}, 3});
    source->select(std::vector<std::size_t>{2, 0});
    EXPECT_EQ(read_all(*source).edges, (Edges{{0, 2}, {2, 1}}));
}

TEST(Waveforms, SurviveBothWritersAtEveryUnitSize) {
    for (const std::size_t channels : {1, 8, 9, 24, 32, 33, 48, 56, 64}) {
        const Waveform waveform = random_capture(channels, 2500, 9);
        for (const std::string& bytes : {to_sr(waveform), to_vcd(waveform), gzip_of(to_vcd(waveform))}) {
            const Reading reading = read_bytes(bytes);
            EXPECT_EQ(reading.edges, waveform.edges);
            EXPECT_EQ(reading.end, waveform.end);
            EXPECT_EQ(reading.header.timebase.tick, waveform.header.timebase.tick);
            EXPECT_EQ(reading.header.timebase.period, waveform.header.timebase.period);
            EXPECT_EQ(reading.names[0], "ch 0");
            EXPECT_EQ(reading.counts[0], 2499);
            EXPECT_FALSE(reading.truncated);
        }
    }
}

}  // namespace
}  // namespace lcdscope
