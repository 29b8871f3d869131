#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

Result after_command(const char* module, std::uint8_t code, Duration gap) {
    Host host = ready_host();
    return check_host(host.command(code).gap(gap).text("A"), {.module = module});
}

TEST(Busy, ExecutionTimesAreMetAtTheirFigureAndMissedOneNanosecondUnder) {
    struct Case {
        const char* module;
        std::uint8_t code;
        Duration time;
    };
    for (const Case c : std::vector<Case>{{"hd44780", 0x01, 1520us},
                                          {"hd44780", 0x02, 1520us},
                                          {"hd44780", 0x80, 37us},
                                          {"st7066u", 0x01, 1520us},
                                          {"mop-al242a", 0x01, 1530us},
                                          {"s6a0069", 0x80, 39us},
                                          {"mop-ao204a", 0x01, 6200us}}) {
        EXPECT_EQ(after_command(c.module, c.code, c.time).verdict, Verdict::pass) << c.module;
        EXPECT_TRUE(finds(after_command(c.module, c.code, c.time - 1ns), {"busy.write"})) << c.module;
    }
    EXPECT_TRUE(finds(after_command("ws0010", 0x02, 4us), {}));
    EXPECT_EQ(check_host(ready_host().text("A").gap(43us).text("B"), {.module = "s6a0069"}).verdict,
              Verdict::pass);
    EXPECT_TRUE(finds(check_host(ready_host().text("A").gap(43us - 1ns).text("B"), {.module = "s6a0069"}),
                      {"busy.write"}));
}

TEST(Busy, AWaitForATypicalOscillatorIsAWarning) {
    EXPECT_TRUE(finds(after_command("hd44780", 0x01, 2160us), {}));
    EXPECT_TRUE(finds(after_command("hd44780", 0x01, 2160us - 1ns), {"busy.margin"}));
    EXPECT_TRUE(finds(after_command("hd44780", 0x80, 52600ns), {}));
    EXPECT_TRUE(finds(after_command("hd44780", 0x80, 40us), {"busy.margin"}));
}

TEST(Busy, ABorrowedFigureOnlyWarns) {
    Host host(Bus::m6800_8);
    const Result result =
        check_host(host.init_ssd1311(false).command(0x01).gap(100us).text("A"), {.module = "ssd1311"});
    EXPECT_TRUE(finds(result, {"busy.write:warning"}));
    EXPECT_EQ(result.verdict, Verdict::pass);
}

TEST(Busy, TheSecondReplayDropsWhatCameTooSoon) {
    Host host = ready_host();
    host.timing.after_byte = 496us;
    const Result result = check_host(host.command(0x01).gap(100us).text("Hello"));
    ASSERT_TRUE(finds(result, {"busy.write"}));
    EXPECT_EQ(result.findings[0].count, 3U);  // At 0.1, 0.6 and 1.1 ms.
    EXPECT_EQ(rows_of(result.screen)[0], "Hello");
    EXPECT_EQ(rows_of(result.screen_if_dropped.value())[0], "lo");
    EXPECT_FALSE(check_host(ready_host().text("Hello")).screen_if_dropped);
}

Host polling_after_clear(Duration poll_at, std::uint8_t answer) {
    Host host = ready_host({Pin::rw});
    return host.command(0x01).gap(poll_at).read(false, answer);
}

TEST(Busy, AFlagReadAsZeroEndsTheWaitAndOneExtendsIt) {
    EXPECT_TRUE(finds(check_host(polling_after_clear(1200us, 0x00).text("A")), {}));
    EXPECT_TRUE(finds(check_host(polling_after_clear(1200us, 0x80).text("A")), {"busy.write"}));
    EXPECT_TRUE(finds(check_host(polling_after_clear(2500us, 0x80).text("A")), {"busy.write"}));
    EXPECT_TRUE(finds(check_host(polling_after_clear(2500us, 0x80).read(false, 0x00).text("A")), {}));
    EXPECT_TRUE(finds(check_host(polling_after_clear(100us, 0x80).wait(3ms).text("A")), {}));
}

TEST(Busy, TheFlagMayFallWhileEIsHigh) {
    Host host = ready_host({Pin::rw}, Bus::m6800_8);
    host.command(0x01)
        .wait(5us)
        .set(Pin::rw, true)
        .wait(1us)
        .set(Pin::e, true)
        .wait(50ns)
        .set(Pin::d7, true)
        .wait(1300us);
    host.set(Pin::d7, false).wait(1us).set(Pin::e, false).wait(1us).set(Pin::rw, false).gap(0us).text("A");
    EXPECT_TRUE(check_host(host).findings.empty());
}

TEST(Busy, TheS6a0069NeedsHalfAPeriodAfterTheFlag) {
    const auto write_after = [](Duration gap) {
        Host host = ready_host({Pin::rw}, Bus::m6800_8);
        host.timing = {.address_setup = 100ns,
                       .pulse = 500ns,
                       .data_setup = 500ns,
                       .address_hold = 100ns,
                       .cs_setup = {},
                       .cs_hold = {}};
        return check_host(host.command(0x01).gap(1ms).read(false, 0x00).gap(gap).text("A"),
                          {.module = "s6a0069"})
            .verdict;
    };
    EXPECT_EQ(write_after(1850ns), Verdict::pass);
    EXPECT_EQ(write_after(1849ns), Verdict::fail);
}

TEST(Busy, AReadWhileExecutingIsItsOwnRule) {
    EXPECT_TRUE(
        finds(check_host(ready_host({Pin::rw}).command(0x80).gap(36us).read(true, ' ')), {"busy.read"}));
    EXPECT_TRUE(finds(check_host(ready_host({Pin::rw}).command(0x80).gap(53us).read(true, ' ')), {}));
}

TEST(Unanswered, NeedsEveryReadToRepeatTheLastWrite) {
    const auto polled_with = [](std::uint8_t second_answer) {
        Host host(Bus::m6800_8, {Pin::rw});
        host.init().text("Hello").read(false, 'o').text("!").read(false, second_answer);
        return check_host(host);
    };
    EXPECT_EQ(polled_with('!').findings.at(0).rule, "capture.unanswered");
    EXPECT_EQ(polled_with('!').verdict, Verdict::inconclusive);
    EXPECT_EQ(polled_with(6).findings.at(0).rule, "state.readback");
}

TEST(Busy, AFlagIsStuckOnceItOutlastsTheLongestBusyTime) {
    EXPECT_TRUE(finds(check_host(polling_after_clear(1ms, 0x80).gap(8ms).read(false, 0x80)), {}));
    EXPECT_TRUE(
        finds(check_host(polling_after_clear(1ms, 0x80).gap(10ms).read(false, 0x80)), {"busy.stuck"}));
    EXPECT_TRUE(
        finds(check_host(polling_after_clear(1ms, 0x80).gap(10ms).read(false, 0x80).read(false, 0x00)), {}));
}

}  // namespace
}  // namespace lcdscope
