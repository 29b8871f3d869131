// A fault beside something far away, one case at a time. laws_test.cpp has them in their thousands.

#include <nlohmann/json.hpp>

#include "conformance/report/json.hpp"
#include "conformance/testing/checked.hpp"
#include "decoder/simulate/analyzer.hpp"

namespace lcdscope {
namespace {

const Finding& finding_of(const Result& result, std::string_view rule) {
    const auto found = std::ranges::find(result.findings, rule, &Finding::rule);
    if (found == result.findings.end()) throw Error(std::string(rule) + " is not in\n" + text_report(result));
    return *found;
}

Result with_broken_frames(bool before_start_up, bool in_mid_text) {
    Host host(Bus::ssd1311_spi);
    if (before_start_up) host.wait(1ms).spi_frame("11111010101").wait(3s);
    host.init_ssd1311(false).text("Boiler");
    if (in_mid_text) host.spi_frame("11111010101");
    return check_waveform(host.text(" is hot").waveform());
}

TEST(Distance, AFrameThatIsSetAsideTakesNoOtherWithIt) {
    const Result both = with_broken_frames(true, true);
    EXPECT_EQ(both.verdict, Verdict::fail);
    EXPECT_EQ(finding_of(both, "protocol.framing").count, 1U);
    const Result mended = with_broken_frames(true, false);
    EXPECT_EQ(mended.verdict, Verdict::pass);
    EXPECT_THAT(finding_of(mended, "capture.partial-strobe").detail, testing::HasSubstr("1 broken frame"));
}

TEST(Distance, ASpikeSaysNothingOfWhatCameBeforeItAndTheJsonHasItsSpan) {
    Host host(Bus::m6800_4, {},
              {.address_setup = 10us,
               .pulse = 20us,
               .data_setup = 25us,
               .between_nibbles = 60us,
               .after_byte = 200us});
    host.init().text("Starting up").command(0x01).gap(200us).text("Boiler is hot").wait(6s);
    const Waveform clean = sample(host.waveform(), parse_samplerate("250k"));
    const Ticks spike = clean.header.timebase.ticks(5s);
    const Result result = check_waveform(toggled(clean, host.setup.pins.bit(Pin::e), {spike, spike + 1}));
    EXPECT_EQ(result.verdict, Verdict::fail);
    EXPECT_THAT(text_report(result), testing::HasSubstr("holds:  from 5.000000 s to the end"));

    const nlohmann::json findings = nlohmann::json::parse(result_json(result))["findings"];
    EXPECT_EQ(findings[0]["rule"], "busy.write");
    EXPECT_GT(findings[0]["last_time"], findings[0]["time"]);
    EXPECT_FALSE(findings[0].contains("spans"));
    ASSERT_EQ(findings[1]["rule"], "capture.glitch");
    EXPECT_DOUBLE_EQ(findings[1]["spans"][0]["from"], 5);
    EXPECT_DOUBLE_EQ(findings[1]["spans"][0]["to"], result.header.timebase.seconds(result.end));
}

TEST(Distance, TheLastStrobeBeforeARestartIsNotJudgedAndANoteSaysSo) {
    const auto with_a_short_strobe_and = [](std::string_view more_text) {
        Host host = ready_host().text("Boiler is hot");
        host.timing.pulse = 100ns;
        host.nibble(4, true).timing = {};
        if (!more_text.empty()) host.nibble(1, true).text(more_text);
        return check_waveform(host.init().text("Boiler is hot").waveform());
    };
    const Result last = with_a_short_strobe_and("");
    EXPECT_EQ(last.verdict, Verdict::pass);
    EXPECT_THAT(text_report(last), testing::ContainsRegex("note capture.partial-strobe.*not judged"));
    EXPECT_TRUE(finds(with_a_short_strobe_and("nd rising"), {"timing.pulse-width"}));
}

TEST(Distance, ChatterThatSpellsAnotherFamilysInstructionsDoesNotChooseTheChip) {
    Host host = ready_host({}, Bus::m6800_8).text("Boiler is hot").at(0x40, "Pump running").wait(2s);
    host.timing = {.address_setup = -200ns, .after_byte = 5us};
    host.data(0xFF).command(0x2A).command(0x79).data(0xFF).timing = {};
    const Result result = check_waveform(host.wait(2s).init().text("Boiler is hot").waveform());
    EXPECT_EQ(result.profile->id, "hd44780");
    EXPECT_TRUE(finds(result, {}));
}

TEST(Distance, TextBeforeTheInitialisationIsTheDriversAndHalfAByteIsNot) {
    const auto opening_with = [](int nibbles) {
        Host host(Bus::m6800_4);
        host.wait(2ms);
        for (int i = 0; i < nibbles; ++i) host.nibble(4, true);
        return check_waveform(host.init().text("Boiler is hot").waveform(), {.power_on = "0"});
    };
    for (const int nibbles : {2, 4})
        EXPECT_THAT(rules_of(opening_with(nibbles)), testing::Contains("init.power-on"));
    EXPECT_TRUE(finds(opening_with(1), {}));
}

TEST(Distance, ARestartDoesNotExcuseAHang) {
    Host host = ready_host({Pin::rw}).text("Boiler is hot");
    for (int i = 0; i < 3000; ++i) host.read(false, 0x8D);
    host.wait(2s).init().text("Boiler is hot");
    EXPECT_TRUE(finds(check_waveform(sample(host.waveform(), parse_samplerate("24M"))), {"busy.stuck"}));
}

TEST(Distance, AResetIsNoFaultWhereALineHasToBeGuessed) {
    Host host = ready_host({Pin::rw}, Bus::m6800_8).text("Earlier run");
    host.set(Pin::e, true).wait(1us).set(Pin::rw, true).wait(60ms).set(Pin::e, false);
    host.set(Pin::rw, false).init().text("Boiler is hot").at(0x40, "Pump running");
    const Result result = check_waveform(without_channels(host.waveform(), host.setup.pins.mask(Pin::d7)));
    EXPECT_TRUE(finds(result, {"capture.missing-pin"}));
}

}  // namespace
}  // namespace lcdscope
