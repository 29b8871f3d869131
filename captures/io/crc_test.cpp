#include "captures/io/crc.hpp"

#include <gtest/gtest.h>

#include <random>
#include <string>

namespace lcdscope {
namespace {

TEST(Crc, SteppingOverRunsGivesWhatIsalDoes) {
    std::mt19937 random(1);
    std::string bytes;
    for (int run = 0; run < 200; ++run) {
        bytes.append(random() % 2000, static_cast<char>(random() % 3));
        const std::uint32_t before = random();
        ASSERT_EQ(extend_crc_by_runs(before, bytes), extend_crc(before, bytes)) << run;
    }
    EXPECT_EQ(extend_crc_by_runs(0, std::string_view("123456789")), 0xCBF43926);
}

}  // namespace
}  // namespace lcdscope
