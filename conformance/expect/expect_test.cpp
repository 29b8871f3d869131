#include "conformance/testing/checked.hpp"

namespace lcdscope {
namespace {

using testing::HasSubstr;

Result expecting(const Host& host, const std::string& text, const char* file = "test.expect") {
    return check_host(host, {.expectation = std::make_shared<Expectation>(parse_expectation(text, file))});
}

Verdict toml_verdict(const Host& host, const std::string& text) {
    return expecting(host, text, "test.toml").verdict;
}

std::string expectation_error(const std::string& text, const char* file) {
    try {
        expecting(ready_host().text("A"), text, file);
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

TEST(Expect, PlainRowsWithEscapesAndOptionalTrailingSpaces) {
    const Host host = ready_host().text(
        "21\xDF"
        "C \x01");
    for (const char* text : {"21\\xDFC \\x01", "21°C \\?\n\n", "\\?\\?ﾟC ①          \n                \n\n"})
        EXPECT_EQ(expecting(host, text).verdict, Verdict::pass) << text;
    for (const char* text : {"21\\xDFC", "21\\xDFC \\x01\nx", " 21°C \\?"})
        EXPECT_EQ(expecting(host, text).verdict, Verdict::fail) << text;
}

TEST(Expect, AMismatchNamesTheCellAndItsWriter) {
    Host host = ready_host().text("Hi").at(0x40, "wo");
    host.text("R");
    const Duration written = host.last_latch();
    const Result result = expecting(host.text("ld"), "Hi\nworld");
    ASSERT_TRUE(finds(result, {"expect.mismatch"}));
    EXPECT_EQ(result.findings[0].time, written.count());
    EXPECT_THAT(text_report(result),
                HasSubstr("│world           │  │woRld           │\n│  ^             │  │  ^             │"));
    EXPECT_THAT(
        text_report(result),
        HasSubstr("row 2, column 3 (DDRAM 0x42): expected 'r' (0x72), found 'R' (0x52); last set at"));
}

TEST(Expect, ACellThatTheCaptureNeverSetProvesNothing) {
    const Host host = Host(Bus::m6800_4).at(0, "Sixteen letters!");
    EXPECT_EQ(expecting(host, "Sixteen letters!\nmore").verdict, Verdict::inconclusive);
    EXPECT_EQ(expecting(host, "Sixteen letters?\nmore").verdict, Verdict::fail);
    EXPECT_EQ(expecting(host, expectation_text(check_host(host).screen)).verdict, Verdict::pass);
}

TEST(Expect, EveryCodeOfEveryRomSurvivesTheRoundTrip) {
    for (int rom = 0; rom <= static_cast<int>(Rom::ssd1311_c); ++rom) {
        for (int first = 0; first < 256; first += 32) {
            Display display{{running_controller({.rom = static_cast<Rom>(rom)})}};
            for (int i = 0; i < 32; ++i) display.chips[0].ddram[i] = first + i;
            const Screen screen = screen_of(display, {32, 1, Geometry::Row::linear});
            const auto cells =
                parse_expectation(expectation_text(screen), "x").final_screen.value().rows.at(0).cells;
            for (int i = 0; i < 32; ++i)
                EXPECT_EQ(cells.at(i).code ? cells[i].code : rom_code(screen.rom, cells[i].character),
                          first + i);
        }
    }
}

TEST(Expect, TomlRangesCursorAndFlags) {
    const Host host =
        ready_host().command(0x48).text("\x0A\x1F").at(0x20, "hidden").at(0x40, "Hi").command(0x0E);
    const std::vector<std::pair<const char*, const char*>> pairs{
        {"screen = ['', 'Hi']", "screen = ['Hi']"},
        {"[[ddram]]\naddress = 0x20\ntext = 'hidden '", "[[ddram]]\naddress = 0x21\ntext = 'hidden'"},
        {"[[cgram]]\nglyph = 1\nbytes = [0x0A, 0x1F]", "[[cgram]]\naddress = 8\nbytes = [0x0A, 0x1E]"},
        {"cursor = {row = 2, column = 3}", "cursor = {row = 2, column = 2}"},
        {"address = 0x42", "address = 0x41"},
        {"cursor_on = true\nblink = false", "display_on = false"}};
    for (const auto& [right, wrong] : pairs) {
        EXPECT_EQ(toml_verdict(host, right), Verdict::pass) << right;
        EXPECT_EQ(toml_verdict(host, wrong), Verdict::fail) << wrong;
    }
}

TEST(Expect, ScreensInOrderAndByATime) {
    Host host = ready_host().text("Booting");
    host.wait(100ms - host.now()).command(0x01).text("Ready");
    const auto sequence = [](const char* first, const char* second) {
        return std::string("[[sequence]]\n") + first + "\n[[sequence]]\n" + second;
    };
    EXPECT_EQ(toml_verdict(host, sequence("rows = ['Booting']", "rows = ['Ready']")), Verdict::pass);
    EXPECT_EQ(toml_verdict(host, sequence("rows = ['Ready']", "rows = ['Booting']")), Verdict::fail);
    EXPECT_EQ(toml_verdict(host, sequence("rows = ['Booting']", "rows = ['Ready']\nby = '107 ms'")),
              Verdict::pass);
    EXPECT_EQ(toml_verdict(host, sequence("rows = ['Booting']", "rows = ['Ready']\nby = '106 ms'")),
              Verdict::fail);
    EXPECT_EQ(toml_verdict(host, sequence("rows = ['Ready']", "rows = ['Later']\nby = 5")),
              Verdict::inconclusive);
}

TEST(Expect, MistakesNameTheLine) {
    EXPECT_THAT(expectation_error("ok\n\\q", "a.expect"), HasSubstr("a.expect: line 2, column 1"));
    EXPECT_THAT(expectation_error("\n\nthird", "a.expect"),
                HasSubstr("line 3: this is row 3, but the display is 16x2"));
    EXPECT_THAT(expectation_error("Seventeen letters", "a.expect"),
                HasSubstr("line 1: the row has 17 cells"));
    EXPECT_THAT(expectation_error("blink = true\nsreen = []", "a.toml"),
                HasSubstr("a.toml: line 2: unknown key 'sreen'"));
    EXPECT_THAT(expectation_error("[[ddram]]\naddress = 200", "a.toml"),
                HasSubstr("line 2: a whole number from 0 to 127"));
}

}  // namespace
}  // namespace lcdscope
