#include "captures/support/output_file.hpp"
#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;

std::string sal_of(std::uint64_t last_sample, int version = 2) {
    const std::string head = "<SALEAE>" + bytes_of(version, 100, '\1', 4e6, 0UL, 0.0, '\0', '\0', 2UL);
    // Runs of 10 and 134 samples, then a chunk of one run that goes on at the same level.
    const std::string chunks = bytes_of(0UL, 144UL, std::uint16_t{1}, 3UL) + "\x09\x41\x05" +
                               bytes_of(144UL, last_sample, std::uint16_t{0}, 1UL) + "\x05";
    return zip_of(
        {{"digital-3.bin", head + chunks},
         {"meta.json", R"({"binData": [{"type": "Digital", "deviceChannel": 3, "file": "./digital-3.bin"}],
        "data": {"analyzers": [7, {"type": "HD44780", "settings": [
            {"title": "E Signal", "setting": {"type": "Channel", "value": 3}},
            {"title": "RW Signal", "setting": {"type": "Channel", "value": null}},
            {"title": "Mode", "setting": {"type": "NumberList", "value": 3}}]}], "rowsSettings": [{"name": "E", "channel": {"type": "Digital", "deviceChannel": 3}}]}})"}});
}

TEST(Sal, ReadsRunLengths) {
    const Reading reading = read_bytes(sal_of(150));
    EXPECT_EQ(reading.edges, (Edges{{0, 1}, {10, 0}}));
    EXPECT_EQ(reading.end, 150);
    EXPECT_EQ(reading.names, Names{"E"});
    EXPECT_EQ(reading.header.timebase.period, (Ratio{1, 4'000'000}));
    EXPECT_THAT(read_error(sal_of(151)), HasSubstr("do not add up"));
}

TEST(Sal, ReadsALaterVersionIfItsRunsAddUp) {
    EXPECT_EQ(read_bytes(sal_of(150, 3)).edges, read_bytes(sal_of(150)).edges);
    EXPECT_EQ(read_bytes(sal_of(150, 7)).edges, read_bytes(sal_of(150)).edges);
    EXPECT_THAT(read_error(sal_of(151, 7)), HasSubstr("version 7 may have another layout"));
}

TEST(Sal, KeepsTheChannelsOfTheOwnersDecoders) {
    const std::vector<Role> roles = read_bytes(sal_of(150)).header.channels[0].roles;
    ASSERT_EQ(roles.size(), 1);
    EXPECT_EQ(roles[0].protocol, "HD44780");
    EXPECT_EQ(roles[0].line, "E Signal");
}

TEST(Logic2, ReadsAFolderOfCsvFilesAsOneCapture) {
    const ScratchFolder folder;
    write_file(folder / "digital.csv",
               "Time [s],E\n2026-03-03T10:00:00.000001000+00:00,0\n2026-03-03T10:00:00.000003000+00:00,1\n");
    EXPECT_FALSE(is_capture_folder(folder.path));
    write_file(
        folder / "analog.csv",
        "Time [s],VDD\n2026-03-03T10:00:00.000000000+00:00,0\n2026-03-03T10:00:00.000002000+00:00,5\n");
    EXPECT_TRUE(is_capture_folder(folder.path));
    const Reading reading = drain(*open_capture(folder.path));
    EXPECT_EQ(reading.names, (Names{"E", "VDD"}));
    EXPECT_EQ(reading.edges, (Edges{{0, 0}, {1'000'000, 2}, {2'000'000, 3}}));

    write_file(folder / "another.sr", "");
    EXPECT_FALSE(is_capture_folder(folder.path));
}

TEST(Logic2, MergesAFolderAndEndsWhereAChannelIsCut) {
    const ScratchFolder folder;
    EXPECT_FALSE(is_capture_folder(folder.path));
    write_file(folder / "digital_10.bin", "<SALEAE>" + bytes_of(0, 0, 1, -1e-6, 9e-6, 2UL, 2e-6, 5e-6));
    write_file(folder / "digital_2.bin", "<SALEAE>" + bytes_of(0, 0, 0, -1e-6, 9e-6, 1UL, 3e-6));
    EXPECT_TRUE(is_capture_folder(folder.path));
    const Reading reading = drain(*open_capture(folder.path));
    EXPECT_EQ(reading.names, (Names{"Channel 2", "Channel 10"}));
    EXPECT_EQ(reading.edges, (Edges{{-1'000'000, 2}, {2'000'000, 0}, {3'000'000, 1}, {5'000'000, 3}}));
    EXPECT_EQ(reading.header.timebase.period, (Ratio{1, 1'000'000}));

    write_file(folder / "digital_2.bin", "<SALEAE>" + bytes_of(0, 0, 0, -1e-6, 9e-6, 2UL, 3e-6));
    const Reading cut = drain(*open_capture(folder.path));
    EXPECT_EQ(cut.edges.size(), 3);
    EXPECT_TRUE(cut.truncated);
}

TEST(Logic2, HasNoLevelBetweenPieces) {
    const std::string pieces = bytes_of(1, 1e3, 0.0, 0.005, 1UL, 0.002) + bytes_of(1, 1e3, 0.007, 0.009, 0UL);
    EXPECT_EQ(read_bytes("<SALEAE>" + bytes_of(1, 0, 2UL) + pieces).edges,
              (Edges{{0, 1}, {2, 0}, {5, 0, 1}, {7, 1}}));
    EXPECT_THAT(read_error("<SALEAE>" + bytes_of(0, 0, 0, 0.0, 9.0, 2UL, 3.0, 2.0)), HasSubstr("backwards"));
}

TEST(Dsl, ReadsBitStreamsUpToTheStatedLength) {
    const Reading reading =
        read_bytes(zip_of({{"header", "total samples = 70\nsamplerate = 1 MHz\nprobe0 = RS\nprobe5 = E\n"},
                           {"L-0/0", std::string(8, '\xFF')},
                           {"L-0/1", "\x81"},
                           {"L-1/0", "\x06" + std::string(8, '\0')}}));
    EXPECT_EQ(reading.edges, (Edges{{0, 1}, {1, 3}, {3, 1}, {65, 0}}));
    EXPECT_EQ(reading.end, 70);
    EXPECT_EQ(reading.header.channels[1].index, 5);
}

TEST(Lac, ReadsEachVersion) {
    for (const std::string rest : {
             R"([{"ChannelNumber": 4, "ChannelName": "E", "Samples": "AAEBAA=="}]}, "Samples": null})",
             R"([{"ChannelNumber": 4, "ChannelName": "E"}]}, "Samples": [0, "1", 1, 2]})",
             R"([4]}, "ChannelTexts": ["E"], "Samples": [0, 1, 1, 0]})",
         }) {
        const Reading reading = read_bytes(R"({"Settings": {"Frequency": 1000, "CaptureChannels": )" + rest);
        EXPECT_EQ(reading.edges, (Edges{{0, 0}, {1, 1}, {3, 0}})) << rest;
        EXPECT_EQ(reading.names, Names{"E"});
    }
    EXPECT_THAT(read_error(R"({"Settings": {"Frequency": 1000, "LoopCount": 2}})"), HasSubstr("burst"));
}

}  // namespace
}  // namespace lcdscope
