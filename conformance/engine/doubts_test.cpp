// Each doubt about the capture or the set-up, beside a twin in which there is none, or a real fault.

#include <gmock/gmock.h>

#include "conformance/testing/checked.hpp"
#include "decoder/simulate/analyzer.hpp"

namespace lcdscope {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;

Waveform at_24m(const Host& host) { return sample(host.waveform(), parse_samplerate("24M")); }

Host greeting(Bus bus = Bus::m6800_4, const std::vector<Pin>& extras = {}) {
    Host host = ready_host(extras, bus);
    host.text("Boiler is hot").at(0x40, "Pump running");
    return host;
}

const Strings greeting_rows{"Boiler is hot", "Pump running"};

/// One sample of the other level, 20 µs after the `back`th last edge of the line.
Waveform spiked(const Waveform& waveform, int channel, std::size_t back) {
    const std::vector<Ticks> changes = changes_of(waveform, channel);
    const Ticks time = changes[changes.size() - back] + waveform.header.timebase.ticks(20us);
    return toggled(waveform, channel, {time, time + 1});
}

TEST(Glitch, ASpikeOnEThatWouldChangeTheScreenIsInconclusiveAndBothAreShown) {
    const Host host = greeting();
    const Result result = check_waveform(spiked(at_24m(host), host.setup.pins.bit(Pin::e), 17));
    EXPECT_TRUE(finds(result, {"capture.glitch"}));
    EXPECT_EQ(result.verdict, Verdict::inconclusive);
    EXPECT_EQ(rows_of(result.screen), greeting_rows);
    ASSERT_TRUE(result.screen_if_spikes_seen);
    EXPECT_NE(rows_of(*result.screen_if_spikes_seen), greeting_rows);
    EXPECT_THAT(result.findings[0].message, HasSubstr("1 spike on E"));
}

TEST(Glitch, OneThatALaterInitialisationUndoesPasses) {
    Host host = greeting();
    const std::size_t before = changes_of(host.waveform(), host.setup.pins.bit(Pin::e)).size();
    host.init().text("Again");
    const std::size_t all = changes_of(host.waveform(), host.setup.pins.bit(Pin::e)).size();
    const Result result =
        check_waveform(spiked(at_24m(host), host.setup.pins.bit(Pin::e), all - before + 17));
    EXPECT_TRUE(finds(result, {"capture.glitch"}));
    EXPECT_EQ(result.verdict, Verdict::pass);
}

TEST(Glitch, AReadOfTheAddressSettlesIt) {
    const auto report = [](std::uint8_t answer) {
        Host host = greeting(Bus::m6800_8, {Pin::rw});
        host.read(false, answer);
        Waveform waveform = at_24m(host);
        // While RS and the data are still held, so that they would write two characters again.
        const std::vector<Ticks> edges = changes_of(waveform, host.setup.pins.bit(Pin::e));
        const Ticks time = edges.rbegin()[6] + 6;
        const Ticks next = edges.rbegin()[4] + 6;
        return text_report(
            check_waveform(toggled(waveform, host.setup.pins.bit(Pin::e), {time, time + 1, next, next + 1})));
    };
    EXPECT_THAT(report(0x40 + 12), AllOf(HasSubstr("did not see them"), HasSubstr("\nPASS")));
    EXPECT_THAT(report(0x40 + 14), AllOf(HasSubstr("that it saw them"), HasSubstr("\nINCONCLUSIVE")));
}

TEST(Glitch, OnI2cTheResultStands) {
    const Host host = greeting(Bus::pcf8574);
    std::minstd_rand random;
    const Result result =
        check_waveform(with_crosstalk(at_24m(host), host.setup.pins.bit(Pin::scl), 10, random));
    EXPECT_TRUE(finds(result, {"capture.glitch"}));
    EXPECT_EQ(result.verdict, Verdict::pass);
    EXPECT_EQ(rows_of(result.screen), greeting_rows);
}

TEST(Glitch, ItDoesNotExcuseAMissingWait) {
    Host host = ready_host();
    host.command(0x01).gap(100us).text("Boiler is hot");
    EXPECT_EQ(check_waveform(spiked(at_24m(host), host.setup.pins.bit(Pin::e), 9)).verdict, Verdict::fail);
}

TEST(Glitch, AClockThatBouncesDoesNotExcuseRsChangingWithE) {
    const auto with_bouncing_clock = [](bool hasty) {
        Host host(Bus::mcp23008);
        host.hasty = hasty;
        Waveform waveform = at_24m(host.init().text("Boiler is hot"));
        const int scl = host.setup.pins.bit(Pin::scl);
        std::vector<Ticks> bounces;
        for (const Ticks edge : changes_of(waveform, scl))
            bounces.insert(bounces.end(), {edge + 1, edge + 2});
        return check_waveform(toggled(std::move(waveform), scl, bounces));
    };
    EXPECT_TRUE(finds(with_bouncing_clock(true), {"timing.address-setup", "capture.glitch"}));
    EXPECT_TRUE(finds(with_bouncing_clock(false), {"capture.glitch"}));
}

TEST(Glitch, StrobesThatAreAllShortAndAPulseInAnExactTraceAreReal) {
    Host hasty(Bus::m6800_4, {}, {.pulse = 84ns});
    hasty.init().text("Boiler is hot");
    EXPECT_TRUE(finds(check_waveform(at_24m(hasty)), {"timing.pulse-width"}));
    Host host = ready_host();
    host.text("Boiler").wait(20us).set(Pin::e, true).wait(40ns).set(Pin::e, false).text(" is hot");
    const Result exact = check_waveform(host.waveform());
    EXPECT_EQ(exact.verdict, Verdict::fail);
    EXPECT_THAT(rules_of(exact), Not(Contains("capture.glitch")));
    EXPECT_THAT(rules_of(check_waveform(host.waveform(), {.glitch = "50ns"})), Contains("capture.glitch"));
}

TEST(Glitch, TheFlagSwitchesTheFilterOff) {
    const Host host = greeting();
    EXPECT_EQ(
        check_waveform(spiked(at_24m(host), host.setup.pins.bit(Pin::e), 17), {.glitch = "off"}).verdict,
        Verdict::fail);
    EXPECT_THROW(Plan({.glitch = "3"}), Error);
}

TEST(MissingPin, IsNamedAndTheTextThatItCarriesStaysUnknown) {
    const Host host = greeting();
    const Result result = check_waveform(without_channels(at_24m(host), host.setup.pins.mask(Pin::d5)));
    EXPECT_TRUE(finds(result, {"capture.missing-pin"}));
    EXPECT_THAT(result.findings[0].message, HasSubstr("DB5"));
    EXPECT_EQ(result.verdict, Verdict::inconclusive);
    EXPECT_FALSE(result.screen.at(0, 0).code);
}

TEST(MissingPin, WithoutTheTwoLowLinesTheWaitAfterClearIsStillJudged) {
    const auto verdict = [](Duration wait) {
        Host host = ready_host({}, Bus::m6800_8);
        host.command(0x01).gap(wait).text("Boiler is hot").at(0x40, "Pump running");
        return check_waveform(without_channels(at_24m(host),
                                               host.setup.pins.mask(Pin::d0) | host.setup.pins.mask(Pin::d1)))
            .verdict;
    };
    EXPECT_EQ(verdict(2200us), Verdict::inconclusive);
    EXPECT_EQ(verdict(1400us), Verdict::fail);
}

TEST(MissingPin, AnIdleChannelStandsInForDb7OnlyIfNoAddressCanHaveBeenSet) {
    const auto without_db7 = [](const Host& host) {
        std::minstd_rand random;
        return check_waveform(
            anonymous(without_channels(at_24m(host), host.setup.pins.mask(Pin::d7)), random));
    };
    Host host = ready_host({}, Bus::m6800_8);
    EXPECT_FALSE(testing::Value(rules_of(without_db7(host.text("Boiler is hot, 64 C"))),
                                Contains(HasSubstr("capture.missing-pin"))));
    const Result result = without_db7(host.at(0x40, "Pump running"));
    EXPECT_THAT(rules_of(result), Contains(HasSubstr("capture.missing-pin")));
    EXPECT_EQ(result.verdict, Verdict::inconclusive);
}

TEST(MissingPin, FourProbesOnAnEightBitBusAreNoSlip) {
    const Host host = greeting(Bus::m6800_8);
    const Result result =
        check_waveform(without_channels(at_24m(host), Levels{0xF} << host.setup.pins.bit(Pin::d0)));
    EXPECT_EQ(rules_of(result).at(0), "capture.missing-pin");
    EXPECT_EQ(result.verdict, Verdict::inconclusive);
}

TEST(LostStrobes, NeitherPassNorFailWhateverTheFlags) {
    const Waveform waveform = sample(greeting().waveform(), parse_samplerate("700k"));
    EXPECT_EQ(check_waveform(waveform).verdict, Verdict::inconclusive);
    EXPECT_EQ(check_waveform(waveform, {.strict = true}).verdict, Verdict::inconclusive);
    const Result hidden = check_waveform(waveform, {.ignore = {"capture"}, .strict = true});
    EXPECT_EQ(hidden.verdict, Verdict::inconclusive);
    EXPECT_THAT(text_report(hidden), HasSubstr("capture.undersampled is ignored"));
}

TEST(Inverted, AllLinesPassAndOneAloneLeavesItOpenUntilTheFlagSettlesIt) {
    const Host host = greeting();
    const Result all = check_waveform(inverted(at_24m(host), host.setup.pins.mask()));
    EXPECT_TRUE(finds(all, {"capture.inverted"}));
    EXPECT_EQ(all.verdict, Verdict::pass);
    for (const Pin pin : {Pin::e, Pin::rs}) {
        const Waveform one = inverted(at_24m(host), host.setup.pins.mask(pin));
        const Result open = check_waveform(one);
        EXPECT_EQ(rows_of(open.screen), greeting_rows);
        EXPECT_EQ(open.verdict, Verdict::inconclusive);
        EXPECT_EQ(open.profile->id, "hd44780");
        EXPECT_TRUE(finds(check_waveform(one, {.invert = std::string(pin_name(pin))}), {}));
    }
    EXPECT_EQ(
        check_waveform(inverted(at_24m(host), host.setup.pins.mask(Pin::e)), {.invert = "none"}).verdict,
        Verdict::fail);
}

TEST(Inverted, OneDataLineAloneIsFoundToo) {
    const Host host = greeting();
    const Result result = check_waveform(inverted(at_24m(host), host.setup.pins.mask(Pin::d5)));
    EXPECT_TRUE(finds(result, {"capture.inverted"}));
    EXPECT_EQ(result.verdict, Verdict::inconclusive);
    EXPECT_EQ(rows_of(result.screen), greeting_rows);
}

TEST(OtherDisplay, IsMentionedWithTheFlagThatPicksIt) {
    Host host = greeting(Bus::pcf8574);
    EXPECT_THAT(text_report(check_waveform(host.waveform())), Not(HasSubstr("capture.other-display")));
    host.setup.address = 0x26;
    host.init().text("Second");
    EXPECT_THAT(text_report(check_waveform(host.waveform())), HasSubstr("--address 0x26 picks it"));
    EXPECT_EQ(rows_of(check_waveform(host.waveform(), {.address = "26"}).screen)[0], "Second");
}

TEST(Chatter, IsANoteBeforeAnInitialisationAndAFaultAfterIt) {
    const Host host = greeting();
    const auto chattering = [&](Duration from) {
        std::minstd_rand random;
        const Waveform waveform = at_24m(host);
        return check_waveform(with_chatter(waveform, host.setup.pins.mask(),
                                           waveform.header.timebase.ticks(from), 100, 20, random),
                              {.glitch = "off"});
    };
    const Result before = chattering(5ms);
    EXPECT_TRUE(finds(before, {}));
    EXPECT_THAT(text_report(before), HasSubstr("before an initialisation"));
    EXPECT_TRUE(
        std::ranges::none_of(before.margins, [](const Margin& m) { return m.outcome == Outcome::violated; }));
    EXPECT_EQ(chattering(58ms).verdict, Verdict::fail);
}

TEST(Chatter, ADriversOwnFaultIsNotExcusedByALaterInitialisation) {
    Host host = ready_host();
    host.command(0x01).gap(100us).text("Hi").init().text("Again");
    EXPECT_TRUE(finds(check_waveform(host.waveform()), {"busy.write"}));
}

TEST(Chatter, AFrameIsCutByAResetOnlyIfAnInitialisationFollows) {
    Host host = greeting(Bus::pcf8574);
    host.i2c_frame(0x27, {}, false, 3);
    EXPECT_TRUE(finds(check_waveform(Host(host).init().text("Again").waveform()), {}));
    EXPECT_TRUE(finds(check_waveform(Host(host).wait(50ms).text("Again").waveform()), {"protocol.framing"}));
}

TEST(Chatter, AnOpeningFrameThatIsBrokenIsExcusedOnlyByAStartUp) {
    const auto verdict = [](bool starts_up) {
        Host host(Bus::ssd1311_i2c);
        host.wait(2ms).i2c_frame(0x3C, {0x80}, false, 3).wait(50ms);
        if (starts_up) host.init_ssd1311(false);
        return check_host(host.at(0, "Boiler is hot"), {.module = "ssd1311"}).verdict;
    };
    EXPECT_EQ(verdict(true), Verdict::pass);
    EXPECT_EQ(verdict(false), Verdict::fail);
}

TEST(ControlPins, AChannelNamedResetIsTheDisplaysOnlyIfTheChipHasOne) {
    Host host = greeting(Bus::m6800_8, {Pin::res});
    host.wait(1ms).set(Pin::res, false).wait(1ms).set(Pin::res, true).init().text("Again");
    EXPECT_FALSE(check_waveform(host.waveform()).reading.setup.pins.has(Pin::res));
    EXPECT_TRUE(check_waveform(host.waveform(), {.pins = "res=RES"}).reading.setup.pins.has(Pin::res));
    EXPECT_TRUE(check_waveform(host.waveform(), {.module = "ssd1311"}).reading.setup.pins.has(Pin::res));
}

TEST(OtherTraffic, MayGoOnForLongerThanIsHeldBack) {
    const Waveform display = at_24m(greeting());
    Waveform quiet = cut_at(display, 0);
    std::vector<Ticks> times;
    std::minstd_rand random;
    while (times.size() < 1'200'000)
        times.push_back(quiet.end += 200 * (1 + static_cast<Ticks>(random() % 5)));
    const Result result = check_waveform(with_channel(followed_by(quiet, display), "TX", true, times));
    EXPECT_TRUE(finds(result, {}));
    EXPECT_EQ(rows_of(result.screen), greeting_rows);
}

TEST(NoDisplay, ATimersStrobeIsNoWakeUp) {
    const auto hangs_after = [](int threes) {
        Host host(Bus::m6800_4, {Pin::rw});
        host.wait(50ms);
        for (int i = 0; i < threes; ++i) host.nibble(3).wait(5ms);
        host.nibble(2).command(0x28);
        for (int i = 0; i < 400; ++i) host.read(false, 0xFF);
        std::minstd_rand random;
        return check_waveform(anonymous(host.waveform(), random));
    };
    EXPECT_EQ(hangs_after(3).verdict, Verdict::fail);
    EXPECT_THROW(hangs_after(60), Error);
}

TEST(Guess, AFailureOnTheAssumedModuleListsThoseThatPass) {
    // The MOP-AL242A asks for a pulse of 140 ns, and the HD44780U for one of 230.
    Host host(Bus::m6800_4, {}, {.pulse = 180ns});
    host.init().text("Boiler is hot");
    const Result result = check_waveform(host.waveform());
    EXPECT_EQ(result.verdict, Verdict::fail);
    EXPECT_THAT(result.assumed.at(0), HasSubstr("module hd44780"));
    EXPECT_THAT(result.would_pass, Contains("mop-al242a"));
    EXPECT_THAT(result.would_pass, Not(Contains("s6a0069")));
    EXPECT_TRUE(check_waveform(host.waveform(), {.module = "hd44780"}).would_pass.empty());
}

TEST(Guess, AModuleWhoseLimitMerelyWarnsIsNotOffered) {
    Host host = ready_host();
    const Result result = check_waveform(host.command(0x01).gap(100us).text("Boiler is hot").waveform());
    EXPECT_EQ(result.verdict, Verdict::fail);
    EXPECT_THAT(result.would_pass, testing::IsEmpty());
}

TEST(Causes, TwoIndependentFaultsStayTwoFindings) {
    Host host = ready_host();
    host.text("Boiler").nibble(4, true).at(0x40, "Pump running").init();
    host.timing.after_byte = 13us;
    host.text("Again");
    EXPECT_TRUE(finds(check_waveform(host.waveform()), {"protocol.nibble-sync", "busy.write"}));
}

}  // namespace
}  // namespace lcdscope
