// A driver's unit test on the virtual display. Its board functions go to the display's pins and clock.

#include "example_lcd.h"
#include "lcdscope_gtest.hpp"

using namespace lcdscope::gtest;

void board_set(board_pin pin, uint8_t level) {
    const lcdscope_pin pins[] = {LCDSCOPE_RS, LCDSCOPE_RW, LCDSCOPE_E};
    lcdscope_display_set(DisplayTest::lcd(), pins[pin], level);
}
void board_put_nibble(uint8_t nibble) { lcdscope_display_set_data(DisplayTest::lcd(), nibble << 4); }
void board_release_data() {}
uint8_t board_get_nibble() { return lcdscope_display_get_data(DisplayTest::lcd()) >> 4; }
void board_delay_us(uint16_t us) { lcdscope_display_wait_ns(DisplayTest::lcd(), us * 1000ULL); }

TEST_F(DisplayTest, ShowsText) {
    example_lcd state{16, 2, 1};
    const lcdscope_driver driver = example_driver(&state);
    driver.init(&state);
    driver.set_cursor(&state, 1, 2);
    for (const char c : {'H', 'i'}) driver.write(&state, c);
    EXPECT_THAT(lcd(), Shows("", "  Hi"));
    EXPECT_THAT(lcd(), KeepsToDatasheet());
}

TEST_F(DisplayTest, PassesTheSuiteOnASlowModule) {
    power_on({.module = "mop-al242a", .slowest = 1});
    example_lcd state{24, 2, 1};
    const lcdscope_driver driver = example_driver(&state);
    lcdscope_suite_run(&driver);
    EXPECT_THAT(lcd(), PassesSuite());
}
