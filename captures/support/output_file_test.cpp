#include "captures/support/output_file.hpp"

#include <csignal>

#include "captures/io/text_file.hpp"
#include "captures/support/text.hpp"
#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

std::ptrdiff_t files_in(const ScratchFolder& folder) {
    return std::distance(std::filesystem::directory_iterator(folder.path), {});
}

TEST(Output, KeepsTheOldFileUntilCommitted) {
    const ScratchFolder folder;
    write_file(folder / "out", "old");
    OutputFile(folder / "out").write(std::string(100'000, 'x'));
    EXPECT_EQ(read_text_file(folder / "out"), "old");
    EXPECT_EQ(files_in(folder), 1);
}

TEST(Output, WritesThroughALink) {
    const ScratchFolder folder;
    write_file(folder / "out", "old");
    std::filesystem::create_symlink("out", folder / "link");
    write_file(folder / "link", "new");
    EXPECT_EQ(read_text_file(folder / "out"), "new");
}

TEST(Output, ReportsAFullDiskAndAMissingFolder) {
    EXPECT_THAT([] { write_file("/dev/full", "x"); },
                testing::ThrowsMessage<Error>(testing::HasSubstr("No space")));
    EXPECT_THROW(write_file(ScratchFolder() / "missing/out", "x"), Error);
}

TEST(OutputDeathTest, LeavesNothingWhenTerminated) {
    const ScratchFolder folder;
    const auto interrupted = [&] {
        const OutputFile file(folder / "out");
        std::raise(SIGTERM);
    };
    EXPECT_EXIT(interrupted(), testing::KilledBySignal(SIGTERM), "");
    EXPECT_EQ(files_in(folder), 0);
}

}  // namespace
}  // namespace lcdscope
