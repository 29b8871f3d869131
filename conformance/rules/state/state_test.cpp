// Each test is a pair: the mistake, and the nearest correct firmware.

#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

TEST(State, AddressRange) {
    const Result result = check_host(ready_host().at(0x28, "A"));
    EXPECT_TRUE(finds(result, {"state.address-range"}));
    EXPECT_EQ(rows_of(result.screen), (Strings{"", "A"}));
    EXPECT_TRUE(finds(check_host(ready_host().at(0x27, "A")), {}));
    EXPECT_TRUE(finds(check_host(ready_host().at(0x68, "A")), {"state.address-range"}));
}

TEST(State, Reserved) {
    EXPECT_TRUE(finds(check_host(ready_host().command(0x00).text("A")), {"protocol.reserved"}));
    EXPECT_TRUE(finds(check_host(ready_host().command(0x03).text("A")), {}));
}

TEST(State, StaleRead) {
    EXPECT_TRUE(finds(check_host(ready_host({Pin::rw}).text("A").read(true, 'A')), {"protocol.stale-read"}));
    EXPECT_TRUE(finds(check_host(ready_host({Pin::rw}).text("A").command(0x80).read(true, 'A')), {}));
}

TEST(State, Readback) {
    const Host host = ready_host({Pin::rw}).text("AB");
    EXPECT_TRUE(finds(check_host(Host(host).command(0x80).read(true, 'A').read(true, 'B')), {}));
    EXPECT_TRUE(
        finds(check_host(Host(host).command(0x80).read(true, 'A').read(true, 'A')), {"state.readback"}));
    EXPECT_TRUE(finds(check_host(Host(host).read(false, 0x02)), {}));
    EXPECT_TRUE(finds(check_host(Host(host).read(false, 0x01)), {"state.readback"}));
    EXPECT_TRUE(finds(check_host(Host(host).gap(40us).read(false, 0x01)), {}))
        << "the address counter lags by tADD";
}

TEST(State, RowSpill) {
    const std::string row = "Twenty characters...";
    EXPECT_TRUE(finds(check_host(ready_host().text(row + "!"), {.size = "20x4"}), {"state.row-spill"}));
    EXPECT_TRUE(finds(check_host(ready_host().text(row + "  ").at(0x40, row), {.size = "20x4"}), {}));
    EXPECT_TRUE(finds(check_host(ready_host().text(row + row + "wraps"), {.size = "40x2"}), {}));
    EXPECT_TRUE(finds(check_host(ready_host().text(row)), {"state.row-spill"}));
    EXPECT_TRUE(finds(check_host(ready_host().text(row).command(0x18)), {}));
}

TEST(State, RowOffset) {
    const auto lower_rows_at = [](std::uint8_t offset) {
        return ready_host().text("one").at(offset, "three").at(0x40 + offset, "the fourth");
    };
    EXPECT_TRUE(finds(check_host(lower_rows_at(0x14), {.module = "mop-al164a"}), {"state.row-offset"}));
    EXPECT_TRUE(finds(check_host(lower_rows_at(0x10), {.module = "mop-al164a"}), {}));
    EXPECT_TRUE(finds(check_host(lower_rows_at(0x10), {.size = "20x4"}), {"state.row-offset"}));
    EXPECT_TRUE(finds(check_host(lower_rows_at(0x14), {.size = "20x4"}), {}));
}

TEST(State, RowOffsetOnAnSsd1311LeftInItsFourLineMap) {
    const auto second_row = [](bool selects_two_lines) {
        Host host(Bus::ssd1311_i2c);
        host.wait(50ms);
        if (selects_two_lines) host.command(0x2A).command(0x08);
        return check_host(host.command(0x28).command(0x01).command(0x0C).text("one").at(0x40, "two"),
                          {.module = "ssd1311"});
    };
    EXPECT_TRUE(finds(second_row(false), {"state.row-offset"}));
    EXPECT_EQ(rows_of(second_row(false).screen), (Strings{"one", ""}));
    EXPECT_TRUE(finds(second_row(true), {}));
}

