#include "conformance/report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/report/picture/picture.hpp"

namespace lcdscope {
namespace {

/// In terminal columns, colour codes aside.
std::size_t visible_width(std::string_view text) {
    std::size_t width = 0;
    bool in_code = false;
    for (const char32_t c : from_utf8(text)) {
        if (!in_code && c != 0x1B) width += c >= 0x4E00 && c <= 0x9FFF ? 2 : 1;
        in_code = c == 0x1B || (in_code && c != 'm');
    }
    return width;
}

std::string repeated(std::string_view text, std::size_t times) {
    std::string result;
    for (std::size_t i = 0; i < times; ++i) result += text;
    return result;
}

/// Away from katakana, the half-width voicing mark is what firmware uses for a degree sign.
char32_t shown_character(const Screen& screen, int row, int column) {
    const char32_t character = cell_character(screen, screen.at(row, column));
    if (character != U'ﾟ') return character;
    return column > 0 && cell_character(screen, screen.at(row, column - 1)) >= U'ｦ' ? character : U'°';
}

Lines marked_rows(const Screen& screen, const Style& style, const std::vector<int>& marked) {
    Lines lines;
    const int columns = screen.geometry.columns;
    for (int row = 0; row < screen.geometry.rows; ++row) {
        std::string text;
        std::string carets;
        for (int column = 0; column < columns; ++column) {
            const bool mark = std::ranges::count(marked, row * columns + column) > 0;
            const std::string character = to_utf8(shown_character(screen, row, column));
            text += mark ? style.paint(Style::Ink::marked, character) : character;
            carets += mark ? '^' : ' ';
        }
        lines.push_back(text);
        if (carets.find('^') != std::string::npos) lines.push_back(style.paint(Style::Ink::red, carets));
    }
    return lines;
}

}  // namespace

std::string Style::paint(Ink ink, std::string_view text) const {
    constexpr std::array codes{"1;31", "1;33", "1;32", "36", "2", "1", "7"};
    return colour ? fmt::format("\x1b[{}m{}\x1b[0m", codes[static_cast<std::size_t>(ink)], text)
                  : std::string(text);
}

Lines framed(const Screen& screen, const Style& style, const std::vector<int>& marked) {
    const Lines rows = screen.pixels.empty() ? marked_rows(screen, style, marked) : pixel_lines(screen);
    std::size_t width = 0;
    for (const std::string& row : rows) width = std::max(width, visible_width(row));
    Lines lines{"┌" + repeated("─", width) + "┐"};
    for (const std::string& row : rows)
        lines.push_back("│" + row + std::string(width - visible_width(row), ' ') + "│");
    lines.push_back("└" + repeated("─", width) + "┘");
    return lines;
}

std::string beside(const Lines& left, const Lines& right) {
    std::size_t width = 0;
    for (const std::string& line : left) width = std::max(width, visible_width(line));
    std::string text;
    for (std::size_t i = 0; i < std::max(left.size(), right.size()); ++i) {
        const std::string line = i < left.size() ? left[i] : "";
        text += line;
        if (i < right.size() && !right[i].empty())
            text += std::string(width - visible_width(line) + 2, ' ') + right[i];
        text += '\n';
    }
    return text;
}

std::string compared(const std::string& left_title, const Screen& left, const std::string& right_title,
                     const Screen& right, const std::vector<int>& marked, const Style& style) {
    constexpr std::size_t widest = 104;
    Lines first = framed(left, style, marked);
    Lines second = framed(right, style, marked);
    first.insert(first.begin(), left_title);
    second.insert(second.begin(), right_title);
    const std::size_t width = std::max(visible_width(first[0]), visible_width(first[1]));
    return 2 * width <= widest ? beside(first, second) : beside(first, {}) + beside(second, {});
}

std::string counted(std::uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace lcdscope
