#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>

#include "captures/support/error.hpp"
#include "captures/support/output_file.hpp"
#include "conformance/modules/profile.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;

Limit limit_6800(const Profile& profile, Quantity quantity) {
    return profile.timing.front().interfaces[0][static_cast<std::size_t>(quantity)].value_or(
        Limit{.source = "none"});
}

Profile over_hd44780(const std::string& text) {
    return parse_profile("inherits = \"hd44780\"\n" + text, "my.toml");
}

TEST(UserProfile, OverridesOneLimitAndKeepsTheRest) {
    const Profile profile = over_hd44780(
        "[timing.5v.6800]\nwrite_pulse = { time = \"300ns\", source = \"mine\" }\nread_hold = false");
    EXPECT_EQ(profile.id, "my");
    EXPECT_EQ(limit_6800(profile, Quantity::write_pulse).value, 300ns);
    EXPECT_EQ(limit_6800(profile, Quantity::write_pulse).source, "mine");
    EXPECT_EQ(limit_6800(profile, Quantity::write_pulse).symbol, "PWEH");
    EXPECT_EQ(limit_6800(profile, Quantity::cycle).value, 500ns);
    EXPECT_EQ(limit_6800(profile, Quantity::read_hold).source, "none");
    EXPECT_EQ(profile.texts.size(), 2U);
}

TEST(UserProfile, ItsOwnTableBecomesTheDefault) {
    EXPECT_EQ(over_hd44780("[timing.mine]\nlike = \"3v\"").timing.front().name, "mine");
    EXPECT_EQ(over_hd44780("[timing.3v]\ndescription = \"x\"").timing.front().name, "5v");
    EXPECT_EQ(over_hd44780("timing_tables = [\"3v\", \"5v\"]").timing.front().name, "3v");
}

TEST(UserProfile, ANewTypicalTimeVoidsTheInheritedSlowest) {
    const Profile profile = over_hd44780("[execution]\nsource = \"mine\"\nclear = \"3 ms\"");
    EXPECT_EQ(profile.execution.clear.typical.value, 3ms);
    EXPECT_FALSE(profile.execution.clear.slowest);
    EXPECT_TRUE(profile.execution.home.slowest);
}

TEST(UserProfile, NamesTheLineOfEachMistake) {
    const std::vector<std::pair<std::string, std::string>> mistakes{
        {"\nsize = 20x4", "line 3: not valid TOML"},
        {"sise = \"20x4\"", "line 2: sise: unknown key; did you mean 'size'?"},
        {std::string(201, '.'), "line 2: over 200 dots"},
        {"size = 20", "line 2: size: expected text in quotes, found integer"},
        {"size = \"huge\"", "line 2: size: "},
        {"format = 2", "line 2: format: this lcdscope reads profiles of format 1, not 2"},
        {"buses = [\"can\"]", "line 2: buses: "},
        {"buses = [\"ws0010-spi\"]", "line 2: buses: bus ws0010-spi needs 'clock_period'"},
        {"timing_tables = []", "line 2: timing_tables: list at least one"},
        {"[chip]\nrom = \"FT00\"", "line 3: chip.rom: unknown value 'FT00'; use one of A00, A02"},
        {"[volts.inputs]\nhigh = \"7 VDD\"",
         "line 3: volts.inputs.high: '7 VDD' is not a share of the supply"},
        {"[volts.supply]\nlowest = \"5 V\"\nhighest = \"3 V\"\nsource = \"mine\"",
         "line 3: volts.supply.lowest: must not be above highest"},
        {"[chip]\nddram_size = 96", "line 3: chip.ddram_size: must be 80 or 128"},
        {"[colours]\ndot_on = \"#12345g\"", "line 3: colours.dot_on: expected a colour"},
        {"[timing.5v.6800]\ncycle = \"1 us\"", "line 3: timing.5v.6800.cycle: this limit has no source"},
        {"[timing.5v.6800]\nadress_setup = \"1 us\"",
         "line 3: timing.5v.6800.adress_setup: unknown key; did you mean 'address_setup'?"},
        {"[timing.5v.6800]\nclock_high = \"1 us\"", "line 3: timing.5v.6800.clock_high: unknown key"},
        {"[timing.5v.6800]\ncycle = 500", "line 3: timing.5v.6800.cycle: expected a time with its unit"},
        {"[timing.5v.6800]\ncycle = \"500\"", "line 3: timing.5v.6800.cycle: \"500\" has no unit"},
        {"[timing.5v.6800]\ncycle = \"5 parsecs\"", "line 3: timing.5v.6800.cycle: "},
        {"[timing.5v.6800]\ncycle = \"-5 ns\"", "line 3: timing.5v.6800.cycle: a time cannot be negative"},
        {"[timing.5v.6800]\ncycle = \"500 ms\"", "line 3: timing.5v.6800.cycle: 500 ms is too long"},
        {"[timing.5v.6800]\ncycle = { source = \"x\" }", "line 3: timing.5v.6800.cycle: 'time' is missing"},
        {"[timing.5vv.6800]\nsource = \"x\"\ncycle = \"1 us\"",
         "line 2: timing.5vv: bus 6800-4 needs 'write_pulse'"},
        {"[execution.slowest]\nsource = \"x\"\nclear = \"1 ms\"",
         "line 4: execution.slowest.clear: the slowest time is shorter"},
        {"[init]\nsource = \" \"", "line 3: init.source: must not be empty"},
        {"[init]\nsteps = [\"clean\"]", "line 3: init.steps: unknown value 'clean'; did you mean 'clear'?"},
        {"[[errata]]\nsays = \"x\"", "line 2: errata: 'uses' is missing"},
    };
    for (const auto& mistake : mistakes) {
        EXPECT_THAT([&] { over_hd44780(mistake.first); },
                    testing::ThrowsMessage<Error>(testing::StartsWith("my.toml: " + mistake.second)));
    }
    EXPECT_THAT(
        [] { parse_profile("", "my.toml"); },
        testing::ThrowsMessage<Error>(testing::StartsWith("my.toml: line 1: 'controller' is missing")));
}

TEST(UserProfile, InheritsFromAFileBesideItButNotInACircle) {
    const auto folder =
        std::filesystem::path(testing::TempDir()) / ("lcdscope-profiles-" + std::to_string(getpid()));
    std::filesystem::create_directories(folder);
    write_file(folder / "base.toml", "\xEF\xBB\xBFinherits = \"ws0010\"\r\nsize = \"16x2\"\r\n");
    write_file(folder / "mine.toml", "inherits = \"base.toml\"");
    const auto profile = load_profile(folder / "mine.toml");
    EXPECT_EQ(profile->geometry, (Geometry{16, 2}));
    EXPECT_EQ(profile->chip.family, Family::ws0010);

    write_file(folder / "base.toml", "\ninherits = \"./mine.toml\"");
    EXPECT_THAT([&] { load_profile(folder / "mine.toml"); },
                testing::ThrowsMessage<Error>(
                    testing::EndsWith("base.toml: line 2: inherits: a profile cannot inherit from itself: "
                                      "mine.toml -> base.toml -> mine.toml")));
    std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace lcdscope
