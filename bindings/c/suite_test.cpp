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
        EXPECT_EQ(play(example_driver, {columns, rows, polling}), 0) << size;
        EXPECT_THAT(lcd(), PassesSuite()) << size;
        EXPECT_EQ(status("suite.restart"), "met");
        if (rows > 1) {
            EXPECT_THAT(lcd(), KeepsToDatasheet()) << size;
        }
    }
}

TEST_F(SuiteTest, ASkippedScenarioIsInconclusiveOnlyWhenStrict) {
    for (const int strict : {0, 1}) {
        power_on({.strict = strict});
        EXPECT_EQ(play(example_driver, {16, 2, write_only}), 1);
        EXPECT_EQ(lcdscope_display_certify(lcd(), 1), strict ? LCDSCOPE_INCONCLUSIVE : LCDSCOPE_PASS);
        EXPECT_EQ(status("suite.read-back"), "not exercised");
        EXPECT_THAT(lcd(), KeepsToDatasheet());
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

/// An 8-bit driver for the glass that the example does not know: two controllers, a split row, an SSD1311.
struct WideDriver {
    uint8_t (*address)(uint8_t row, uint8_t column);
    std::vector<uint8_t> format;
    bool two_chips = false;
    int chip = 0;

    void send(int rs, int value, int chips) const {
        lcdscope_display* const lcd = DisplayTest::lcd();
        lcdscope_display_set(lcd, LCDSCOPE_RS, rs);
        lcdscope_display_set_data(lcd, value);
        for (int n = 0; n < (two_chips ? 2 : 1); ++n) {
            for (const int level : {chips >> n & 1, 0}) {
                lcdscope_display_set(lcd, n == 0 ? LCDSCOPE_E : LCDSCOPE_E2, level);
                board_delay_us(1);
            }
        }
        board_delay_us(rs ? 100 : 5000);
    }

    static WideDriver& of(void* self) { return *static_cast<WideDriver*>(self); }
    static void command(void* self, int code) {
        of(self).send(0, code, 3);
        if (code <= 2) of(self).chip = 0;
    }

    lcdscope_driver bind(uint8_t columns, uint8_t rows) {
        lcdscope_driver d{this, columns, rows};
        d.init = [](void* self) {
            board_delay_us(50'000);
            for (const int code : {0x30, 0x30, 0x30}) command(self, code);
            for (const int code : of(self).format) command(self, code);
            for (const int code : {0x0C, 0x01, 0x06}) command(self, code);
        };
        d.write = [](void* self, uint8_t code) { of(self).send(1, code, 1 << of(self).chip); };
        d.clear = [](void* self) { command(self, 0x01); };
        d.home = [](void* self) { command(self, 0x02); };
        d.set_cursor = [](void* self, uint8_t row, uint8_t column) {
            WideDriver& me = of(self);
            me.chip = me.two_chips ? row / 2 : 0;
            me.send(0, 0x80 | me.address(row, column), 1 << me.chip);
        };
        d.entry_mode = [](void* self, uint8_t up, uint8_t shift) { command(self, 0x04 | up << 1 | shift); };
        d.shift_display = [](void* self, uint8_t right) { command(self, 0x18 | right << 2); };
        return d;
    }
};

TEST_F(SuiteTest, KnowsTheScreensOfTheOtherLayouts) {
    const auto passes = [](lcdscope_display_options options, WideDriver wide, uint8_t columns, uint8_t rows) {
        options.bus = "6800-8";
        power_on(options);
        const lcdscope_driver driver = wide.bind(columns, rows);
        lcdscope_suite_run(&driver);
        return lcdscope_display_certify(lcd(), 1) == LCDSCOPE_PASS;
    };
    const auto hitachi = [](uint8_t row, uint8_t column) -> uint8_t { return row % 2 * 0x40 + column; };
    const auto split = [](uint8_t, uint8_t column) -> uint8_t { return column / 8 * 0x40 + column % 8; };
    const auto solomon = [](uint8_t row, uint8_t column) -> uint8_t { return row * 0x20 + column; };
    const std::vector<uint8_t> four_lines{0x3A, 0x09, 0x38};
    EXPECT_TRUE(passes({.size = "40x4"}, {hitachi, {0x38}, true}, 40, 4)) << lcdscope_display_report(lcd());
    EXPECT_TRUE(passes({.size = "16x1-split"}, {split, {0x38}}, 16, 1)) << lcdscope_display_report(lcd());
    EXPECT_FALSE(passes({.size = "16x1-split"}, {hitachi, {0x38}}, 16, 1));
    EXPECT_TRUE(passes({.module = "mdob42005cv"}, {solomon, four_lines}, 20, 4))
        << lcdscope_display_report(lcd());
    EXPECT_FALSE(passes({.module = "mdob42005cv"}, {hitachi, four_lines}, 20, 4));
}

TEST_F(SuiteTest, AScreenThatNeedsWritesToABusyControllerIsMarked) {
    const auto marks_it = HasSubstr("rest on the controller taking writes that came while it was busy");
    play(mutant_short_clear, {16, 2, write_only});
    EXPECT_EQ(lcdscope_display_certify(lcd(), 1), LCDSCOPE_FAIL);
    EXPECT_THAT(lcdscope_display_report(lcd()), marks_it);
    power_on({});
    play(example_driver, {16, 2, write_only});
    EXPECT_EQ(lcdscope_display_certify(lcd(), 1), LCDSCOPE_PASS);
    EXPECT_THAT(lcdscope_display_report(lcd()), Not(marks_it));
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

TEST_F(SuiteTest, TakesAnAliasOfAGlyphAndABlinkThatComesWithItsLine) {
    static lcdscope_driver whole;
    for (const int offset : {8, 9}) {
        static int added;
        added = offset;
        power_on({});
        example_lcd glass{16, 2};
        lcdscope_driver driver = whole = example_driver(&glass);
        driver.write = [](void* self, uint8_t code) { whole.write(self, code == 0 ? added : code); };
        driver.display_control = [](void* self, uint8_t on, uint8_t cursor, uint8_t blink) {
            EXPECT_FALSE(cursor && blink);
            whole.display_control(self, on, cursor | blink, blink);
        };
        lcdscope_suite_run(&driver);
        lcdscope_display_certify(lcd(), 1);
        EXPECT_EQ(status("suite.glyphs"), offset == 8 ? "met" : "violated");
        EXPECT_EQ(status("suite.display-control"), "met");
    }
}

TEST_F(SuiteTest, ACaptureWithoutTheScenariosProvesNothing) {
    example_lcd glass{16, 2};
    const lcdscope_driver driver = example_driver(&glass);
    driver.init(&glass);
    EXPECT_EQ(lcdscope_display_certify(lcd(), 0), LCDSCOPE_INCONCLUSIVE);
    for (const uint8_t code : {'H', 'i'}) driver.write(&glass, code);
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
