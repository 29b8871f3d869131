#include "captures/support/text.hpp"

#include "captures/io/text_file.hpp"
#include "captures/testing/fixtures.hpp"

namespace lcdscope {
namespace {

using namespace std::string_view_literals;

TEST(Text, DecodesWhatEditorsSave) {
    for (const auto saved :
         {"é€\nx"sv, "\xEF\xBB\xBFé€\r\nx"sv, "\xE9\x80\rx"sv, "\xFF\xFE\xE9\0\xAC\x20\n\0x\0"sv,
          "\xFE\xFF\0\xE9\x20\xAC\0\n\0x"sv, "\xE9\0\xAC\x20\n\0x\0"sv}) {
        EXPECT_EQ(decode_text(saved, "test"), "é€\nx");
    }
    EXPECT_EQ(decode_text("", "test"), "");
    EXPECT_THROW(decode_text("\x89PNG\0\0\0\1"sv, "test"), Error);
    EXPECT_THROW(decode_text("\xFF\xFEx\0y"sv, "test"), Error);
}

TEST(Text, NeverGuessesAtAnotherCodePage) {
    EXPECT_EQ(decode_text("# caf\xE9\n21 °C\nGr\xFC\xDF"
                          "e",
                          "test"),
              "# café\n21 °C\nGrüße");
    EXPECT_THROW(decode_text("\xBA\xDD\xC6\xC1\xCA", "test"), Error);
}

TEST(Text, KeepsControlsOffTheTerminal) {
    EXPECT_EQ(printable("µ\x1b[2J\xff\xE2\x80\xAE\xE2\x80\xAC\n"), "µ\\x1b[2J\\xff\\u202e\\u202c\\x0a");
}

TEST(Text, ConvertsUtf8) {
    EXPECT_EQ(from_utf8("aé→😀\xC0\xED\xA0"), U"aé→😀\uFFFD\uFFFD\uFFFD");
    EXPECT_EQ(to_utf8(U'é') + to_utf8(U'→') + to_utf8(U'😀'), "é→😀");
}

}  // namespace
}  // namespace lcdscope
