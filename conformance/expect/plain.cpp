#include <fmt/format.h>

#include <charconv>

#include "captures/io/text_file.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/expect/expectation.hpp"

namespace lcdscope {
namespace {

Byte hex_byte(std::u32string_view digits) {
    if (digits.size() < 2 || digits[0] > 0x7F || digits[1] > 0x7F) return std::nullopt;
    const std::array text{static_cast<char>(digits[0]), static_cast<char>(digits[1])};
    std::uint8_t value = 0;
    return std::from_chars(text.data(), text.data() + 2, value, 16).ptr == text.data() + 2 ? Byte{value}
                                                                                           : std::nullopt;
}

std::string escaped_cell(const Screen& screen, const Cell& cell) {
    if (!cell.code) return "\\?";
    const char32_t character = cell.glyph ? 0 : rom_character(screen.rom, *cell.code);
    // Only a character that leads back to this very code can stand for it.
    if (character == 0 || rom_code(screen.rom, character) != cell.code)
        return fmt::format("\\x{:02X}", *cell.code);
    return character == '\\' ? "\\\\" : to_utf8(character);
}

}  // namespace

ExpectedRow parse_row(std::string_view text, std::string place) {
    const std::u32string characters = from_utf8(text);
    ExpectedRow row{.place = std::move(place)};
    for (std::size_t i = 0; i < characters.size(); ++i) {
        const char32_t c = characters[i];
        const auto fail = [&](std::string_view cause) {
            return Error(fmt::format("{}, column {}: {}", row.place, i + 1, cause));
        };
        if (c < ' ')
            throw fail(fmt::format("a {} cannot be shown; write spaces, or \\x{:02X} for that code",
                                   c == '\t' ? "tab" : "control character", static_cast<int>(c)));
        const char32_t next = i + 1 < characters.size() ? characters[i + 1] : 0;
        if (c != '\\') {
            row.cells.push_back({c == U'\u00A0' ? U' ' : c});
        } else if (next == '?' || next == '\\') {
            row.cells.push_back({next == '?' ? 0 : next});
            ++i;
        } else if (const Byte code = next == 'x' || next == 'X'
                                         ? hex_byte(std::u32string_view(characters).substr(i + 2))
                                         : std::nullopt) {
            row.cells.push_back({0, code});
            i += 3;
        } else {
            throw fail(R"(a backslash starts \xNN (a code), \? (any cell) or \\ (a backslash))");
        }
    }
    row.width = static_cast<int>(row.cells.size());
    while (!row.cells.empty() && row.cells.back().character == ' ') row.cells.pop_back();
    return row;
}

Expectation parse_expectation(const std::string& text, const std::string& file) {
    if (lower_case(file).ends_with(".toml")) return parse_toml_expectation(text, file);
    if (text.empty())
        throw Error(
            fmt::format("{}: the file is empty; a blank screen is written as blank lines", printable(file)));
    constexpr std::size_t most_lines = 1000;
    ExpectedScreen screen;
    for (std::string_view rest = text; !rest.empty();) {
        if (screen.rows.size() == most_lines)
            throw Error(fmt::format("{}: it has more than the limit of {} lines; is it an expectation?", file,
                                    most_lines));
        const std::size_t end = std::min(rest.find('\n'), rest.size());
        screen.rows.push_back(parse_row(rest.substr(0, end),
                                        fmt::format("{}: line {}", printable(file), screen.rows.size() + 1)));
        rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    return {.file = file, .final_screen = std::move(screen)};
}

Expectation load_expectation(const std::string& path) {
    return parse_expectation(read_text_file(path), path);
}

std::string expectation_text(const Screen& screen) {
    std::string text;
    for (const std::string& dots : screen.pixels) {
        for (const char dot : dots) text += dot == '?' ? "\\?" : std::string(1, dot);
        text += '\n';
    }
    for (int row = 0; screen.pixels.empty() && row < screen.geometry.rows; ++row) {
        for (int column = 0; column < screen.geometry.columns; ++column)
            text += escaped_cell(screen, screen.at(row, column));
        text += '\n';
    }
    return text;
}

std::optional<bool> flag_value(const Display& display, std::string_view key) {
    const Controller& c = display.chips[0];
    const auto if_shown = [](bool shown, bool value) { return shown ? std::optional(value) : std::nullopt; };
    if (key == "display_on") return if_shown(c.shown.display, is_lit(c));
    if (key == "cursor_on") return if_shown(c.shown.display, c.cursor);
    if (key == "blink") return if_shown(c.shown.display, c.blink);
    if (key == "increment") return if_shown(c.shown.entry_mode, c.increment);
    if (key == "shift") return if_shown(c.shown.entry_mode, c.shift_on_write);
    if (key == "two_lines") return if_shown(c.shown.lines, c.two_lines);
    return key == "graphic" ? modes_of(c).graphic : display.backlight;
}

}  // namespace lcdscope
