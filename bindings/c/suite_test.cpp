// The suite, played through the example driver and its mutants on the virtual display.
// example_test.cpp has the board functions.

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "example_lcd.h"
#include "lcdscope_gtest.hpp"

using namespace lcdscope::gtest;
using testing::HasSubstr;
using testing::Not;

extern "C" {
#define MUTANT(name, bus, rule, key) lcdscope_driver mutant_##name(example_lcd*);
#include "mutants.inc"
#undef MUTANT
}

namespace {

constexpr bool write_only = false;
constexpr bool polling = true;

class SuiteTest : public DisplayTest {
protected:
    int play(lcdscope_driver (*make)(example_lcd*), example_lcd glass) {
        const lcdscope_driver driver = make(&glass);
        return lcdscope_suite_run(&driver);
    }

    /// Of the latest certificate.
    static std::string status(const std::string& key) {
        const auto report = nlohmann::json::parse(lcdscope_display_json(lcd()));
        for (const auto& row : report["certificate"]["modules"][0]["requirements"]) {
            if (row["key"] == key) return row["status"];
        }
        return "absent";
    }
};

TEST_F(SuiteTest, TheExamplePassesOnEveryGlass) {
    for (const auto& [columns, rows] : std::vector<std::pair<uint8_t, uint8_t>>{
             {8, 1}, {8, 2}, {16, 1}, {16, 2}, {16, 4}, {20, 1}, {20, 2}, {20, 4}, {24, 2}, {40, 2}}) {
        const std::string size = fmt::format("{}x{}", columns, rows);
        power_on({.size = size.c_str(), .strict = 1});
        EXPECT_EQ(play(example_driver, {columns, rows, write_only}), 1) << size;
        EXPECT_THAT(lcd(), PassesSuite()) << size;
        EXPECT_EQ(status("suite.read-back"), "not exercised");
        EXPECT_EQ(status("suite.restart"), "met");
    }
}

TEST_F(SuiteTest, TheExamplePassesOnItsModulesAtEitherEndOfTheOscillatorsRange) {
    const std::vector<std::tuple<const char*, uint8_t, uint8_t>> modules{{"hd44780", 16, 2},
                                                                         {"mop-al242a", 24, 2},
                                                                         {"mop-al164a", 16, 4},
                                                                         {"mop-ao204a", 20, 4},
                                                                         {"midas-oled-20x2", 20, 2}};
    for (const auto& [module, columns, rows] : modules) {
        for (const bool can_read : {write_only, polling}) {
            for (const bool slowest : {false, true}) {
                power_on({.module = module, .oscillator = slowest ? 1 : 1.3, .slowest = slowest});
                EXPECT_EQ(play(example_driver, {columns, rows, can_read}), can_read ? 0 : 1);
                ASSERT_THAT(lcd(), PassesSuite()) << module << can_read << slowest;
                EXPECT_EQ(lcdscope_display_dropped(lcd()), 0U) << module;
                EXPECT_EQ(lcdscope_display_count(lcd(), "state"), 0U) << module;
                EXPECT_EQ(status("suite.read-back"), can_read ? "met" : "not exercised");
            }
        }
    }
}

TEST_F(SuiteTest, SkipsWhatTheDriverLacksAndSaysSo) {
    example_lcd glass{16, 2};
    const lcdscope_driver whole = example_driver(&glass);
    lcdscope_driver least{.self = &glass, .columns = 16, .rows = 2, .init = whole.init};
    EXPECT_EQ(lcdscope_suite_run(&least), -1);
    least.write = whole.write;
    EXPECT_EQ(lcdscope_suite_run(&least), 12);
    EXPECT_THAT(lcd(), PassesSuite());
    EXPECT_EQ(status("suite.cold-start"), "met");
    EXPECT_THAT(lcdscope_display_report(lcd()), HasSubstr("skipped; it needs define_glyph"));
}

TEST_F(SuiteTest, ACaptureWithoutTheScenariosProvesNothing) {
    example_lcd glass{16, 2};
    example_driver(&glass).init(&glass);
    EXPECT_EQ(lcdscope_display_certify(lcd(), 0), LCDSCOPE_PASS);
    EXPECT_EQ(lcdscope_display_certify(lcd(), 1), LCDSCOPE_INCONCLUSIVE);
    EXPECT_EQ(status("suite.cold-start"), "unresolved");
}

TEST_F(SuiteTest, ASuiteForAnotherGlassProvesNothing) {
    power_on({.module = "mop-al242a"});
    play(example_driver, {16, 2});
    EXPECT_EQ(lcdscope_display_certify(lcd(), 1), LCDSCOPE_INCONCLUSIVE);
    EXPECT_THAT(lcdscope_display_report(lcd()), HasSubstr("build the suite for 24x2"));
}

TEST_F(SuiteTest, MatchersTellRightFromWrong) {
    example_lcd glass{16, 2};
    const lcdscope_driver driver = example_driver(&glass);
    driver.init(&glass);
    driver.write(&glass, 'A');
    EXPECT_THAT(lcd(), Shows("A"));
    EXPECT_THAT(lcd(), Shows("A  ", ""));
    EXPECT_THAT(lcd(), Not(Shows("B")));
    EXPECT_THAT(lcd(), Not(Shows("A", "", "")));
    EXPECT_THAT(lcd(), KeepsToDatasheet());
    EXPECT_THAT(lcd(), Not(Breaks("timing")));
    EXPECT_THAT(lcd(), Not(PassesSuite()));
    driver.display_control(&glass, 0, 0, 0);
    EXPECT_THAT(lcd(), Not(Shows("A")));
    board_set(BOARD_E, 1);
    board_set(BOARD_E, 0);
    EXPECT_THAT(lcd(), Breaks("timing.pulse-width"));
    EXPECT_THAT(lcd(), Not(KeepsToDatasheet()));
}

#define MUTANT(name, bus, rule, key)                                                          \
    TEST_F(SuiteTest, CatchesMutant_##name) {                                                 \
        power_on({.size = "20x4", .strict = 1});                                              \
        play(mutant_##name, {20, 4, bus});                                                    \
        EXPECT_EQ(lcdscope_display_certify(lcd(), 1), LCDSCOPE_FAIL);                         \
        EXPECT_GT(lcdscope_display_count(lcd(), rule), 0U) << lcdscope_display_report(lcd()); \
        EXPECT_THAT(status(key), testing::AnyOf("violated", "warning"));                      \
    }
#include "mutants.inc"
#undef MUTANT

}  // namespace
