#include <fmt/format.h>

#include "conformance/testing/checked.hpp"
#include "conformance/testing/property.hpp"

namespace lcdscope {
namespace {

Waveform renamed(const Host& host, const Strings& names) {
    Waveform waveform = host.waveform();
    for (std::size_t i = 0; i < names.size(); ++i) waveform.header.channels[i].name = names[i];
    return waveform;
}

TEST(Detection, UsualNamesNeedNoEvidence) {
    const Host host = Host(Bus::m6800_4, {Pin::rw}).at(0, "1");
    for (const Strings& names :
         std::vector<Strings>{{"RS", "R/W", "EN", "DB4", "DB5", "DB6", "DB7"},
                              {"D/C", "rw", "CE", "lcd_d4", "lcd_d5", "lcd_d6", "lcd_d7"},
                              {"LCDRS", "LCD RW", "LCDE", "LCDData0", "LCDData1", "LCDData2", "LCDData3"},
                              {"o_lcd_rs", "o_lcd_rw", "o_lcd_e", "data[4]", "data[5]", "data[6]", "data[7]"},
                              {"RS (PB0)", "RW (PB1)", "E (PB2)", "PD0/D4", "PD1/D5", "PD2/D6", "PD3/D7"}}) {
        EXPECT_EQ(check_waveform(renamed(host, names)).reading.setup.pins, host.setup.pins) << names[0];
    }
}

TEST(Detection, AnAnalyzersD4IsNotDb4) {
    Host host(Bus::m6800_4, {Pin::rw, Pin::cs});
    host.setup.pins = {{Pin::rs, 0}, {Pin::e, 1}, {Pin::d4, 5}, {Pin::d5, 4}, {Pin::d6, 6}, {Pin::d7, 7}};
    const Result result = check_waveform(
        renamed(host.init().text("Hello, world!"), {"RS", "E", "D2", "D3", "D4", "D5", "D6", "D7"}));
    EXPECT_TRUE(finds(result, {}));
    EXPECT_EQ(result.reading.setup.pins, host.setup.pins);
}

TEST(Detection, TwoReadingsAreBothShownAndPartialPinsSettleThem) {
    // Nothing here tells DB0 from DB1.
    Host host(Bus::m6800_8);
    host.command(0x38).command(0x0C).at(0x00, "12 21 48 ").at(0x40, "30 39 3:");
    const Waveform waveform = renamed(host, {"a", "b", "c", "d", "f", "g", "h", "i", "j", "k"});
    const Result open = check_waveform(waveform);
    EXPECT_EQ(open.verdict, Verdict::inconclusive);
    EXPECT_THAT(rules_of(open), testing::Contains("capture.ambiguous"));
    const Result settled = check_waveform(waveform, {.pins = "d0=c,d1=d,d2=f,d3=g"});
    EXPECT_EQ(settled.reading.setup.pins, host.setup.pins);
    EXPECT_EQ(settled.verdict, Verdict::pass);
}

TEST(Detection, TextAtOddAddressesIsEnough) {
    for (const Bus bus : {Bus::pcf8574, Bus::ssd1311_i2c, Bus::ssd1311_spi, Bus::m6800_4}) {
        const Host host = Host(bus).text("ing the water").at(0x44, "at nine");
        EXPECT_EQ(check_waveform(renamed(host, {"a", "b"})).reading.setup.pins, host.setup.pins)
            << bus_info(bus).id;
    }
}

TEST(Detection, PollsAreNotTakenForText) {
    Host host = ready_host({Pin::rw});
    for (int address = 0; const char letter : std::string_view("Polling the flag")) {
        host.data(letter).gap(5us);
        for (int poll = 0; poll < 6; ++poll) host.read(false, 0x80 | address);
        ++address;
        host.read(false, address).read(false, address);
    }
    EXPECT_EQ(check_waveform(renamed(host, {"a", "b", "c", "d", "f", "g", "h"})).reading.setup.pins,
              host.setup.pins);
}

TEST(Detection, AFlagThatNeverClearsIsFoundOnUnnamedChannels) {
    Host host = ready_host({Pin::rw}, Bus::m6800_8).text("Hello, world! Waiting for the flag");
    for (int poll = 0; poll < 400; ++poll) host.gap(50us).read(false, 0xA2);
    const Result result = check_waveform(renamed(host, {"a", "b", "c"}), {.module = "hd44780"});
    EXPECT_EQ(result.reading.setup.pins, host.setup.pins);
    EXPECT_THAT(rules_of(result), testing::Contains("busy.stuck"));
}

TEST(Detection, ALineNamedEIsNeverTakenForWr) {
    // The data is gone before E falls, so the text is there only at the rising edge.
    const Host host = Host(Bus::m6800_4, {}, {.data_hold = -100ns}).init().text("Hello, world!");
    EXPECT_EQ(check_waveform(host.waveform()).reading.setup.pins, host.setup.pins);
}

TEST(Detection, AChipSelectIsNeitherStrobeNorSecondEnable) {
    for (const Bus bus : {Bus::m6800_4, Bus::i8080_4}) {
        const Host host = ready_host({Pin::cs}, bus).text("Hello, world!");
        PinMap pins = host.setup.pins;
        pins.set(Pin::cs, -1);
        EXPECT_EQ(check_waveform(renamed(host, {"a", "b", "c", "d", "f", "g", "h"}), {.module = "ws0010"})
                      .reading.setup.pins,
                  pins);
    }
}

TEST(Detection, AnInitialisationIsEnoughWhateverTheAlphabet) {
    const Host host = Host(Bus::ws0010_spi)
                          .init()
                          .text(
                              "\xA8p\xB8\xB3"
                              "e\xBF, \xBC\xB8p! \xA4\xE3\xB8 \xBC"
                              "e\xBD\xC7 \xB8 \xC7 \xB3"
                              "ep\xBD\xCB\x90\x85");
    EXPECT_EQ(check_waveform(host.waveform()).reading.setup.bus, Bus::ws0010_spi);
}

TEST(Detection, OneByteIsTrafficButOneNibbleIsNot) {
    EXPECT_EQ(check_host(Host(Bus::m6800_4).text("A")).verdict, Verdict::pass);
    EXPECT_THROW(check_host(Host(Bus::m6800_4).nibble(4, true)), Error);
}

TEST(DetectionProperty, AnyBytesAfterAnInitialisationKeepTheNamedPins) {
    const auto property = [] {
        const BusInfo& bus = all_buses()[pick(0, static_cast<int>(all_buses().size()) - 1)];
        Host host(bus.bus, bus.has(Pin::rw) ? std::vector{Pin::rw} : std::vector<Pin>{});
        const bool ssd1311 = bus.bus == Bus::ssd1311_spi || bus.bus == Bus::ssd1311_i2c;
        ssd1311 ? host.init_ssd1311(false) : host.init();
        for (int i = pick(1, 80); i > 0; --i)
            host.command(pick(0, 1) == 0 ? pick(0x40, 0x7F) : 0x80 | pick(0, 1) << 6 | pick(0, 12))
                .data(pick(0, 255))
                .data(pick(0, 255));
        const Result result = check_waveform(host.waveform(), {.size = "16x2"});
        RC_LOG() << text_report(result);
        RC_ASSERT(result.reading.setup.pins == host.setup.pins);
        RC_ASSERT(result.reading.setup.wiring.has_value() == bus.backpack &&
                  result.reading.setup.bus == bus.bus);
        RC_ASSERT(result.verdict == Verdict::pass && !result.screen_if_mended);
    };
#ifdef NDEBUG
    EXPECT_TRUE(holds(property, 60));
#else
    EXPECT_TRUE(holds(property, 12));
#endif
}

TEST(Detection, AVectorOfAnyNameIsTriedAsTheDataBus) {
    const Host host = ready_host().text("1");
    EXPECT_EQ(check_waveform(renamed(host, {"lcd_rs", "lcd_e", "SF[8]", "SF[9]", "SF[10]", "SF[11]"}))
                  .reading.setup.pins,
              host.setup.pins);
}

TEST(Detection, AModuleMakesAFewFramesEnough) {
    for (const auto& [bus, module] :
         {std::pair(Bus::ws0010_spi, "ws0010"), std::pair(Bus::ssd1311_i2c, "ssd1311")})
        EXPECT_EQ(check_waveform(Host(bus).at(0, "Hi").waveform(), {.module = module}).reading.setup.bus,
                  bus);
}

TEST(Detection, InfersTheGlass) {
    const auto size_of = [](const Host& host) {
        return to_string(check_waveform(host.waveform()).screen.geometry);
    };
    EXPECT_EQ(size_of(ready_host().text("Hello")), "16x2");
    EXPECT_EQ(size_of(ready_host().text("Seventeen letters")), "20x2");
    EXPECT_EQ(size_of(ready_host().text("Hello").at(0x56, "corner")), "20x4");
    EXPECT_EQ(size_of(ready_host().text("Hello").at(0x10, "third").at(0x50, "fourth")), "16x4");
    EXPECT_EQ(size_of(ready_host().text("A row of twenty-four....")), "24x2");
    EXPECT_EQ(size_of(ready_host().text("A row that only forty columns can hold")), "40x2");
    EXPECT_EQ(size_of(ready_host().text("A message that is scrolled into view").command(0x18)), "16x2");
}

TEST(Detection, InfersTheController) {
    const auto module_of = [](Host host) {
        return check_waveform(host.text("Hello").waveform()).profile->id;
    };
    EXPECT_EQ(module_of(ready_host()), "hd44780");
    // To an HD44780 these are shifts, whose low bits it ignores.
    EXPECT_EQ(module_of(ready_host().command(0x17)), "hd44780");
    EXPECT_EQ(module_of(ready_host().command(0x1F)), "hd44780");
    EXPECT_EQ(module_of(ready_host().command(0x1F).command(0x80).command(0x40)), "ws0010");
    EXPECT_EQ(module_of(Host(Bus::m6800_8)
                            .wait(50ms)
                            .command(0x39)
                            .command(0x08)
                            .command(0x17)
                            .command(0x01)
                            .command(0x0C)),
              "ws0010");
    Host synchronised(Bus::m6800_4);
    for (const int nibble : {0, 0, 0, 0, 0, 2}) synchronised.nibble(nibble);
    EXPECT_EQ(module_of(synchronised.command(0x28).command(0x0C).command(0x01)), "ws0010");
    EXPECT_EQ(
        module_of(ready_host({Pin::rw}).command(0x01).gap(6ms).read(false, 0x80).wait(1ms).read(false, 0)),
        "ws0010");
    EXPECT_EQ(module_of(Host(Bus::m6800_8).init_ssd1311(true)), "ssd1311");
}

TEST(Detection, ASimulatorsClockDoesNotUseUpTheFirstStretch) {
    const Host host = ready_host().text("Hello, world!");
    Waveform waveform = host.waveform();
    waveform.header.channels.push_back({"clk", "", 6});
    std::vector<Edge> edges;
    for (std::size_t next = 0; next < waveform.edges.size();) {
        const Ticks tick = edges.empty() ? 0 : (edges.back().time / 80'001 + 1) * 80'001;
        const Ticks time = std::min(tick, waveform.edges[next].time);
        if (time == waveform.edges[next].time) ++next;
        edges.push_back({time, waveform.edges[next - 1].high | static_cast<Levels>(time / 80'001 % 2) << 6});
    }
    waveform.edges = edges;
    EXPECT_EQ(rows_of(check_waveform(waveform).screen)[0], "Hello, world!");
}

std::string refusal(const Waveform& waveform) {
    try {
        return text_report(check_waveform(waveform));
    } catch (const Error& error) {
        return std::string("refused: ") + error.what();
    }
}

TEST(Detection, DeclinesOtherTrafficAndSaysWhatItLooksLike) {
    WaveformBuilder uart({"D0", "D1"});
    for (const char c : std::string_view("The quick brown fox jumps over the lazy dog")) {
        for (int bit = 0; bit < 10; ++bit) uart.set(0, ((c << 1 | 0x200) >> bit & 1) != 0).wait(104167ns);
    }
    EXPECT_THAT(refusal(uart.waveform()), testing::ContainsRegex("refused.*UART.* 9600 "));

    Host sensor(Bus::pcf8574);
    for (std::uint8_t i = 0; i < 40; ++i)
        sensor.i2c_frame(0x23, {static_cast<std::uint8_t>(i % 2 == 0 ? 0x10 : 0x01)})
            .i2c_frame(0x23, {0x01, i}, true);
    EXPECT_THAT(refusal(sensor.waveform()), testing::ContainsRegex("refused.*0x23"));

    Host ssd1306(Bus::ssd1311_i2c);
    ssd1306.i2c_frame(0x3C, {0x00, 0xAE, 0xD5, 0x80, 0xA8, 0x3F, 0xD3, 0x00, 0x40, 0x8D, 0x14, 0x20, 0x00,
                             0xA1, 0xC8, 0xDA, 0x12, 0x81, 0xCF, 0xD9, 0xF1, 0xDB, 0x40, 0xA4, 0xA6, 0xAF});
    for (std::uint8_t page = 0xB0; page < 0xB4; ++page) {
        ssd1306.i2c_frame(0x3C, {0x00, page, 0x00, 0x10});
        ssd1306.i2c_frame(
            0x3C, {0x40, 0x7F, 0x08, 0x08, 0x7F, 0x00, 0x38, 0x54, 0x54, 0x18, 0x00, 0x41, 0x7F, 0x40, 0x00,
                   0x38, 0x44, 0x44, 0x38, 0x00, 0x3E, 0x51, 0x49, 0x45, 0x3E, 0x00, 0x26, 0x49, 0x49, 0x32});
    }
    EXPECT_THAT(refusal(ssd1306.waveform()), testing::ContainsRegex("refused.*0x3c"));
}

TEST(Detection, DeclinesNoiseAndCounters) {
    const auto property = [] {
        const int lines = pick(3, 12);
        const int kind = pick(0, 2);
        Strings names;
        for (int i = 0; i < lines; ++i) names.push_back(fmt::format("D{}", i));
        WaveformBuilder builder(names);
        for (int i = 0, count = pick(20, 400); i < count; ++i) {
            const auto levels = static_cast<Levels>(kind == 0 ? i : pick(0, 0xFFF));
            if (kind == 2)
                builder.set_levels((1U << lines) - 2, levels).wait(1us).set(0, true).wait(1us).set(0, false);
            builder.set_levels(kind == 2 ? 0 : (1U << lines) - 1, levels).wait(5us);
        }
        const std::string answer = refusal(builder.waveform());
        RC_LOG() << lines << " lines of kind " << kind << ": " << answer;
        RC_ASSERT(answer.starts_with("refused"));
    };
    EXPECT_TRUE(holds(property, 20));
}

}  // namespace
}  // namespace lcdscope
