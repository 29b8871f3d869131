#include <sys/stat.h>

#include <thread>

#include "captures/support/output_file.hpp"
#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

TEST(Open, TellsOtherFilesFromDamagedCaptures) {
    for (const std::string& other :
         {std::string("# Title\n\nSome text, and more.\n1\n"), std::string("\x89PNG\r\n\x1a\n\0\0", 10),
          std::string(R"({"schema": 1, "results": []})"), std::string("time,temperature\n0,21.5\n1,21.7\n"),
          std::string("name,count\nbolt,1\n"), zip_of({{"a.txt", "hello"}})}) {
        EXPECT_THAT(read_error(other), StartsWith("not a capture")) << other;
    }
    EXPECT_EQ(read_error(""), "test: the file is empty");
    EXPECT_THAT(read_error("garbage", "boot.sr"), StartsWith("boot.sr: byte 0"));
}

TEST(Open, RefusesUndocumentedFormatsWithTheExportToChoose) {
    EXPECT_THAT(read_error("\x7F\1\n\1\nData save2"), testing::AllOf(StartsWith("test: "), HasSubstr("CSV")));
    EXPECT_THAT(read_error("\1\2\3", "a.kvdat"), testing::AllOf(StartsWith("a.kvdat: "), HasSubstr("CSV")));
}

TEST(Open, ReadsRawSamples) {
    const std::string bytes("\0\0\1\1\1\1\2\0", 8);
    const Reading wide = read_bytes(bytes, {.format = "binary:2"});
    EXPECT_EQ(wide.edges, (Edges{{0, 0}, {1, 0x101}, {3, 2}}));
    EXPECT_FALSE(wide.header.timebase.known);
    EXPECT_EQ(read_bytes(bytes, {Ratio{1, 1000}}, "a.bin").edges, (Edges{{0, 0}, {2, 1}, {6, 2}, {7, 0}}));
    EXPECT_THAT(read_error(bytes, "a.bin"), HasSubstr("--samplerate"));
}

TEST(Open, ReadsAZipFromAPipe) {
    const ScratchFolder folder;
    const Waveform waveform = random_capture(8, 100, 9);
    ASSERT_EQ(::mkfifo((folder / "pipe").c_str(), 0600), 0);
    const std::jthread writer([&] { write_sr(folder / "pipe", waveform); });
    EXPECT_EQ(read_all(*open_capture(folder / "pipe")).edges, waveform.edges);
}

TEST(Open, ChecksGzipAndReadsACutOneAsFarAsItGoes) {
    const Waveform waveform = random_capture(8, 5000, 9);
    const std::string text = to_vcd(waveform);
    std::string packed = gzip_of(text);
    EXPECT_EQ(read_bytes(gzip_of(text.substr(0, 999)) + gzip_of(text.substr(999))).edges, waveform.edges);

    const Reading cut = read_bytes(packed.substr(0, packed.size() / 2));
    EXPECT_TRUE(cut.truncated);
    ASSERT_GT(cut.edges.size(), 1000);
    EXPECT_TRUE(std::equal(cut.edges.begin(), cut.edges.end(), waveform.edges.begin()));

    packed[packed.size() - 6] ^= 1;
    EXPECT_THAT(read_error(packed), HasSubstr("bad CRC"));
}

TEST(Open, ReachesTheInputModulesOfLibsigrok) {
    // 8 MiB of samples, a clock divider and the trigger's place.
    std::string chronovu((8 << 20) + 5, '\0');
    chronovu[100] = 4;
    const Reading reading = read_bytes(chronovu, {}, "a.kdt");
    EXPECT_EQ(reading.edges, (Edges{{0, 0}, {100, 4}, {101, 0}}));
    EXPECT_THROW(read_bytes("x", {.format = "nonesuch"}), Error);
}

}  // namespace
}  // namespace lcdscope
