#include "conformance/report/modules_text.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

TEST(ModulesText, ShowsLimitsSourcesAndErrata) {
    const std::string text = module_text(*load_profile("mop-al164a"));
    EXPECT_THAT(text, testing::ContainsRegex("write pulse width +PWEH +at least 140 ns +\\[1\\]"));
    EXPECT_THAT(text, testing::HasSubstr("[1] MOP-AL164A datasheet rev. 1.0, table 9"));
    EXPECT_THAT(text, testing::HasSubstr("Table 6"));
}

TEST(ModulesText, FitsAHundredColumns) {
    for (const std::string& id : builtin_profile_ids()) {
        std::istringstream lines(module_list_text() + module_text(*load_profile(id)));
        for (std::string line; std::getline(lines, line);) EXPECT_LE(from_utf8(line).size(), 100U) << line;
    }
}

TEST(ModulesText, JsonHasTimesInSeconds) {
    const auto module = nlohmann::json::parse(module_json(*load_profile("mop-ao204a")))["modules"][0];
    EXPECT_DOUBLE_EQ(module["timing"][0]["limits"]["6800"]["write_pulse"]["seconds"].get<double>(), 250e-9);
    EXPECT_DOUBLE_EQ(module["execution"]["clear"]["seconds"].get<double>(), 6.2e-3);
    EXPECT_EQ(nlohmann::json::parse(module_list_json())["modules"].size(), builtin_profile_ids().size());
}

}  // namespace
}  // namespace lcdscope
