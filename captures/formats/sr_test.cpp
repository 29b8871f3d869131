#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;

std::string session_of(std::vector<std::pair<std::string, std::string>> members,
                       const std::string& keys = "samplerate=2 MHz\nunitsize=1\nprobe1=RS\nprobe4=E\n") {
    members.insert(members.begin(),
                   {{"version", "2"}, {"metadata", "[device 1]\ncapturefile=logic-1\n" + keys}});
    return zip_of(members);
}

TEST(Sr, IgnoresDisabledProbes) {
    const Reading reading = read_bytes(session_of({{"logic-1", "\x01\x03\x09\xF8"}}));
    EXPECT_EQ(reading.edges, (Edges{{0, 1}, {2, 3}, {3, 2}}));
    EXPECT_EQ(reading.header.channels[1].index, 3);
    EXPECT_EQ(reading.counts, (std::vector<std::uint64_t>{1, 1}));
}

TEST(Sr, JoinsChunksInNumericOrderEvenInsideASample) {
    std::vector<std::pair<std::string, std::string>> chunks;
    for (int n = 10; n >= 1; --n) chunks.emplace_back("logic-1-" + std::to_string(n), n == 10 ? "\1" : "\2");
    EXPECT_EQ(read_bytes(session_of(chunks, "unitsize = 2\nprobe9 = E\n")).edges, (Edges{{0, 0}, {4, 1}}));
    chunks.erase(chunks.begin() + 3);
    EXPECT_EQ(read_error(session_of(chunks)), "test: member 'logic-1-7': it is missing");
}

TEST(Sr, TakesTheUsersRateOverTheFiles) {
    const std::string no_rate = session_of({{"logic-1", "\1"}}, "unitsize=1\nprobe1=E\n");
    EXPECT_FALSE(read_bytes(no_rate).header.timebase.known);
    EXPECT_EQ(read_bytes(session_of({{"logic-1", "\1"}}), {Ratio{1, 5}}).header.timebase.tick, (Ratio{1, 5}));
}

TEST(Sr, StreamsAHugeMember) {
    const Reading reading = read_bytes(session_of({{"logic-1", std::string(13 << 20, '\0') + "\1"}}));
    EXPECT_EQ(reading.edges, (Edges{{0, 0}, {13 << 20, 1}}));
}

TEST(Sr, StatesItsLimits) {
    EXPECT_EQ(read_error(session_of({{"logic-1", "12345678"}}, "unitsize=8\nprobe64=E\n")), "");
    EXPECT_THAT(read_error(session_of({{"logic-1", "123456789"}}, "unitsize=9\nprobe65=E\n")),
                HasSubstr("limit of 64"));
    EXPECT_THAT(read_error(session_of({{"logic-1", "1"}}, std::string(8 << 20, ' '))),
                HasSubstr("limit of 8 MiB"));
    EXPECT_THAT(read_error(session_of({{"logic-1", ""}})), HasSubstr("no samples"));
}

TEST(Sr, ReadsACutFileAsFarAsItGoes) {
    const Waveform waveform = random_capture(8, 5000, 9);
    const std::string bytes = to_sr(waveform);
    for (const std::size_t size : {bytes.size() / 2, bytes.size() - 30}) {
        const Reading reading = read_bytes(bytes.substr(0, size));
        EXPECT_TRUE(reading.truncated);
        ASSERT_GT(reading.edges.size(), 1000);
        EXPECT_TRUE(std::equal(reading.edges.begin(), reading.edges.end(), waveform.edges.begin()));
    }
    EXPECT_THAT(read_error(bytes.substr(0, 100)), testing::StartsWith("test: "));
}

/// Sparse and dense members, enough of them to start the threads.
std::string long_session() {
    std::vector<std::pair<std::string, std::string>> chunks;
    for (int n = 1; n <= 28; ++n) {
        std::string samples(1 << 18, static_cast<char>(n / 2 & 1));
        for (std::size_t i = n; i < 120'000; i += n % 9 == 0 ? 5 : 9973) samples[i] ^= 8;
        chunks.emplace_back("logic-1-" + std::to_string(n), samples);
    }
    return session_of(chunks);
}

TEST(ParallelInflate, GivesWhatOneThreadGives) {
    const std::string bytes = long_session();
    const Edges alone = read_bytes(bytes, {.threads = 1}).edges;
    EXPECT_GT(alone.size(), 100'000);
    for (const unsigned threads : {2, 5}) EXPECT_TRUE(read_bytes(bytes, {.threads = threads}).edges == alone);
    EXPECT_FALSE(open_capture_bytes(bytes, "abandoned", {.threads = 2})->next().empty());
}

TEST(ParallelInflate, NamesTheMemberWithABadCrc) {
    std::string bytes = long_session();
    // The CRC stands 16 bytes before the name in a member's header, and 30 before it in the directory.
    bytes[bytes.find("logic-1-20") - 16] ^= 1;
    bytes[bytes.rfind("logic-1-20") - 30] ^= 1;
    for (const unsigned threads : {1, 2}) {
        EXPECT_THAT(
            [&] { read_bytes(bytes, {.threads = threads}); },
            testing::ThrowsMessage<Error>("test: member 'logic-1-20': the data is damaged (bad CRC)"));
    }
}

}  // namespace
}  // namespace lcdscope
