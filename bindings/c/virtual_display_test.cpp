#include "bindings/c/virtual_display.hpp"

#include <gmock/gmock.h>

#include "bindings/c/lcdscope_display.h"
#include "captures/formats/writers.hpp"
#include "conformance/engine/check.hpp"
#include "conformance/report/text.hpp"

namespace lcdscope {
namespace {

using namespace std::chrono_literals;

/// An 8-bit host whose pin accesses take 1 ns.
struct Rig {
    explicit Rig(VirtualOptions options = {.bus = "6800-8"}) : lcd((options.pin_time = 1ns, options)) {}

    /// The latch comes `gap` after the previous one.
    void write(bool rs, std::uint8_t value, Duration gap = 100us, Pin strobe = Pin::e) {
        lcd.wait(1us);
        lcd.set(Pin::rs, rs);
        lcd.set(Pin::rw, false);
        lcd.set_data(value);
        lcd.wait(std::max<Duration>(latch + gap - lcd.now() - 1002ns, 1us));
        lcd.set(strobe, true);
        lcd.wait(1us);
        lcd.set(strobe, false);
        latch = lcd.now();
    }

    void begin_read(bool rs) {
        lcd.wait(1us);
        lcd.set(Pin::rs, rs);
        lcd.set(Pin::rw, true);
        lcd.wait(1us);
        lcd.set(Pin::e, true);
    }

    std::uint8_t read(bool rs, Duration delay = 1us) {
        begin_read(rs);
        lcd.wait(delay - 1ns);
        const std::uint8_t value = lcd.get_data();
        lcd.wait(1us);
        lcd.set(Pin::e, false);
        return value;
    }

    void init(Pin strobe = Pin::e) {
        write(false, 0x38, 50ms, strobe);
        write(false, 0x38, 5ms, strobe);
        for (const std::uint8_t code : {0x38, 0x38, 0x0C, 0x06, 0x01}) write(false, code, 200us, strobe);
    }

    std::string row(int n) const { return row_text(lcd.screen(), n).substr(0, 2); }

