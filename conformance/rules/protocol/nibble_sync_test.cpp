#include "conformance/testing/checked.hpp"
#include "conformance/testing/property.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;

TEST(NibbleSync, AGlitchIsPlacedAndTheTextRecovered) {
    Host host = ready_host();
    host.text("Speed ").nibble(0, true);
    const Duration glitch = host.last_latch();
    const Result result = check_host(host.text("1200 rpm").at(0x40, "Motor on"));
    ASSERT_TRUE(finds(result, {"protocol.nibble-sync"}));
    EXPECT_EQ(result.findings[0].time, glitch.count());
    EXPECT_THAT(result.findings[0].detail, HasSubstr(R"("Speed 1200 rpm", "Motor on")"));
}

TEST(NibbleSync, AGlitchBetweenTheHalvesOfAByte) {
    Host host = ready_host();
    host.text("Door ").nibble(6, true).gap(4us).nibble(0, true).gap(4us).nibble(0xF, true).text("pen again");
    const Result result = check_host(host);
    ASSERT_TRUE(finds(result, {"protocol.nibble-sync"}));
    EXPECT_THAT(result.findings[0].detail, HasSubstr("\"Door open again\""));
}

TEST(NibbleSync, AMissingStrobeLeavesAHoleInTheText) {
    Host host = ready_host();
    const Result result = check_host(host.text("Water ").nibble(6, true).text("evel is high"));
    ASSERT_TRUE(finds(result, {"protocol.nibble-sync"}));
    EXPECT_THAT(result.findings[0].detail, HasSubstr("evel is high"));
}

TEST(NibbleSync, ASurplusOrMissingNibbleInTheInitialisation) {
    for (const std::vector<int>& tail : std::vector<std::vector<int>>{{2, 2}, {}, {2, 3}}) {
        Host host(Bus::m6800_4);
        host.wait(50ms).nibble(3).gap(5ms).nibble(3).gap(1ms).nibble(3);
        for (const int nibble : tail) host.nibble(nibble);
        const Result result =
            check_host(host.command(0x28).command(0x0C).command(0x01).command(0x06).text("Hello"));
        EXPECT_EQ(result.findings.at(0).rule, "protocol.nibble-sync") << text_report(result);
        EXPECT_EQ(result.verdict, Verdict::fail);
    }
}

TEST(NibbleSync, AFlagReadWithOneStrobe) {
    Host host = ready_host({Pin::rw});
    EXPECT_TRUE(finds(check_host(Host(host).strobe(false, 0, true).text("Hello")), {"protocol.nibble-sync"}));
    EXPECT_TRUE(finds(check_host(host.read(false, 0).text("Hello")), {}));
}

TEST(NibbleSync, AHalfByteLeftWaitingButNotOneThatTheCaptureCutOff) {
    Host host = ready_host();
    host.text("Hello").nibble(2, true);
    EXPECT_TRUE(finds(check_host(host), {}));
    EXPECT_TRUE(finds(check_host(host.wait(50ms)), {"protocol.nibble-sync"}));
}

TEST(NibbleSync, ARestartInTheMiddleOfAByteIsNoFaultIfTheInitialisationRecovers) {
    for (const bool rs : {true, false}) {
        for (int half = 0; half < 16; ++half) {
            const Result result =
                check_host(ready_host().text("Old text").nibble(half, rs).init().text("New"));
            EXPECT_TRUE(finds(result, {})) << half;
            EXPECT_EQ(rows_of(result.screen)[0], "New");
        }
    }
}

TEST(NibbleSync, ANibbleLostInTheLastCharacters) {
    for (const Bus bus : {Bus::m6800_4, Bus::pcf8574}) {
        const Result result =
            check_host(ready_host({}, bus).text("Temp 2").nibble(3, true).text(".5 C").wait(3ms));
        EXPECT_TRUE(finds(result, {"protocol.nibble-sync"}));
    }
}

TEST(NibbleSync, ACaptureMayBeginWithTheHalfThatARestartTore) {
    EXPECT_TRUE(finds(check_host(Host(Bus::m6800_4).nibble(7, true).init().text("New")), {}));
}

TEST(NibbleSync, AnInitialisationMayPassThrough8BitMode) {
    Host host = ready_host({Pin::rw});
    for (int i = 0; i < 20; ++i) host.text("a").read(false, i + 1);
    for (const int nibble : {3, 8, 2}) host.wait(5ms).nibble(nibble);
    host.command(0x28);
    for (const char letter : std::string_view("Hello, world")) host.data(letter).command(0x0C);
    const Result result = check_host(host, {.module = "ws0010"});
    EXPECT_EQ(result.verdict, Verdict::pass) << text_report(result);
}

TEST(NibbleSync, FiveZerosResynchroniseAWs0010FromEitherHalf) {
    for (const bool torn : {true, false}) {
        Host host = ready_host();
        host.text("Old text");
        if (torn) host.nibble(4, true);
        for (const int nibble : {0, 0, 0, 0, 0, 2}) host.wait(1ms).nibble(nibble);
        const Result result = check_host(
            host.command(0x28).command(0x0C).command(0x01).command(0x06).text("New"), {.module = "ws0010"});
        EXPECT_TRUE(finds(result, {}));
        EXPECT_EQ(rows_of(result.screen)[0], "New");
    }
}

TEST(NibbleSync, InterruptsAndOddTextNeverRaiseIt) {
    const auto property = [] {
        Host host = ready_host();
        const int kind = pick(0, 3);
        const int jitter = pick(0, 2) * 40;
        for (int i = pick(5, 120); i > 0; --i) {
            if (i % 16 == 0) host.command(pick(0, 1) == 0 ? 0x80 : 0xC0);
            const int code = kind == 0   ? pick(0, 255)
                             : kind == 1 ? pick(0xA1, 0xDF)
                             : kind == 2 ? pick('0', '9')
                                         : pick(' ', '~');
            host.nibble(code >> 4, true)
                .gap(4us * (1 + pick(0, jitter)) + 3ms * (pick(0, 15) / 15))
                .nibble(code & 0xF, true);
        }
        const Result result = check_host(host.wait(50ms));
        RC_LOG() << text_report(result);
        RC_ASSERT(result.verdict == Verdict::pass);
        for (const Finding& f : result.findings) RC_ASSERT(!f.rule.starts_with("wiring"));
    };
    EXPECT_TRUE(holds(property, 150));
}

TEST(StartPhase, ALongRunOfPollsWithAnyRhythmLeavesItOpen) {
    for (const bool low_half_first : {true, false}) {
        Host host(Bus::m6800_4, {Pin::rw}, {.between_nibbles = 12us});
        if (low_half_first) host.strobe(false, 0, true);
        for (int i = 0; i < 400; ++i) host.gap(4us).read(false, 0x80);
        const Result result =
            check_host(host.read(false, 0).wait(1ms).at(0x40, "Ready"), {.ignore = {"busy.stuck"}});
        EXPECT_TRUE(finds(result, {}));
        EXPECT_THAT(rows_of(result.screen)[1], testing::StartsWith("Ready"));
    }
}

TEST(StartPhase, ACaptureMayBeginAtEitherHalf) {
    for (const bool low_half_first : {true, false}) {
        Host host(Bus::m6800_4);
        if (low_half_first) host.nibble(5, true);
        const Result result = check_host(host.text("xt before").at(0x40, "Second row"));
        EXPECT_TRUE(finds(result, {}));
        EXPECT_EQ(rows_of(result.screen), (Strings{"░░░░░░░░░░░░░░░░", "Second row░░░░░░"}));
    }
}

}  // namespace
}  // namespace lcdscope
