#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

TEST(WakeUps, ACaptureThatMissedTheFirstAccusesNobody) {
    const auto after = [](Duration silence) {
        Host host(Bus::m6800_8);
        host.wait(silence).command(0x30).gap(150us).command(0x30).command(0x38);
        return check_host(host.command(0x0C).command(0x01).command(0x06).text("Hi"));
    };
    EXPECT_TRUE(finds(after(14ms), {}));
    EXPECT_EQ(after(16ms).findings.at(0).rule, "init.wait");
}

Host& finish_init(Host& host) {
    const bool four_lines = bus_info(host.setup.bus).data_lines == 4;
    return host.command(four_lines ? 0x28 : 0x38).command(0x0C).command(0x01).command(0x06).text("Hello");
}

Host woken(Duration first, Duration second, Bus bus = Bus::m6800_4) {
    Host host(bus, {Pin::rw});
    host.gap(50ms).nibble(3).gap(first).nibble(3).gap(second).nibble(3);
    return bus == Bus::m6800_4 ? host.nibble(2) : host;
}

Result check_woken(Host host, const CheckOptions& options = {}) {
    return check_host(finish_init(host), options);
}

TEST(InitWait, EachWaitIsMetAtItsFigureAndMissedOneNanosecondUnder) {
    for (const Bus bus : {Bus::m6800_4, Bus::m6800_8}) {
        EXPECT_TRUE(finds(check_woken(woken(4100us, 100us, bus)), {}));
        EXPECT_TRUE(finds(check_woken(woken(4100us - 1ns, 100us, bus)), {"init.wait"}));
        EXPECT_TRUE(finds(check_woken(woken(4100us, 100us - 1ns, bus)), {"init.wait"}));
    }
}

TEST(InitWait, MissingWaitsAreTheCauseOfTheBusyWritesAmongTheWakeUps) {
    EXPECT_TRUE(finds(check_woken(woken(10us, 10us)), {"init.wait", "init.wait"}));
}

TEST(InitWait, DoesNotApplyWithoutWakeUpsInTheDatasheetOrInTheCapture) {
    EXPECT_TRUE(finds(check_woken(woken(1ms, 100us), {.module = "s6a0069"}), {}));
    Host late(Bus::m6800_8);
    late.wait(1ms).nibble(3).gap(150us).nibble(3);
    EXPECT_TRUE(finds(check_woken(late), {}));
}

TEST(InitPowerOn, IsCheckedOnlyWhenPowerOnIsKnown) {
    const auto first_write_at = [](Duration time, const CheckOptions& options) {
        Host host(Bus::m6800_4);
        host.gap(time).nibble(3).gap(5ms).nibble(3).gap(150us).nibble(3).nibble(2);
        return check_woken(host, options);
    };
    struct Case {
        const char* module;
        const char* timing;
        Duration wait;
    };
    for (const Case c : std::vector<Case>{{"hd44780", "5v", 15ms},
                                          {"hd44780", "3v", 40ms},
                                          {"mop-al242a", "", 40ms},
                                          {"s6a0069", "5v", 30ms},
                                          {"ws0010", "", 500ms}}) {
        const CheckOptions options{.module = c.module, .timing = c.timing, .power_on = "0"};
        EXPECT_TRUE(finds(first_write_at(c.wait, options), {})) << c.module;
        EXPECT_TRUE(finds(first_write_at(c.wait - 1ns, options), {"init.power-on"})) << c.module;
    }
    EXPECT_TRUE(finds(first_write_at(1ms, {}), {}));
}

TEST(InitPowerOn, AVddPinGivesTheMoment) {
    const auto powered_for = [](Duration time) {
        Host host(Bus::m6800_8, {Pin::vdd});
        return check_woken(host.set(Pin::vdd, false).wait(100ms).set(Pin::vdd, true).wait(time));
    };
    EXPECT_TRUE(finds(powered_for(15ms), {}));
    EXPECT_TRUE(finds(powered_for(14ms), {"init.power-on"}));
}

TEST(InitSequence, NamesMissingAndMisplacedSteps) {
    EXPECT_TRUE(finds(check_host(woken(5ms, 1ms).command(0x28).command(0x0C).command(0x06).text("Hi")),
                      {"init.sequence"}));
    EXPECT_TRUE(finds(check_host(woken(5ms, 1ms).command(0x0C).command(0x01).command(0x06).text("Hi")),
                      {"init.sequence"}));
    EXPECT_TRUE(finds(check_woken(woken(5ms, 1ms).command(0x01)), {"init.sequence"}));
    Host bare(Bus::m6800_8);
    bare.wait(50ms).command(0x0C).text("Hi");
    EXPECT_TRUE(finds(check_host(bare, {.power_on = "0"}), {"init.sequence"}));
    EXPECT_TRUE(finds(check_host(bare), {}));
}