    VirtualDisplay lcd;
    Duration latch{};
};

TEST(VirtualDisplay, DropsAWriteUntilClearIsDone) {
    for (const auto& [gap, taken] : {std::pair<Duration, bool>{1520us, true}, {1520us - 1ns, false}}) {
        Rig rig;
        rig.init();
        rig.write(true, 'A', gap);
        EXPECT_EQ(rig.row(0), taken ? "A " : "  ");
        EXPECT_EQ(rig.lcd.dropped(), taken ? 0U : 1U);
        EXPECT_EQ(rig.lcd.check().verdict, taken ? Verdict::pass : Verdict::fail);
    }
}

TEST(VirtualDisplay, LosesOneHalfOfAByteJustAsTheReportSays) {
    Rig rig({.bus = "6800-4"});
    const auto send = [&](bool rs, std::uint8_t value, Duration gap = 100us) {
        rig.write(rs, value, gap);
        rig.write(rs, static_cast<std::uint8_t>(value << 4));
    };
    rig.lcd.wait(50ms);
    for (const std::uint8_t nibble : {0x30, 0x30, 0x30, 0x20}) rig.write(false, nibble, 5ms);
    for (const std::uint8_t code : {0x28, 0x0C, 0x06, 0x01}) send(false, code);
    // Clear ends between the halves of the first character.
    send(true, 0x34, 1470us);
    send(true, 0x14);
    send(true, 0x24);
    EXPECT_EQ(rig.row(0), "AB");
    EXPECT_EQ(row_text(rig.lcd.check().screen_if_dropped.value(), 0), row_text(rig.lcd.screen(), 0));
}

TEST(VirtualDisplay, TheOscillatorSetsHowLongItIsBusy) {
    const auto takes = [](VirtualOptions options, Duration gap) {
        options.bus = "6800-8";
        Rig rig(options);
        rig.init();
        rig.write(true, 'A', gap);
        return rig.row(0) == "A ";
    };
    EXPECT_TRUE(takes({.slowest = true}, 2160us));
    EXPECT_FALSE(takes({.slowest = true}, 2159us));
    EXPECT_TRUE(takes({.oscillator = 2}, 760us));
    EXPECT_FALSE(takes({.oscillator = 2}, 759us));
}

TEST(VirtualDisplay, AnswersStatusAndDataReads) {
    Rig rig;
    rig.init();
    EXPECT_EQ(rig.read(false), 0x80);
    rig.write(false, 0xC3, 3ms);
    rig.write(true, 'Q');
    rig.lcd.wait(100us);
    EXPECT_EQ(rig.read(false), 0x44);
    rig.write(false, 0xC3);
    rig.lcd.wait(100us);
    EXPECT_EQ(rig.read(true), 'Q');
    const Result result = rig.lcd.check();
    EXPECT_TRUE(result.findings.empty()) << text_report(result);
}

TEST(VirtualDisplay, TheFlagFallsWhileEStaysHigh) {
    Rig rig;
    rig.init();
    rig.begin_read(false);
    rig.lcd.wait(rig.latch + 1519us - rig.lcd.now());
    EXPECT_TRUE(rig.lcd.get(Pin::d7));
    rig.lcd.wait(1us);
    EXPECT_FALSE(rig.lcd.get(Pin::d7));
}

TEST(VirtualDisplay, DataIsValidOnlyAfterTheReadDelay) {
    for (const auto& [delay, valid] : {std::pair<Duration, bool>{160ns, true}, {159ns, false}}) {
        Rig rig;
        rig.init();
        EXPECT_EQ(rig.read(false, delay) == 0x80, valid);
        EXPECT_EQ(rig.lcd.check().verdict, valid ? Verdict::pass : Verdict::fail);
    }
}

TEST(VirtualDisplay, IgnoresWritesDuringItsOwnReset) {
    Rig rig;
    rig.write(false, 0x0C, 9ms);
    EXPECT_FALSE(rig.lcd.screen().display_on);
    rig.write(false, 0x0C, 2ms);
    EXPECT_TRUE(rig.lcd.screen().display_on);
}

TEST(VirtualDisplay, HasTwoControllersBehindFortyByFour) {
    Rig rig({.size = "40x4", .bus = "6800-8"});
    rig.init();
    rig.init(Pin::e2);
    rig.write(true, '2', 3ms, Pin::e2);
    rig.write(true, '1');
    EXPECT_EQ(rig.row(0) + rig.row(2), "1 2 ");
    EXPECT_EQ(rig.lcd.check().verdict, Verdict::pass);
}

TEST(VirtualDisplay, ItsTraceChecksByItselfWithThePowerOnWait) {
    Rig rig;
    rig.write(false, 0x38, 14ms);
    rig.init();
    rig.write(true, 'A', 3ms);
    const std::string vcd = to_vcd(rig.lcd.trace());
    const Result result = check(open_capture_bytes(vcd, "trace.vcd"), "trace.vcd");
    EXPECT_EQ(result.screen.at(0, 0).code, 'A');
    EXPECT_THAT(text_report(result), testing::HasSubstr("violation init.power-on"));
}

TEST(VirtualDisplay, TakesFramesForABackpack) {
    VirtualDisplay lcd({.bus = "pcf8574"});
    const auto nibble = [&](int rs, int value, Duration wait) {
        const auto lines = static_cast<std::uint8_t>(value << 4 | 0x08 | rs);
        EXPECT_TRUE(
            lcd.i2c_write(0x27, std::array<std::uint8_t, 3>{lines, std::uint8_t(lines | 0x04), lines}));
        lcd.wait(wait);
    };
    EXPECT_FALSE(lcd.i2c_write(0x3F, {}));
    lcd.i2c_write(0x27, std::array<std::uint8_t, 1>{0x08});
    lcd.wait(50ms);
    for (const int value : {3, 3, 3, 2, 2, 8, 0, 0xC, 0, 1, 0, 6}) nibble(0, value, 5ms);
    for (const int value : {4, 8, 6, 9}) nibble(1, value, {});
    EXPECT_EQ(row_text(lcd.screen(), 0).substr(0, 3), "Hi ");
    const Result result = lcd.check();
    EXPECT_EQ(result.verdict, Verdict::pass) << text_report(result);
    EXPECT_THAT(text_report(result), testing::Not(testing::HasSubstr("warning")));
}

/// A driver for the commonest PCF8574 backpack, initialised.
struct BackpackRig {
    BackpackRig() {
        put(0x08);
        lcd.wait(50ms);
        for (const int value : {3, 3, 3, 2, 2, 8, 0, 0xC, 0, 6}) nibble(0, value, 5ms);
    }

    void put(int outputs) { lcd.i2c_write(0x27, std::array{static_cast<std::uint8_t>(outputs)}); }

    void nibble(int rs, int value, Duration wait = {}) {
        for (const int e : {0, 4, 0}) put(value << 4 | 0x08 | e | rs);
        lcd.wait(wait);
    }

    int read(int rs, int data_lines = 0xF0) {
        int value = 0;
        for (int half = 0; half < 2; ++half) {
            std::array<std::uint8_t, 1> pins{};
            for (const int e : {0, 4}) put(data_lines | 0x0A | e | rs);
            EXPECT_TRUE(lcd.i2c_read(0x27, pins));
            put(data_lines | 0x0A | rs);
            value = value << 4 | pins[0] >> 4;
        }
        return value;
    }

