// Real files of each format. The expected figures are those that come with the collection.
#include <fmt/format.h>

#include <cstdlib>
#include <fstream>

#include "captures/stream/reader.hpp"
#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

class FormatCorpus : public testing::Test {
protected:
    void SetUp() override {
        const char* corpus = std::getenv("LCDSCOPE_CORPUS");
        if (corpus == nullptr || *corpus == 0) GTEST_SKIP() << "LCDSCOPE_CORPUS is not set";
        root_ = corpus;
    }
    Reading read(const std::string& file) const {
        return drain(*open_capture(root_ / "formats" / file, {.count_edges = true}));
    }

    std::filesystem::path root_;
};

TEST_F(FormatCorpus, EveryFileIsReadWholeOrRefused) {
    int files = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(root_ / "formats")) {
        if (!entry.is_regular_file() || entry.path().extension() == ".logicdata") continue;
        const Reading reading = read(entry.path());
        EXPECT_GT(reading.edges.size(), 1) << entry;
        EXPECT_FALSE(reading.truncated) << entry;
        ++files;
    }
    EXPECT_GE(files, 20);
    EXPECT_THAT([&] { read("saleae/save1-can.logicdata"); },
                testing::ThrowsMessage<Error>(testing::HasSubstr("CSV")));
}

TEST_F(FormatCorpus, HasTheKnownContent) {
    using testing::ElementsAre;
    EXPECT_THAT(read("saleae/sal-v1-i2c.sal").counts, ElementsAre(8260, 2240));
    EXPECT_EQ(read("saleae/sal-v1-i2c.sal").header.timebase.samplerate(), 6.25e6);
    EXPECT_THAT(read("saleae/sal-v2-spi.sal").counts, ElementsAre(211, 1, 68, 45451, 7135, 0, 0, 0));
    EXPECT_THAT(read("saleae/logic2-export-v0.bin").counts, ElementsAre(11158));
    EXPECT_EQ(read("saleae/logic2-export-v0.bin").edges[0].high, 1);
    EXPECT_EQ(read("saleae/logic1.csv.gz").names.size(), 16);
    const Reading late = read("saleae/logic2-seconds.csv");
    EXPECT_NEAR(late.header.timebase.seconds(late.edges[0].time), 1.47, 0.001);
    EXPECT_EQ(read("dsl/v2-uart.dsl").end, 23844160);
    EXPECT_EQ(read("dsl/v3-demo.dsl").counts[1], 510);
    EXPECT_EQ(read("digilent/acquisition.csv").names[1], "Bus[1]");
    EXPECT_FALSE(read("sr/v1-no-samplerate.sr").header.timebase.known);
}

/// Every sample as sigrok-cli prints it, in lines such as "SCL:0011 0100".
std::vector<Levels> samples_by_libsigrok(const std::string& file, const Names& names) {
    const ScratchFolder folder;
    EXPECT_EQ(std::system(fmt::format("sigrok-cli -i '{}' -O bits > '{}'", file, folder / "bits").c_str()),
              0);
    std::vector<Levels> samples;
    std::vector<std::size_t> done(names.size());
    std::ifstream lines(folder / "bits");
    for (std::string line; std::getline(lines, line);) {
        const std::size_t channel = std::ranges::find(names, line.substr(0, line.find(':'))) - names.begin();
        if (channel == names.size()) continue;
        for (const char bit : line.substr(line.find(':'))) {
            if (bit != '0' && bit != '1') continue;
            if (done[channel] == samples.size()) samples.push_back(0);
            samples[done[channel]++] |= Levels{bit == '1'} << channel;
        }
    }
    return samples;
}

/// The logic channels alone: libsigrok has no thresholds for the others.
Reading without_traces(Reading reading) {
    while (reading.header.channels[reading.names.size() - 1].trace == reading.names.back())
        reading.names.pop_back();
    for (Edge& edge : reading.edges) edge.high &= first_channels(reading.names.size());
    const auto same = [](const Edge& a, const Edge& b) { return a.high == b.high; };
    reading.edges.erase(std::unique(reading.edges.begin(), reading.edges.end(), same), reading.edges.end());
    return reading;
}

TEST_F(FormatCorpus, SessionsAgreeWithLibsigrok) {
    int files = 0;
    for (const auto& entry : std::filesystem::directory_iterator(root_ / "formats/sr")) {
        const Reading ours = without_traces(read(entry.path()));
        const std::vector<Levels> samples = samples_by_libsigrok(entry.path(), ours.names);
        Edges theirs;
        for (Ticks n = 0; n < std::ssize(samples); ++n) {
            if (n == 0 || samples[n] != samples[n - 1]) theirs.push_back({n, samples[n]});
        }
        EXPECT_EQ(ours.edges, theirs) << entry;
        EXPECT_EQ(ours.end, std::ssize(samples)) << entry;
        ++files;
    }
    EXPECT_GE(files, 5);
}

}  // namespace
}  // namespace lcdscope
