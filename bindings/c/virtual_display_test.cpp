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
struct Bench {
    explicit Bench(VirtualOptions options = {.bus = "6800-8"}) : lcd((options.pin_time = 1ns, options)) {}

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
        Bench bench;
        bench.init();
        bench.write(true, 'A', gap);
        EXPECT_EQ(bench.row(0), taken ? "A " : "  ");
        EXPECT_EQ(bench.lcd.dropped(), taken ? 0U : 1U);
        EXPECT_EQ(bench.lcd.check().verdict, taken ? Verdict::pass : Verdict::fail);
    }
}

TEST(VirtualDisplay, TheOscillatorSetsHowLongItIsBusy) {
    const auto takes = [](VirtualOptions options, Duration gap) {
        options.bus = "6800-8";
        Bench bench(options);
        bench.init();
        bench.write(true, 'A', gap);
        return bench.row(0) == "A ";
    };
    EXPECT_TRUE(takes({.slowest = true}, 2160us));
    EXPECT_FALSE(takes({.slowest = true}, 2159us));
    EXPECT_TRUE(takes({.oscillator = 2}, 760us));
    EXPECT_FALSE(takes({.oscillator = 2}, 759us));
}

TEST(VirtualDisplay, AnswersStatusAndDataReads) {
    Bench bench;
    bench.init();
    EXPECT_EQ(bench.read(false), 0x80);
    bench.write(false, 0xC3, 3ms);
    bench.write(true, 'Q');
    bench.lcd.wait(100us);
    EXPECT_EQ(bench.read(false), 0x44);
    bench.write(false, 0xC3);
    bench.lcd.wait(100us);
    EXPECT_EQ(bench.read(true), 'Q');
    const Result result = bench.lcd.check();
    EXPECT_TRUE(result.findings.empty()) << text_report(result);
}

TEST(VirtualDisplay, TheFlagFallsWhileEStaysHigh) {
    Bench bench;
    bench.init();
    bench.begin_read(false);
    bench.lcd.wait(bench.latch + 1519us - bench.lcd.now());
    EXPECT_TRUE(bench.lcd.get(Pin::d7));
    bench.lcd.wait(1us);
    EXPECT_FALSE(bench.lcd.get(Pin::d7));
}

TEST(VirtualDisplay, DataIsValidOnlyAfterTheReadDelay) {
    for (const auto& [delay, valid] : {std::pair<Duration, bool>{160ns, true}, {159ns, false}}) {
        Bench bench;
        bench.init();
        EXPECT_EQ(bench.read(false, delay) == 0x80, valid);
        EXPECT_EQ(bench.lcd.check().verdict, valid ? Verdict::pass : Verdict::fail);
    }
}

TEST(VirtualDisplay, IgnoresWritesDuringItsOwnReset) {
    Bench bench;
    bench.write(false, 0x0C, 9ms);
    EXPECT_FALSE(bench.lcd.screen().display_on);
    bench.write(false, 0x0C, 2ms);
    EXPECT_TRUE(bench.lcd.screen().display_on);
}

TEST(VirtualDisplay, HasTwoControllersBehindFortyByFour) {
    Bench bench({.size = "40x4", .bus = "6800-8"});
    bench.init();
    bench.init(Pin::e2);
    bench.write(true, '2', 3ms, Pin::e2);
    bench.write(true, '1');
    EXPECT_EQ(bench.row(0) + bench.row(2), "1 2 ");
    EXPECT_EQ(bench.lcd.check().verdict, Verdict::pass);
}

TEST(VirtualDisplay, ItsTraceChecksByItselfWithThePowerOnWait) {
    Bench bench;
    bench.write(false, 0x38, 14ms);
    bench.init();
    bench.write(true, 'A', 3ms);
    const std::string vcd = to_vcd(bench.lcd.trace());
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