TEST(State, CgramText) {
    const Host host = ready_host().command(0x40).text("\x04\x0E\x0E\x0E\x1F\x1F\x04\x04");
    EXPECT_TRUE(finds(check_host(Host(host).text("Bell")), {"state.cgram-text"}));
    EXPECT_TRUE(finds(check_host(Host(host).at(0, "Bell")), {}));
    EXPECT_TRUE(finds(
        check_host(ready_host().command(0x40).text("\x44\x4E\x4E\x4E\x5F\x5F\x44\x44").at(0, "Bell")), {}));
}

TEST(State, Utf8) {
    const auto fix_for = [](const char* text) {
        const Result result = check_host(ready_host().text(text));
        return rules_of(result) == Strings{"state.utf8"} ? result.findings[0].fix : "no finding";
    };
    EXPECT_THAT(fix_for("21°C"), testing::HasSubstr("0xDF"));
    EXPECT_THAT(fix_for("Mä"), testing::HasSubstr("0xE1"));
    EXPECT_THAT(fix_for("5 €"), testing::HasSubstr("custom glyph"));
    EXPECT_TRUE(finds(check_host(ready_host().text("21\xDF"
                                                   "C \xC3\xBD\xC4 M\xE1rz")),
                      {}))
        << "katakana";
}

TEST(State, DisplayOff) {
    EXPECT_TRUE(finds(check_host(ready_host().command(0x08).text("Hi").wait(200ms)), {"state.display-off"}));
    EXPECT_TRUE(finds(check_host(ready_host().command(0x08).text("Hi").command(0x0C).wait(200ms)), {}));
    EXPECT_TRUE(finds(check_host(ready_host().text("Hi").command(0x08).wait(200ms)), {}));
}

TEST(State, CommandSet) {
    const auto contrast_then = [](std::initializer_list<int> way_out) {
        Host host(Bus::ssd1311_spi);
        host.init_ssd1311(false).command(0x2A).command(0x79).command(0x81).command(0xFF);
        for (const int code : way_out) host.command(code);
        return check_host(host.at(0x40, "Hi"), {.module = "ssd1311"});
    };
    EXPECT_TRUE(finds(contrast_then({0x28}), {"state.command-set"}));
    EXPECT_TRUE(finds(contrast_then({0x78}), {"state.command-set"}));
    EXPECT_TRUE(finds(contrast_then({0x78, 0x28}), {}));
}

TEST(State, Flicker) {
    const auto loop = [](bool clears, Duration pause) {
        Host host = ready_host();
        for (char digit = '0'; digit < '6'; ++digit)
            host.command(clears ? 0x01 : 0x80).text(std::string("Count ") + digit).wait(pause);
        return check_host(host);
    };
    EXPECT_TRUE(finds(loop(true, 240ms), {"state.flicker"}));
    EXPECT_TRUE(finds(loop(true, 250ms), {}));
    EXPECT_TRUE(finds(loop(false, 20ms), {}));
    EXPECT_NEAR(loop(false, 99500us).bus_time.refresh_rate.value(), 10, 0.1);
}

TEST(Ignore, DropsARuleFromTheFindingsAndTheVerdict) {
    const Host host = ready_host().command(0x01).gap(100us).text("A");
    EXPECT_EQ(check_host(host, {.ignore = {"busy.write"}}).verdict, Verdict::pass);
    EXPECT_EQ(check_host(host, {.ignore = {"busy"}}).verdict, Verdict::pass);
    EXPECT_EQ(check_host(host, {.ignore = {"timing.*"}}).verdict, Verdict::fail);
    EXPECT_THROW(check_host(host, {.ignore = {"busy.wirte"}}), Error);
}

TEST(RowSpill, PaddingWithSpacesToReachTheNextRowIsNone) {
    const auto padded = [](char with) {
        return check_host(ready_host().text("Top" + std::string(37, with) + "Bottom"));
    };
    EXPECT_TRUE(finds(padded(' '), {}));
    EXPECT_TRUE(finds(padded('.'), {"state.row-spill"}));
}

TEST(CgramText, AGlyphWithItsUnusedBitsSetIsNone) {
    EXPECT_TRUE(finds(check_host(ready_host().command(0x40).text("~BffffB~").at(0, "ok")), {}));
    EXPECT_TRUE(
        finds(check_host(ready_host().command(0x40).text("Starting").at(0, "ok")), {"state.cgram-text"}));
}

}  // namespace
}  // namespace lcdscope
