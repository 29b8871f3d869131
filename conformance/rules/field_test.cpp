// Faults that people report, each beside the mended firmware.

#include "conformance/testing/checked.hpp"
#include "decoder/simulate/analyzer.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;
using testing::Not;

Result unaided(const Host& host, const CheckOptions& options = {}) {
    return check_waveform(sample(host.waveform(), parse_samplerate("24M")), options);
}

Result unaided_and_unnamed(const Host& host) {
    std::minstd_rand random(5);
    return check_waveform(anonymous(sample(host.waveform(), parse_samplerate("24M")), random));
}

std::string first_fix(const Result& result) { return result.findings.empty() ? "" : result.findings[0].fix; }

/// Wake-ups and Function Set on four lines, with R/W captured.
Host woken_host() {
    Host host(Bus::m6800_4, {Pin::rw});
    host.wait(50ms).nibble(3).gap(5ms).nibble(3).gap(200us).nibble(3).gap(200us).nibble(2).gap(200us);
    host.command(0x28);
    return host;
}

TEST(Polls, AReadyThatNoChipCouldGiveEndsNoWait) {
    const auto after_clear = [](std::uint8_t answer, Duration wait) {
        Host host = ready_host({Pin::rw});
        host.text("Hello").command(0x01).gap(wait).read(false, answer).gap(10us).text("again");
        return unaided(host);
    };
    // Clear Display ends in the nibble 1, which pins that stay outputs read back twice.
    const Result driven = after_clear(0x11, 10us);
    EXPECT_TRUE(finds(driven, {"state.readback", "busy.write"}));
    EXPECT_THAT(first_fix(driven), HasSubstr("inputs"));
    EXPECT_THAT(text_report(driven), Not(HasSubstr("poll the busy flag")));
    EXPECT_TRUE(finds(after_clear(0x00, 1200us), {}));
}

TEST(Polls, ASimulationWithNoDisplayToAnswerProvesNothing) {
    Host host = ready_host({Pin::rw});
    host.text("Hello").command(0x01).gap(10us).read(false, 0x11).gap(10us).text("again");
    const Result result = check_waveform(host.waveform());
    EXPECT_EQ(result.verdict, Verdict::inconclusive);
    EXPECT_TRUE(finds(result, {"capture.unanswered"}));
    // With no read to end the wait, the trace does prove it too short.
    Host unpolled = ready_host({Pin::rw});
    unpolled.text("Hello").command(0x01).gap(20us).text("again");
    EXPECT_TRUE(finds(check_waveform(unpolled.waveform()), {"busy.write"}));
}

TEST(Polls, FirmwareThatHangsInItsFirstPollIsFound) {
    const auto polled = [](int polls) {
        Host host = woken_host();
        host.timing.after_byte = 10us;
        for (int i = 0; i < polls; ++i) host.read(false, 0x88);
        host.timing = {};
        if (polls < 10) host.gap(60us).read(false, 0x00).init().text("Hello, world");
        return unaided_and_unnamed(host);
    };
    const Result hung = polled(3000);
    EXPECT_TRUE(finds(hung, {"busy.stuck"}));
    EXPECT_EQ(hung.verdict, Verdict::fail);
    EXPECT_THAT(first_fix(hung), HasSubstr("lets go of DB7"));
    EXPECT_TRUE(finds(polled(1), {}));
}

TEST(Polls, WithRwTiedLowEachOneWritesFF) {
    Host host = woken_host();
    host.timing.after_byte = 10us;
    for (int i = 0; i < 3000; ++i) host.command(0xFF);
    for (const Result& result : {unaided(host), unaided_and_unnamed(host)}) {
        EXPECT_TRUE(finds(result, {"wiring.stuck"}));
        EXPECT_THAT(first_fix(result), HasSubstr("R/W"));
    }
    // Setting the cursor again and again is no poll.
    Host cursor = ready_host().text("Hello, world");
    for (int i = 0; i < 30; ++i) cursor.command(0xC3);
    EXPECT_TRUE(finds(unaided(cursor), {}));
}

