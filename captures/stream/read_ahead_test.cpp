#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

/// Long enough for every parcel to be used twice.
const Waveform& long_capture() {
    static const Waveform waveform = random_capture(2, 200'000, 5);
    return waveform;
}

TEST(ReadAhead, GivesEveryEdgeAndWhatFollowsThem) {
    const std::string whole = to_vcd(long_capture());
    const Reading reading = read_bytes(whole + "#", {.threads = 2});
    EXPECT_TRUE(reading.edges == long_capture().edges);
    EXPECT_EQ(reading.end, long_capture().end);
    EXPECT_TRUE(reading.truncated);
}

TEST(ReadAhead, GivesAnErrorAfterTheEdgesBeforeIt) {
    const std::string bytes = to_vcd(long_capture()) + "#5\n";
    const auto source = open_capture_bytes(bytes, "test", {.threads = 2});
    std::size_t edges = 0;
    const auto read = [&] {
        while (const std::size_t count = source->next().size()) edges += count;
    };
    EXPECT_THAT(read, testing::ThrowsMessage<Error>(testing::HasSubstr("time goes backwards")));
    EXPECT_GT(edges, long_capture().edges.size() * 9 / 10);
}

TEST(ReadAhead, TellsTheCallersProgressAndCanBeAbandoned) {
    const std::string bytes = to_vcd(long_capture());
    const auto source = open_capture_bytes(bytes, "test", {.threads = 2});
    for (std::size_t edges = 0; edges < long_capture().edges.size() / 4;) edges += source->next().size();
    EXPECT_NEAR(source->progress().value(), 0.3, 0.12);
}

}  // namespace
}  // namespace lcdscope
