#include "conformance/report/picture/picture.hpp"

#include <gif_lib.h>
#include <gmock/gmock.h>
#include <png.h>

#include <nlohmann/json.hpp>

#include "captures/support/text.hpp"
#include "conformance/report/html/html.hpp"
#include "conformance/report/html/page.hpp"
#include "conformance/report/html/recording.hpp"
#include "conformance/report/picture/font.hpp"
#include "conformance/report/picture/raster.hpp"

namespace lcdscope {
namespace {

using DotRows = std::vector<std::string>;

/// Two cells: custom glyph 0, a staircase whose last rows are unknown, and a space.
Screen staircase_screen() {
    Screen screen{.geometry = {2, 1},
                  .cells = {{.code = 0, .address = 0, .glyph = 0}, {.code = ' ', .address = 1}}};
    screen.cgram[0] = {0xF0, 0x18, 0x1C, 0x1E, 0x1F, 0x00};
    return screen;
}

DotRows dot_rows(const Screen& screen) {
    const Dots dots = dots_of(screen);
    DotRows rows(dots.layout.height(), std::string(dots.layout.width(), ' '));
    for_each_dot(dots, [&](int x, int y, Shade shade) { rows[y][x] = ".#?bB"[static_cast<int>(shade)]; });
    return rows;
}

/// A run of `count` operations that `operation_at` makes, a millisecond apart.
template <class Make>
Result recorded_run(int count, Geometry geometry, Make operation_at) {
    Result result{.verdict = Verdict::pass, .profile = load_profile("hd44780")};
    result.display.chips.fill(reset_controller(result.profile->chip));
    for (Controller& chip : result.display.chips) chip.display_on = chip.two_lines = true;
    result.history.push_back({result.display, {}});
    for (int i = 0; i < count; ++i) {
        Operation operation = operation_at(i);
        operation.latch = result.end += 1'000'000;
        result.history[0].steps.push_back({result.operations++, operation, step(result.display, operation)});
    }
    result.screen = screen_of(result.display, geometry);
    return result;
}

Operation letter_write(int i) {
    return {.access = Access::data_write, .value = static_cast<std::uint8_t>('A' + (i % 23))};
}

std::vector<int> gif_delays(std::string_view bytes) {
    const auto read = [](GifFileType* file, GifByteType* out, int length) {
        auto& rest = *static_cast<std::string_view*>(file->UserData);
        const std::size_t count = rest.copy(reinterpret_cast<char*>(out), length);
        rest.remove_prefix(count);
        return static_cast<int>(count);
    };
    GifFileType* const file = DGifOpen(&bytes, read, nullptr);
    std::vector<int> delays;
    if (file == nullptr || DGifSlurp(file) != GIF_OK) return delays;
    for (int i = 0; i < file->ImageCount; ++i) {
        GraphicsControlBlock control{};
        DGifSavedExtensionToGCB(file, i, &control);
        delays.push_back(control.DelayTime);
    }
    DGifCloseFile(file, nullptr);
    return delays;
}

TEST(Font, DrawsEveryIdentifiedCharacterOfEveryRom) {
    for (int rom = 0; rom <= static_cast<int>(Rom::ssd1311_c); ++rom) {
        for (int code = 0; code < 256; ++code) {
            const char32_t character = rom_character(static_cast<Rom>(rom), code);
            if (character == 0) continue;
            const Glyph* const glyph = find_glyph(character);
            ASSERT_NE(glyph, nullptr) << "ROM " << rom << ", code " << code;
            EXPECT_EQ(*glyph == Glyph{}, character == U' ') << "ROM " << rom << ", code " << code;
        }
    }
    EXPECT_EQ(*find_glyph(U'L'), (Glyph{0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1F, 0}));
}

TEST(Dots, ShowCustomGlyphsWithTheirUnknownRows) {
    EXPECT_EQ(dot_rows(staircase_screen()),
              (DotRows{"#.... .....", "##... .....", "###.. .....", "####. .....", "##### .....",
                       "..... .....", "?.?.? .....", ".?.?. ....."}));
}

TEST(Dots, TellAnUnknownCellFromOneThatIsNotDriven) {
    const Screen screen{.geometry = {2, 1}, .cells = {{.address = 0}, {}}};
    EXPECT_EQ(dot_rows(screen)[0], "?.?.? .....");
}

TEST(Dots, PutTheCursorInTheLastRowOfEitherFont) {
    Screen screen = staircase_screen();
    screen.cells[1].cursor = true;
    EXPECT_EQ(dot_rows(screen).at(7), ".?.?. #####");
    screen.tall_font = true;
    EXPECT_EQ(dot_rows(screen).at(7), ".?.?. .....");
    EXPECT_EQ(dot_rows(screen).at(10), "?.?.? #####");
}

TEST(Dots, FollowEachDisplayMode) {
    const auto second_row = [](auto change) {
        Screen screen = staircase_screen();
        change(screen);
        return dot_rows(screen)[1];
    };
    EXPECT_EQ(second_row([](Screen& s) { s.display_on = false; }), "..... .....");
    EXPECT_EQ(second_row([](Screen& s) { s.reverse = true; }), "..### #####");
    EXPECT_EQ(second_row([](Screen& s) { s.six_dots = true; }), ".##... ......");
    EXPECT_EQ(second_row([](Screen& s) { s.cells[0].blink = true; }), "##bbb .....");
    EXPECT_EQ(second_row([](Screen& s) { s.cells[0].cursor = s.inverting_cursor = true; }), "BBbbb .....");
    EXPECT_EQ(second_row([](Screen& s) { s.cells[0].part = Cell::Part::top_half; }), "#.... .....");
    EXPECT_EQ(second_row([](Screen& s) { s.cells[0].part = Cell::Part::bottom_half; }), "##### .....");
    EXPECT_EQ(second_row([](Screen& s) { s.scroll_dots[0] = 1; }), "#.... .....");
    EXPECT_EQ(second_row([](Screen& s) { s.scroll_dots[0] = 6; }), "..... .?.?.");
}

TEST(Dots, GraphicModeHasNoGaps) {
    Screen screen = staircase_screen();
    screen.pixels.assign(16, std::string(100, '.'));
    screen.pixels[0][0] = screen.pixels[3][1] = screen.pixels[15][99] = '#';
    EXPECT_EQ(dot_rows(screen), screen.pixels);
    ASSERT_EQ(pixel_lines(screen).size(), 4U);
    EXPECT_THAT(pixel_lines(screen).front(), testing::StartsWith("⢁⠀"));
    EXPECT_THAT(pixel_lines(screen).back(), testing::EndsWith("⠀⢀"));
}

TEST(Pictures, CustomGlyphsInTheTerminal) {
    EXPECT_EQ(custom_glyph_lines(staircase_screen()),
              (DotRows{"┌ ⓪ ──┐", "│█▄   │", "│███▄ │", "│▀▀▀▀▀│", "│░░░░░│", "└─────┘"}));
    EXPECT_THAT(custom_glyph_lines({.geometry = {1, 1}, .cells = {{.code = 'A', .address = 0}}}),
                testing::IsEmpty());
}

TEST(Pictures, PngHasTheModulesColours) {
    const auto profile = load_profile("mop-ao204a");
    const std::string bytes = render_png(staircase_screen(), *profile);
    png_image image{.version = PNG_IMAGE_VERSION};
    ASSERT_TRUE(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
    image.format = PNG_FORMAT_BGRA;
    std::vector<std::uint32_t> pixels(std::size_t{image.width} * image.height);
    ASSERT_TRUE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr));
    const auto dot = [&](int x) {
        return pixels[((glass_margin * image.width) + glass_margin + x) * std::size_t{dot_pitch}] & 0xFFFFFF;
    };
    EXPECT_EQ(dot(0), profile->colours.dot_on);
    EXPECT_EQ(dot(1), profile->colours.dot_off);
    EXPECT_EQ(dot(5), profile->colours.background);
}

TEST(Pictures, ADarkBacklightDimsOnlyAnLcd) {
    EXPECT_LT(palette_of(*load_profile("hd44780"), true).back(),
              palette_of(*load_profile("hd44780"), false).back());
    EXPECT_EQ(palette_of(*load_profile("ws0010"), true), palette_of(*load_profile("ws0010"), false));
}

TEST(Pictures, SvgKeepsScreenTextAsText) {
    const Screen screen{.geometry = {2, 1},
                        .cells = {{.code = '<', .address = 0}, {.code = '&', .address = 1}}};
    EXPECT_THAT(render_svg(screen, *load_profile("hd44780")), testing::HasSubstr("<desc>&lt;&amp;\n</desc>"));
    EXPECT_EQ(escape_markup("\"\x1b\xFF"), "&quot;\\x1b\uFFFD");
}

TEST(Pictures, GifHasAFrameForEachChangeUpToALimit) {
    EXPECT_THAT(gif_delays(render_gif(recorded_run(3, {8, 1}, letter_write))),
                testing::ElementsAre(6, 6, 250));
    EXPECT_THAT(gif_delays(render_gif(recorded_run(0, {8, 1}, letter_write))), testing::ElementsAre(250));
    EXPECT_THAT(gif_delays(render_gif(recorded_run(3000, {8, 1}, letter_write))), testing::SizeIs(240));
}

TEST(HtmlPage, StaysUnderTenMegabytesWhenEveryStepMovesTheWholeScreen) {
    const Result result = recorded_run(
        25'000, {40, 2}, [](int i) { return i < 80 ? letter_write(i) : Operation{.value = 0x18}; });
    const std::string page = render_html(result);
    EXPECT_LT(page.size(), 10'000'000U);
    EXPECT_THAT(page, testing::HasSubstr("operations left out"));
}

TEST(HtmlPage, CountsWhatTheHistoryLeftOut) {
    Result result = recorded_run(10, {16, 2}, letter_write);
    EXPECT_EQ(recording_json(result)["leftOut"], 0);
    result.operations = 1'000'000;
    EXPECT_EQ(recording_json(result)["leftOut"], 999'990);
}

TEST(HtmlPage, ShowsAnErrorAsText) {
    EXPECT_THAT(render_html({.file = "<b>.sr", .error = "<i>"}),
                testing::AllOf(testing::HasSubstr("<h1>&lt;b&gt;.sr</h1>"), testing::HasSubstr("&lt;i&gt;")));
}

}  // namespace
}  // namespace lcdscope