TEST(Polls, PinsThatStayInputsWriteFF) {
    const auto after_read = [](std::uint8_t instruction) {
        Host host = ready_host({Pin::rw});
        host.text("Level").read(false, 0x05).command(instruction).text(std::string(8, '\xFF'));
        return unaided(host);
    };
    EXPECT_TRUE(finds(after_read(0xFF), {"wiring.stuck"}));
    EXPECT_THAT(first_fix(after_read(0xFF)), HasSubstr("outputs"));
    EXPECT_TRUE(finds(after_read(0xC0), {}));
}

Host unanswered_at(std::uint8_t address, bool stops) {
    Host host(Bus::pcf8574);
    host.setup.address = address;
    host.answers = false;
    host.heeds_nack = stops;
    if (!stops) return host.init().text("Hello, world");
    for (int i = 0; i < 20; ++i) host.wait(2ms).i2c_frame(address, {});
    return host;
}

TEST(NobodyAnswers, AnAddressShiftedEitherWayIsNamed) {
    EXPECT_THAT(first_fix(unaided(unanswered_at(0x13, true))), HasSubstr("0x4E for 0x27"));
    EXPECT_THAT(first_fix(unaided(unanswered_at(0x4E, true))), HasSubstr("give it 0x27"));
    EXPECT_THAT(first_fix(unaided(unanswered_at(0x7E, true))), HasSubstr("give it 0x3F"));
    EXPECT_TRUE(finds(unaided(ready_host({}, Bus::pcf8574).text("Hello, world")), {}));
}

TEST(NobodyAnswers, AnyOtherAddressNeedsADisplaysTraffic) {
    EXPECT_TRUE(finds(unaided(unanswered_at(0x57, false)), {"protocol.no-ack"}));
    EXPECT_THROW(unaided(unanswered_at(0x57, true)), Error);
}

TEST(OtherBoard, ReadsThatEchoAreAPcf8574s) {
    const auto read_back = [](std::uint8_t answer) {
        Host host = ready_host({}, Bus::mcp23008).text("Hello, world");
        for (int i = 0; i < 4; ++i) host.i2c_frame(0x20, {0x09}).i2c_frame(0x20, {answer}, true);
        return unaided(host);
    };
    const Result echoed = read_back(0x09);
    EXPECT_TRUE(finds(echoed, {"wiring.expander"}));
    EXPECT_EQ(echoed.reading.setup.bus, Bus::pcf8574);
    EXPECT_EQ(rows_of(echoed.screen_if_mended.value())[0], "Hello, world");
    EXPECT_TRUE(finds(read_back(0xA2), {}));
}

TEST(OtherBoard, IsNamedAtTheDisplaysOwnPins) {
    const Host host = ready_host({Pin::rw}).text("Boiler is hot").at(0x40, "Pump running");
    Waveform waveform = host.waveform();
    // A driver for the mjkdz board on a ywrobot one; its DB7 goes to the backlight.
    const std::array<std::pair<Pin, const char*>, 7> lands{{{Pin::rs, "DB6"},
                                                            {Pin::rw, "DB5"},
                                                            {Pin::e, "DB4"},
                                                            {Pin::d4, "RS"},
                                                            {Pin::d5, "RW"},
                                                            {Pin::d6, "E"},
                                                            {Pin::d7, "LED"}}};
    for (const auto& [pin, name] : lands) waveform.header.channels[host.setup.pins.bit(pin)].name = name;
    const Result result = check_waveform(with_channel(waveform, "DB7", false, {}));
    ASSERT_EQ(result.findings.at(0).rule, "wiring.expander") << text_report(result);
    EXPECT_EQ(result.verdict, Verdict::fail);
    EXPECT_THAT(std::vector(result.findings.begin() + 1, result.findings.end()),
                testing::Each(testing::Field(&Finding::follows, "wiring.expander")));
    EXPECT_THAT(result.findings[0].detail, testing::ContainsRegex("mjkdz.*ywrobot"));
    EXPECT_TRUE(finds(check_waveform(host.waveform()), {}));
}

