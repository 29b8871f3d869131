#include "conformance/testing/checked.hpp"
#include "conformance/testing/property.hpp"

namespace lcdscope {
namespace {

const Strings meant_rows{"Hello, world!", "Temperature 21 C"};

Host greeting(Bus bus, const std::vector<Pin>& extras = {}) {
    return ready_host(extras, bus).text(meant_rows[0]).at(0x40, meant_rows[1]);
}

Result with_pins_crossed(const Host& host, Pin a, Pin b) {
    Waveform waveform = host.waveform();
    std::swap(waveform.header.channels[host.setup.pins.bit(a)].name,
              waveform.header.channels[host.setup.pins.bit(b)].name);
    return check_waveform(waveform, told(host));
}

Result with_pin_stuck(const Host& host, Pin pin, bool high) {
    Waveform waveform = host.waveform();
    const Levels mask = host.setup.pins.mask(pin);
    for (Edge& edge : waveform.edges) edge.high = high ? edge.high | mask : edge.high & ~mask;
    return check_waveform(waveform, told(host));
}

std::string line_title(int bit) { return "DB" + std::to_string(bit); }

TEST(Wiring, AnyTwoCrossedDataLinesAreNamedAndMended) {
    for (const Bus bus : {Bus::m6800_4, Bus::m6800_8}) {
        const Host host = greeting(bus);
        EXPECT_TRUE(finds(check_host(host), {}));
        for (int a = 8 - bus_info(bus).data_lines; a < 8; ++a) {
            for (int b = a + 1; b < 8; ++b) {
                const Result result = with_pins_crossed(host, data_pin(a), data_pin(b));
                ASSERT_FALSE(result.findings.empty()) << a << b;
                EXPECT_EQ(result.findings[0].message,
                          line_title(a) + " and " + line_title(b) + " are crossed")
                    << text_report(result);
                EXPECT_EQ(rows_of(result.screen_if_mended.value_or(result.screen)), meant_rows);
            }
        }
    }
}

TEST(Wiring, OneWordIsEnoughWhereTheCrossingSpoilsTheInitialisationToo) {
    const Host host = ready_host({}, Bus::m6800_8).text("Hello");
    EXPECT_TRUE(finds(check_host(host), {}));
    for (const auto& [a, b] : {std::pair(0, 1), std::pair(1, 2), std::pair(3, 4)})
        EXPECT_THAT(rules_of(with_pins_crossed(host, data_pin(a), data_pin(b))),
                    testing::Contains("wiring.swapped"))
            << a << b;
}

TEST(Wiring, NoLegalInitialisationIsTakenForCrossedLines) {
    const auto property = [] {
        const bool wide = pick(0, 3) > 0;
        Host host(wide ? Bus::m6800_8 : Bus::m6800_4);
        if (!wide || pick(0, 1) == 0) host.wait(50ms).nibble(3).gap(5ms).nibble(3).gap(200us).nibble(3);
        if (!wide) host.nibble(2);
        host.command((wide ? 0x30 : 0x20) | pick(0, 3) << 2);
        for (int i = pick(0, 6); i > 0; --i)
            host.command(std::array{pick(1, 2), pick(4, 7), pick(8, 15), 0x10 | pick(0, 3) << 2,
                                    0x80 | pick(0, 15)}[pick(0, 4)]);
        host.command(0x01).command(pick(0x0C, 0x0F));
        host.text(std::array{"", "A", "Hi", "42", "12:45", "Hello", "x=3;y=7", "\xB1\xB2\xB3", "#*#*",
                             "QZJ"}[pick(0, 9)]);
        const Result result = check_host(host);
        RC_LOG() << text_report(result);
        RC_ASSERT(std::ranges::count(rules_of(result), "wiring.swapped") == 0);
    };
    EXPECT_TRUE(holds(property, 500));
}

TEST(Wiring, DotsAreNotCrossedText) {
    Host host(Bus::m6800_4);
    for (int column = 0; column < 100; ++column) host.data(0x80 | 1 << column % 7);
    EXPECT_TRUE(finds(check_host(host, {.module = "ws0010"}), {}));
}

TEST(Wiring, TextThatReadsBadlyIsNotTakenForCrossedControls) {
    for (const Bus bus : {Bus::m6800_4, Bus::m6800_8}) {
        const Result result =
            check_waveform(ready_host({Pin::rw}, bus).text("Привет, мир").waveform(), {.size = "40x2"});
        EXPECT_EQ(result.reading.setup.bus, bus);
        EXPECT_TRUE(finds(result, {"state.utf8"}));
    }
}

TEST(Wiring, CrossedControlsAreNamedWithoutPinsToo) {
    for (const auto& [pin, message] :
         {std::pair(Pin::rw, "RS and R/W are crossed"), std::pair(Pin::e, "RS and E are crossed")}) {
        const Host host = greeting(Bus::m6800_4, {Pin::rw});
        Waveform waveform = host.waveform();
        std::swap(waveform.header.channels[0].name, waveform.header.channels[host.setup.pins.bit(pin)].name);
        EXPECT_EQ(check_waveform(waveform).findings.at(0).message, message);
    }
}

TEST(Wiring, RsCrossedWithRw) {
    const Result result = with_pins_crossed(greeting(Bus::m6800_4, {Pin::rw}), Pin::rs, Pin::rw);
    EXPECT_EQ(result.findings.at(0).message, "RS and R/W are crossed");
    EXPECT_EQ(rows_of(result.screen_if_mended.value()), meant_rows);
}

TEST(Wiring, AnyDeadLineIsNamed) {
    EXPECT_TRUE(finds(with_pin_stuck(greeting(Bus::m6800_8), Pin::d7, false), {"wiring.stuck"}));
    for (const Bus bus : {Bus::m6800_4, Bus::m6800_8}) {
        for (int bit = 8 - bus_info(bus).data_lines; bit <= 8; ++bit) {
            for (const bool high : {false, true}) {
                const Result result = with_pin_stuck(greeting(bus), bit == 8 ? Pin::rs : data_pin(bit), high);
                const std::string message =
                    (bit == 8 ? "RS" : line_title(bit)) + (high ? " is stuck high" : " is stuck low");
                EXPECT_EQ(result.findings.empty() ? "" : result.findings[0].message, message)
                    << text_report(result);
            }
        }
    }
    EXPECT_EQ(rows_of(with_pin_stuck(greeting(Bus::m6800_8), Pin::d7, true).screen_if_mended.value()),
              meant_rows);
}

TEST(Wiring, ALineThatTheTextHappensNotToUseIsNotDead) {
    for (const char* text :
         {"0123456789", "Hello", "AAAAAAAAAAAAAAAA", "12:00:00", "HELLO WORLD", "2468 2468 2468"}) {
        EXPECT_TRUE(finds(check_host(ready_host({}, Bus::m6800_8).text(text)), {}));
        EXPECT_TRUE(
            finds(check_host(Host(Bus::m6800_8).command(0x80).text(text).command(0x80).text(text)), {}));
        EXPECT_TRUE(finds(check_host(Host(Bus::m6800_4).command(0x80).text(text)), {}));
    }
}

TEST(Wiring, RwFloatingHighMeansNoInitialisation) {
    const Result result = with_pin_stuck(greeting(Bus::m6800_4, {Pin::rw}), Pin::rw, true);
    EXPECT_EQ(result.findings.at(0).message, "R/W is stuck high");
    EXPECT_THAT(rules_of(result), testing::Contains("init.sequence"));
    EXPECT_NE(result.verdict, Verdict::pass);
    EXPECT_EQ(rows_of(result.screen_if_mended.value()), meant_rows);
}

TEST(Wiring, ADriverForAnotherBackpack) {
    const Host common = greeting(Bus::pcf8574);
    EXPECT_TRUE(finds(check_host(common, {.wiring = "ywrobot"}), {}));
    const Result other_wiring = check_host(common, {.wiring = "mjkdz"});
    const Result other_chip =
        check_waveform(greeting(Bus::mcp23008).waveform(), {.size = "16x2", .bus = "pcf8574"});
    for (const Result& result : {other_wiring, other_chip}) {
        EXPECT_EQ(result.findings.at(0).rule, "wiring.expander") << text_report(result);
        EXPECT_EQ(rows_of(result.screen_if_mended.value_or(result.screen)), meant_rows);
    }
}

}  // namespace
}  // namespace lcdscope