    VirtualDisplay lcd{{.bus = "pcf8574"}};
};

TEST(VirtualDisplay, AnswersReadsThroughABackpack) {
    BackpackRig rig;
    for (const int value : {0, 1}) rig.nibble(0, value);
    EXPECT_EQ(rig.read(0), 0x80);
    rig.lcd.wait(2ms);
    for (const int value : {5, 1}) rig.nibble(1, value);
    EXPECT_EQ(rig.read(0), 0x01);
    for (const int value : {8, 0}) rig.nibble(0, value);
    EXPECT_EQ(rig.read(1), 'Q');
    const Result result = rig.lcd.check();
    EXPECT_EQ(result.verdict, Verdict::pass) << text_report(result);
    EXPECT_EQ(rig.read(0, 0x00), 0) << "outputs that are left low overrule the display";
}

TEST(VirtualDisplay, AnMcp23008AnswersWithItsRegisters) {
    VirtualDisplay lcd({.bus = "mcp23008"});
    std::array<std::uint8_t, 2> answer{};
    EXPECT_FALSE(lcd.i2c_read(0x21, answer));
    lcd.i2c_write(0x20, std::array<std::uint8_t, 2>{0x01, 0x5A});
    lcd.i2c_write(0x20, std::array<std::uint8_t, 1>{0x00});
    EXPECT_TRUE(lcd.i2c_read(0x20, answer));
    EXPECT_THAT(answer, testing::ElementsAre(0xFF, 0x5A)) << "IODIR after power-on, then IPOL";
}

TEST(VirtualDisplay, PinsThatMoveTogetherHaveNoSetUpTime) {
    for (const bool together : {false, true}) {
        Rig rig;
        rig.init();
        rig.lcd.wait(3ms);
        if (!together) rig.lcd.set(Pin::rs, true);
        rig.lcd.wait(1us);
        rig.lcd.set_pins({{Pin::rs, true}, {Pin::e, true}});
        rig.lcd.wait(1us);
        rig.lcd.set(Pin::e, false);
        EXPECT_EQ(text_report(rig.lcd.check()).find("violation timing.address-setup") != std::string::npos,
                  together);
    }
}

TEST(VirtualDisplay, WithNoPinTimeOnlyTheDriversWaitsCount) {
    for (const auto& [width, passes] : {std::pair{230, true}, {229, false}, {0, false}}) {
        const lcdscope_display_options options{.bus = "6800-8", .pin_time_ns = LCDSCOPE_NO_PIN_TIME};
        lcdscope_display* const display = lcdscope_display_open(&options);
        lcdscope_display_wait_ns(display, 50'000'000);
        for (const std::uint8_t code : {0x38, 0x38, 0x38, 0x38, 0x0C, 0x06, 0x01}) {
            lcdscope_display_set_data(display, code);
            lcdscope_display_wait_ns(display, 4'500'000);
            lcdscope_display_set_pins(display, 1U << LCDSCOPE_E, ~0U);
            lcdscope_display_wait_ns(display, width);
            lcdscope_display_set(display, LCDSCOPE_E, 0);
            lcdscope_display_wait_ns(display, 1000);
        }
        EXPECT_EQ(lcdscope_display_now_ns(display), 50'000'000 + 7U * (4'501'000 + width));
        EXPECT_EQ(lcdscope_display_check(display), passes ? LCDSCOPE_PASS : LCDSCOPE_FAIL)
            << lcdscope_display_report(display);
        EXPECT_EQ(lcdscope_display_count(display, "timing.pulse-width"), passes ? 0U : 7U);
        lcdscope_display_close(display);
    }
}

TEST(VirtualDisplay, TakesBitsOnASerialBus) {
    VirtualDisplay lcd({.module = "ws0010", .bus = "ws0010-spi", .pin_time = 200ns});
    lcd.wait(500ms);
    for (const int frame : {0x038, 0x00C, 0x001, 0x006, 0x200 | 'S'}) {
        lcd.set(Pin::cs, false);
        for (int bit = 9; bit >= 0; --bit) {
            lcd.set(Pin::sck, false);
            lcd.set(Pin::mosi, (frame >> bit & 1) != 0);
            lcd.set(Pin::sck, true);
        }
        lcd.set(Pin::cs, true);
        lcd.wait(7ms);
    }
    EXPECT_EQ(lcd.screen().at(0, 0).code, 'S');
    EXPECT_EQ(lcd.check().verdict, Verdict::pass);
}

TEST(VirtualDisplay, AMistakeInACallIsNeverAPass) {
    const lcdscope_display_options wrong{.module = "mop-al242a", .bus = "8080-8"};
    lcdscope_display* display = lcdscope_display_open(&wrong);
    EXPECT_STREQ(lcdscope_display_error(display), "the module mop-al242a has no bus 8080-8");
    lcdscope_display_set(display, LCDSCOPE_E, 1);
    EXPECT_EQ(lcdscope_display_row(display, 0), nullptr);
    EXPECT_EQ(lcdscope_display_check(display), LCDSCOPE_ERROR);
    lcdscope_display_close(display);

    display = lcdscope_display_open(nullptr);
    EXPECT_EQ(lcdscope_display_check(display), LCDSCOPE_ERROR) << "nothing was sent";
    EXPECT_EQ(lcdscope_display_error(display), nullptr);
    lcdscope_display_set(display, LCDSCOPE_D0, 1);
    EXPECT_STREQ(lcdscope_display_error(display), "this 6800-4 display has no pin d0");
    lcdscope_display_close(display);
}

}  // namespace
}  // namespace lcdscope