TEST(Slips, WakeUpsAsWholeBytesLeaveTheirLastZeroOver) {
    Host host(Bus::pcf8574);
    host.wait(50ms);
    for (const std::uint8_t code : {0x30, 0x30, 0x30, 0x20}) host.command(code).wait(6ms);
    // A PCF8574's outputs change as SCL rises for the acknowledge. It falls, and rises once more for the
    // stop.
    const std::vector<Ticks> clocks = changes_of(host.waveform(), host.setup.pins.bit(Pin::scl));
    const Ticks surplus = clocks[clocks.size() - 3];
    for (const std::uint8_t code : {0x28, 0x08, 0x01, 0x06, 0x0C}) host.command(code).wait(3ms);
    host.at(0, "Tank is full").at(0x40, "Valve open");
    const Result result = check_waveform(host.waveform());
    ASSERT_TRUE(finds(result, {"protocol.nibble-sync"}));
    EXPECT_THAT(result.findings[0].message, HasSubstr("whole bytes"));
    EXPECT_EQ(result.findings[0].time, surplus);
    EXPECT_EQ(result.verdict, Verdict::fail);
    EXPECT_EQ(rows_of(result.screen_if_dropped.value()), (Strings{"Tank is full", "Valve open"}));
}

TEST(Slips, WakeUpsAsTheBytes33And32AreRight) {
    Host host(Bus::pcf8574);
    host.wait(50ms).nibble(3).wait(5ms).nibble(3).wait(5ms).command(0x32).wait(1ms);
    for (const std::uint8_t code : {0x28, 0x08, 0x01, 0x06, 0x0C}) host.command(code).wait(3ms);
    EXPECT_TRUE(finds(unaided(host.text("Tank is full")), {}));
}

TEST(Slips, FourBitModeOnEightWires) {
    const auto with = [](std::uint8_t function_set) {
        return unaided(ready_host({}, Bus::m6800_8).command(function_set).at(0, "Tank level 73 %"));
    };
    EXPECT_TRUE(finds(with(0x28), {"protocol.nibble-sync"}));
    EXPECT_THAT(first_fix(with(0x28)), HasSubstr("0x38"));
    EXPECT_TRUE(finds(with(0x38), {}));
}

Host host_with_lines(bool two) {
    Host host(Bus::m6800_8);
    host.wait(50ms).command(0x30).gap(5ms).command(0x30).gap(200us).command(0x30);
    for (const std::uint8_t code : {two ? 0x38 : 0x30, 0x08, 0x01, 0x06, 0x0C}) host.command(code);
    return host;
}

TEST(Glass, OneLineModeHasNoSecondRowAndNoEightyColumns) {
    const Result result = unaided(host_with_lines(false).text("Tank level").at(0x42, "Valve open"));
    EXPECT_TRUE(finds(result, {"state.row-offset"}));
    EXPECT_EQ(to_string(result.screen.geometry), "16x2");
    EXPECT_TRUE(finds(unaided(host_with_lines(true).text("Tank level").at(0x42, "Valve open")), {}));
    EXPECT_EQ(to_string(unaided(host_with_lines(false).text(std::string(60, 'x'))).screen.geometry), "40x1");
}

TEST(Glass, TheRightHalfOfASplitRowIsAt0x40) {
    EXPECT_TRUE(finds(unaided(host_with_lines(false).text("Tank level 73 %"), {.size = "16x1-split"}),
                      {"state.row-offset"}));
    EXPECT_TRUE(finds(unaided(host_with_lines(true).text("Tank level 73 %"), {.size = "16x1"}),
                      {"state.row-offset"}));
    EXPECT_TRUE(
        finds(unaided(host_with_lines(true).text("Tank lev").at(0x40, "el 73 %"), {.size = "16x1"}), {}));
}

TEST(Glass, A20x4InAddressOrderIsRightAndOfferedBeside40x2) {
    const Host host = ready_host()
                          .at(0, "First row of glass  Third row of glass  ")
                          .at(0x40, "Second row of glass Fourth row of glass ");
    const Strings rows{"First row of glass", "Second row of glass", "Third row of glass",
                       "Fourth row of glass"};
    EXPECT_TRUE(finds(unaided(host, {.size = "20x4"}), {}));
    EXPECT_EQ(rows_of(unaided(host).screen_on_other_glass.value()), rows);
    const Host wrapped = ready_host().text("A sentence that wrapped around a row");
    EXPECT_TRUE(finds(unaided(wrapped, {.size = "20x4"}), {"state.row-spill"}));
    EXPECT_FALSE(unaided(wrapped).screen_on_other_glass);
}