TEST(InitSequence, ALateFunctionSetTakesEffectWithAWarningButARepeatedInitialisationIsOrdinary) {
    const Result late =
        check_host(ready_host().at(0x40, "gone").command(0x20).at(0, "A"), {.ignore = {"state.row-offset"}});
    EXPECT_TRUE(finds(late, {"init.sequence"}));
    EXPECT_EQ(rows_of(late.screen), (Strings{"A", ""}));
    EXPECT_TRUE(finds(check_host(ready_host().text("A").command(0x28).text("B")), {}));
    EXPECT_TRUE(finds(check_host(ready_host().text("A").init().text("B")), {}));
}

TEST(EarlyPoll, TheFlagIsValidOnlyAfterTheThirdWakeUp) {
    const auto poll_after = [](int wake_ups) {
        Host host(Bus::m6800_8, {Pin::rw});
        host.wait(50ms);
        for (int sent = 0; sent <= 3; ++sent) {
            if (sent == wake_ups) host.read(false, 0x00).gap(sent == 0 ? 10us : 5ms);
            if (sent < 3) host.nibble(3).gap(5ms);
        }
        return check_woken(host);
    };
    for (const int wake_ups : {0, 1, 2})
        EXPECT_TRUE(finds(poll_after(wake_ups), {"busy.early-poll"})) << wake_ups;
    EXPECT_TRUE(finds(poll_after(3), {}));
}

Host starting_with(std::initializer_list<int> nibbles) {
    Host host(Bus::m6800_4);
    host.wait(50ms);
    for (const int nibble : nibbles) host.nibble(nibble);
    return host;
}

TEST(WarmRestart, ListsTheStatesThatTheInitialisationDoesNotRecoverFrom) {
    const Result result = check_woken(starting_with({2}), {.module = "ws0010"});
    ASSERT_TRUE(finds(result, {"init.warm-restart"}));
    EXPECT_THAT(result.findings[0].detail, testing::HasSubstr("between two bytes"));
    EXPECT_TRUE(finds(check_woken(starting_with({0, 0, 0, 0, 0, 2}), {.module = "ws0010"}), {}));
    EXPECT_TRUE(finds(check_woken(woken(5ms, 1ms)), {}));
}

TEST(WarmRestart, WakeUpsSentAsBytesMustWaitOutTheHomeThatTheyMake) {
    for (const auto& [gap, loses] : {std::pair<Duration, bool>{1520us, false}, {1520us - 1ns, true}}) {
        Host host(Bus::m6800_4);
        host.wait(50ms);
        for (const int code : {0x03, 0x03, 0x03}) host.nibble(0).nibble(code).gap(5ms);
        const Duration home = host.nibble(0).nibble(2).last_latch();
        host.command(0x28).command(0x0C);
        host.gap(home + gap - host.last_latch()).command(0x01).command(0x06).text("Hello");
        EXPECT_EQ(text_report(check_host(host)).find("still running when Clear Display") != std::string::npos,
                  loses);
    }
}

TEST(WarmRestart, TheSamsungSequenceNeedsNoWaitAfterItsFirstNibble) {
    Host host = starting_with({2});
    host.gap(4us);
    EXPECT_TRUE(finds(check_woken(host, {.module = "s6a0069"}), {"init.warm-restart"}));
    EXPECT_THAT(rules_of(check_woken(host, {.module = "hd44780"})), testing::Contains("busy.write"));
}

TEST(PartialStrobe, FloatingPinsAreNotedAndNeverFail) {
    for (const bool at_start : {true, false}) {
        Host host(Bus::m6800_4);
        if (!at_start) host.init().text("Before the reset").wait(5ms);
        for (const Pin pin : bus_info(Bus::m6800_4).required) host.set(pin, true);
        host.wait(60ms).set(Pin::rs, false).wait(4us).set(Pin::e, false).wait(2us).init().text("Hello");
        const Result result = check_host(host, {.strict = true});
        EXPECT_TRUE(finds(result, {}));
        EXPECT_EQ(result.findings.at(0).rule, "capture.partial-strobe");
        EXPECT_EQ(rows_of(result.screen)[0], "Hello");
    }
}

TEST(InitSequence, ALateFunctionSetAtTheVeryEndCounts) {
    EXPECT_TRUE(finds(check_host(ready_host().text("Hello").command(0x20)), {"init.sequence"}));
    EXPECT_TRUE(finds(check_host(ready_host().text("Hello").command(0x28)), {}));
}

TEST(WarmRestart, AnSsd1311IsBlamedOnlyIfResIsSeenToStayHigh) {
    const auto with = [](const std::vector<Pin>& extras) {
        return check_host(Host(Bus::m6800_4, extras).init_ssd1311(false).text("Hello"),
                          {.module = "ssd1311"});
    };
    EXPECT_TRUE(finds(with({}), {}));
    EXPECT_TRUE(finds(with({Pin::res}), {"init.warm-restart"}));
}

}  // namespace
}  // namespace lcdscope
