// Expected values are from the HD44780U, WS0010 and SSD1311 datasheets.

#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

struct Bench {
    explicit Bench(const char* module = "hd44780") {
        display.chips.fill(reset_controller(load_profile(module)->chip));
    }

    Bench& commands(std::initializer_list<int> codes) {
        for (const int code : codes)
            last = step(display, {.access = Access::instruction, .value = static_cast<std::uint8_t>(code)});
        return *this;
    }
    Bench& text(std::string_view codes) {
        for (const char code : codes)
            last = step(display, {.access = Access::data_write, .value = static_cast<std::uint8_t>(code)});
        return *this;
    }
    Effect read(Access access = Access::data_read) { return step(display, {.access = access}); }
    Screen screen(const char* size) const { return screen_of(display, parse_geometry(size)); }
    Strings rows(const char* size) const { return rows_of(screen(size)); }
    const Controller& chip() const { return display.chips[0]; }

    Display display;
    Effect last;
};

TEST(Hd44780, AddressCounterWraps) {
    struct Case {
        int function_set, entry_mode, from, to;
    };
    for (const Case c : std::vector<Case>{{0x38, 6, 0x27, 0x40},
                                          {0x38, 6, 0x67, 0x00},
                                          {0x38, 4, 0x00, 0x67},
                                          {0x38, 4, 0x40, 0x27},
                                          {0x30, 6, 0x4F, 0x00},
                                          {0x30, 4, 0x00, 0x4F},
                                          {0x30, 6, 0x27, 0x28}}) {
        EXPECT_EQ(Bench().commands({c.function_set, c.entry_mode, 0x80 | c.from}).text("x").chip().ac, c.to)
            << c.from;
    }
    EXPECT_EQ(Bench().commands({0x7F}).text("x").chip().ac, 0);
}

TEST(Hd44780, RowsStartWhereEachGlassHasThem) {
    const std::vector<std::pair<const char*, std::vector<int>>> glasses{{"8x2", {0x00, 0x40}},
                                                                        {"16x2", {0x00, 0x40}},
                                                                        {"16x4", {0x00, 0x40, 0x10, 0x50}},
                                                                        {"20x2", {0x00, 0x40}},
                                                                        {"20x4", {0x00, 0x40, 0x14, 0x54}},
                                                                        {"24x2", {0x00, 0x40}},
                                                                        {"40x2", {0x00, 0x40}}};
    for (const auto& [size, starts] : glasses) {
        const Screen screen = Bench().commands({0x38}).screen(size);
        for (int row = 0; row < screen.geometry.rows; ++row)
            EXPECT_EQ(screen.at(row, 0).address, starts[row]) << size;
    }
}

TEST(Hd44780, SixteenByOneIsSplitOnlyWithTwoLines) {
    EXPECT_EQ(Bench().commands({0x38}).screen("16x1").at(0, 8).address, 0x40);
    EXPECT_EQ(Bench().commands({0x30}).screen("16x1").at(0, 8).address, 0x08);
    EXPECT_EQ(Bench().commands({0x38}).screen("16x1-linear").at(0, 8).address, 0x08);
    EXPECT_EQ(Bench().commands({0x30}).screen("16x1-split").at(0, 8).address, std::nullopt);
    EXPECT_EQ(Bench().commands({0x30}).screen("8x1").at(0, 7).address, 0x07);
}

TEST(Hd44780, DisplayShiftTurnsEachLineAsARing) {
    EXPECT_EQ(Bench().commands({0x38, 0x18}).screen("16x2").at(1, 0).address, 0x41);
    EXPECT_EQ(Bench().commands({0x38, 0x1C}).screen("16x2").at(1, 0).address, 0x67);
    EXPECT_EQ(Bench().commands({0x30, 0x1C}).screen("8x1").at(0, 0).address, 0x4F);
    EXPECT_EQ(Bench().commands({0x38, 0x85, 0x18}).chip().ac, 5);
    EXPECT_EQ(Bench().commands({0x38, 0x85, 0x10}).chip().ac, 4);
    EXPECT_EQ(Bench().commands({0x38, 0x85, 0x14}).chip().ac, 6);
}

TEST(Hd44780, EntryShiftMovesOnlyForDdramWrites) {
    Bench bench;
    EXPECT_EQ(bench.commands({0x38, 0x07, 0x84}).text("ab").rows("16x2"), (Strings{"  ab", ""}));
    bench.commands({0x40}).text("\x01").commands({0x80}).read();
    EXPECT_EQ(bench.rows("16x2"), (Strings{"  ab", ""}));
}