TEST(Glass, SpacesThatSpillWipeAnotherRow) {
    const auto padded_to = [](std::size_t width) {
        std::string row = "Soil is wet";
        row.resize(width, ' ');
        return unaided(ready_host().at(0x40, "Air 21.5 C").at(0x14, row), {.size = "20x4"});
    };
    EXPECT_TRUE(finds(padded_to(21), {"state.row-spill"}));
    EXPECT_TRUE(finds(padded_to(20), {}));
}

Host& define_glyph(Host& host, int number) {
    return host.command(0x40 + (8 * number)).text(std::string(8, '\x0E'));
}

TEST(Codes, AControlCodeShowsAGlyphThatWasNeverDefined) {
    EXPECT_TRUE(finds(unaided(ready_host().text("Tank level\r\n")), {"state.control-code"}));
    EXPECT_TRUE(finds(unaided(ready_host().text("Tank level\x03")), {"state.control-code"}));
    Host defined = ready_host();
    EXPECT_TRUE(finds(unaided(define_glyph(defined, 3).at(0, "Tank level\x03")), {}));
    // Off the glass it shows nothing.
    EXPECT_TRUE(finds(unaided(ready_host().text("Tank level 73 % \n"), {.size = "16x2"}), {}));
}

TEST(Codes, AGlyphMayHaveBeenDefinedBeforeTheCapture) {
    EXPECT_TRUE(
        finds(unaided(Host(Bus::m6800_4).wait(1ms).at(0, "Battery \x03").at(0x40, "Tank level")), {}));
    EXPECT_TRUE(finds(unaided(Host(Bus::m6800_4).wait(1ms).at(0, "Battery\r\n").at(0x40, "Tank level")),
                      {"state.control-code"}));
}

TEST(Codes, ACodePageIsToldFromTheRomsOwnCodes) {
    const auto fix_for = [](const std::string& text) { return first_fix(unaided(ready_host().text(text))); };
    EXPECT_EQ(fix_for("Boiler 64\xB0"
                      "C"),
              "send 0xDF for '°'");
    EXPECT_EQ(fix_for("Boiler 64\xF8"
                      "C"),
              "send 0xDF for '°'");
    EXPECT_EQ(fix_for("W\xE4rme ist an"), "send 0xE1 for 'ä'");
    for (const char* own : {"Boiler 64\xDF"
                            "C",
                            "W\xE1rme ist an", "Pulse 12\xE4s", "Menu \xB7\xB0\xDC"})
        EXPECT_EQ(fix_for(own), "");
}

TEST(Codes, AGlyphsCodeNeedsAnAddressFirst) {
    Host faulty = ready_host().text("Battery ");
    EXPECT_TRUE(finds(unaided(define_glyph(faulty, 0).data(0).at(0x40, "is full")), {"state.cgram-text"}));
    Host mended = ready_host().text("Battery ");
    EXPECT_TRUE(finds(unaided(define_glyph(mended, 0).command(0x88).data(0).at(0x40, "is full")), {}));
}

TEST(Undefined, ALineCountsOnlyAtALatch) {
    const Host host = ready_host().text("Hello, world");
    const Levels e = host.setup.pins.mask(Pin::e);
    const auto undefined_while = [&](bool strobed) {
        Waveform waveform = host.waveform();
        Edge& edge = *std::find_if(waveform.edges.rbegin(), waveform.edges.rend(),
                                   [&](const Edge& each) { return ((each.high & e) != 0) == strobed; });
        edge.undefined = host.setup.pins.mask(Pin::d7);
        return rules_of(check_waveform(waveform));
    };
    EXPECT_THAT(undefined_while(true), testing::Contains("protocol.undefined-level"));
    EXPECT_THAT(undefined_while(false), testing::IsEmpty());
}

TEST(Fixes, AHoldTimeGetsOneThatCanBeActedOn) {
    Host i2c(Bus::ssd1311_i2c, {}, {.data_delay = 50ns});
    EXPECT_THAT(first_fix(check_host(i2c.init_ssd1311(false).text("Hello"), {.module = "ssd1311"})),
                HasSubstr("SDA hold"));
    Host port(Bus::m6800_4, {}, {.data_hold = 20ns});
    EXPECT_THAT(text_report(unaided(port.init().text("Hello, world"))), HasSubstr("NOP"));
}

}  // namespace
}  // namespace lcdscope