TEST(Hd44780, ClearForcesIncrementAndHomeDoesNot) {
    EXPECT_TRUE(Bench().commands({0x05, 0x01}).chip().increment);
    EXPECT_TRUE(Bench().commands({0x05, 0x01}).chip().shift_on_write);
    EXPECT_FALSE(Bench().commands({0x04, 0x02}).chip().increment);
    EXPECT_EQ(Bench().commands({0x38}).text("Hi").commands({0x18, 0x02}).rows("16x2"), (Strings{"Hi", ""}));
}

TEST(Hd44780, CodesSelectGlyphsInBothFonts) {
    EXPECT_EQ(Bench().commands({0x38}).text("\x0B").screen("16x2").at(0, 0).glyph, 3 * 8);
    EXPECT_EQ(Bench().commands({0x34}).text("\x0B").screen("8x1").at(0, 0).glyph, 1 * 16);
    EXPECT_FALSE(Bench().commands({0x3C}).screen("16x2").tall_font);
    EXPECT_EQ(Bench().commands({0x38}).text("\x10").screen("16x2").at(0, 0).glyph, std::nullopt);
}

TEST(Hd44780, FirstReadAfterAWriteIsStale) {
    Bench bench;
    bench.text("abc").commands({0x80});
    EXPECT_EQ(bench.read().answer, 'a');
    EXPECT_TRUE(bench.text("B").read().stale);
    EXPECT_FALSE(bench.read().stale);
    EXPECT_EQ(bench.text("x").commands({0x10}).read().answer, 'x');
}

TEST(Hd44780, WhatTheCaptureHasNotSetIsUnknown) {
    Bench bench;
    bench.display.chips.fill(running_controller({}));
    EXPECT_EQ(bench.text("lost").commands({0xC1}).text("ok").rows("5x2"), (Strings{"░░░░░", "░ok░░"}));
}

TEST(Ws0010, DdramSizeIsEachSheetsOwn) {
    EXPECT_EQ(Bench("midas-oled-20x2").commands({0x38, 0xA7}).text("x").chip().ac, 0x28);
    EXPECT_EQ(Bench("midas-oled-20x2").commands({0x38, 0x1C}).screen("20x2").at(1, 0).address, 0x7F);
    EXPECT_EQ(Bench("mop-ao204a").commands({0x38, 0xA7}).text("x").chip().ac, 0x40);
}

TEST(Ws0010, FunctionSetPicksTheFontTable) {
    EXPECT_EQ(Bench("ws0010").commands({0x3A}).text("\xA0").rows("16x2")[0], "Б");
    EXPECT_EQ(Bench("ws0010").commands({0x3B}).text("\x80").rows("16x2")[0], "Ç");
}

TEST(Ws0010, ReservedBits) {
    for (const int code : {0x03, 0x11, 0x12, 0x29, 0x2B})
        EXPECT_NE(Bench("ws0010").commands({code}).last.reserved, nullptr) << code;
    for (const int code : {0x02, 0x10, 0x17, 0x2A, 0x39})
        EXPECT_EQ(Bench("ws0010").commands({code}).last.reserved, nullptr) << code;
}

TEST(Ws0010, GraphicModeHasD0OnTop) {
    const Screen screen = Bench("ws0010").commands({0x1F, 0x01, 0x80 | 99, 0x41}).text("\x81").screen("20x2");
    ASSERT_EQ(screen.pixels.size(), 16U);
    EXPECT_EQ(screen.pixels[8], std::string(99, '.') + "#");
    EXPECT_EQ(screen.pixels[9], std::string(100, '.'));
    EXPECT_EQ(screen.pixels[15].back(), '#');
}

TEST(Ws0010, PowerOffDarkensTheDisplay) {
    EXPECT_FALSE(Bench("ws0010").commands({0x0C, 0x13}).screen("16x2").display_on);
    EXPECT_TRUE(Bench("ws0010").commands({0x0C, 0x13, 0x17}).screen("16x2").display_on);
}

TEST(Ssd1311, AddressMapsFollowNwAndN) {
    EXPECT_EQ(Bench("ssd1311").commands({0x22, 0x08, 0x20, 0xCF}).text("x").chip().ac, 0x00);
    EXPECT_EQ(Bench("ssd1311").commands({0x2A, 0x08, 0x28, 0xA7}).text("x").chip().ac, 0x40);
    EXPECT_EQ(Bench("ssd1311").commands({0x93}).text("x").chip().ac, 0x20);
    EXPECT_EQ(Bench("ssd1311").screen("20x4").at(3, 0).address, 0x60);
    EXPECT_EQ(Bench("ssd1311").commands({0x20}).screen("20x4").at(3, 0).address, std::nullopt);
}

TEST(Ssd1311, ParametersAreNeitherTextNorInstructions) {
    Bench bench("ssd1311");
    bench.commands({0x01})
        .text("$")
        .commands({0x2A, 0x72})
        .text("\x04")
        .commands({0x79, 0x81, 0x01, 0x78, 0x28});
    EXPECT_EQ(bench.rows("20x4"), (Strings{"$", "", "", ""}));
    EXPECT_EQ(Bench("ssd1311").commands({0x01}).text("$").rows("20x4")[0], "¤");
}

TEST(Ssd1311, DoubleHeightGivesLinesTwoRows) {
    const auto rows = [](int layout) {
        Bench bench("ssd1311");
        bench.commands({0x01}).text("a").commands({0xA0}).text("b").commands({0xC0}).text("c");
        return bench.commands({0x2A, 0x10 | layout << 2, 0x2C}).rows("20x4");
    };
    EXPECT_EQ(rows(0), (Strings{"a", "b", "c", "c"}));
    EXPECT_EQ(rows(1), (Strings{"a", "b", "b", "c"}));
    EXPECT_EQ(rows(2), (Strings{"a", "a", "b", "b"}));
    EXPECT_EQ(rows(3), (Strings{"a", "a", "b", "c"}));
}

TEST(Ssd1311, OnlyEnabledLinesShift) {
    const Screen screen =
        Bench("ssd1311").commands({0x2A, 0x1D, 0x29, 0x2A, 0x12, 0x28, 0x18}).screen("20x4");
    EXPECT_EQ(screen.at(0, 0).address, 0x00);
    EXPECT_EQ(screen.at(1, 0).address, 0x21);
}

TEST(Ssd1311, SixDotCellsAreSixteenToALine) {
    const Screen screen = Bench("ssd1311").commands({0x2A, 0x0D, 0x28}).screen("20x4");
    EXPECT_EQ(screen.at(0, 15).address, 15);
    EXPECT_EQ(screen.at(0, 16).address, std::nullopt);
}

TEST(Ssd1311, ReadsStartWithADummyAndStatusAlternatesWithTheId) {
    Bench bench("ssd1311");
    bench.commands({0x01}).text("ab").commands({0x80});
    EXPECT_EQ(bench.read().instruction, Instruction::dummy_read);
    EXPECT_EQ(bench.read().answer, 'a');
    EXPECT_EQ(bench.read(Access::status_read).answer, 0x01);
    EXPECT_EQ(bench.read(Access::status_read).answer, 0x21);
    EXPECT_EQ(bench.read(Access::status_read).answer, 0x01);
}

TEST(Ssd1311, TheModuleSheetsStartUpCodeHasOneUndefinedValue) {
    Host host(Bus::ssd1311_i2c);
    host.wait(50ms).command(0x08).command(0x2A).command(0x71).data(0x4C).command(0x72).data(0x00).command(
        0x79);
    for (const int code : {0x81, 0xCF, 0xD5, 0x60, 0xD9, 0x78, 0xDA, 0x10, 0xDB, 0x40,
                           0xDC, 0x03, 0x78, 0x09, 0x06, 0x28, 0x01, 0x02, 0x06, 0x0C})
        host.command(code);
    struct Describer : Observer {
        void on_step(const Step& step, const Display& /*display*/) override {
            lines.push_back(describe(step.operation, step.effect));
        }
        Strings lines;
    } describer;
    const Result result = check(open_waveform(host.text("Hi").waveform()), "test",
                                CheckOptions{.module = "mdob42005cv"}, &describer);
    EXPECT_TRUE(finds(result, {"protocol.reserved"}));
    EXPECT_THAT(result.findings.at(0).detail, testing::HasSubstr("0x4C"));
    EXPECT_THAT(describer.lines,
                testing::IsSupersetOf({"Set Contrast: 207 of 255", "Set VCOMH Deselect Level: 1.00 x VCC",
                                       "Extended Function Set: 5-dot cells, 3 or 4 lines"}));
    EXPECT_THAT(describer.lines, testing::Each(testing::Not(testing::HasSubstr("Undefined"))));
}

}  // namespace
}  // namespace lcdscope
