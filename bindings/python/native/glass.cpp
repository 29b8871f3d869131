#include "bindings/python/native/glass.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/expect/matcher.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/report/text.hpp"

namespace lcdscope::python {
namespace {

/// Changes whenever visit_fields() does.
constexpr int state_version = 1;

struct StateWriter {
    std::ostringstream out;

    template <typename T>
    void operator()(const T& number) {
        out << static_cast<long>(number) << ' ';
    }
    void operator()(const std::string& text) { out << std::quoted(text) << ' '; }
    template <typename T>
    void operator()(const std::optional<T>& number) {
        (*this)(number ? static_cast<int>(*number) : -1);
    }
    void size(const auto& list) { (*this)(list.size()); }
};

struct StateReader {
    std::istringstream in;

    long next() {
        long number = 0;
        in >> number;
        return number;
    }
    template <typename T>
    void operator()(T& number) {
        number = static_cast<T>(next());
    }
    void operator()(std::string& text) { in >> std::quoted(text); }
    template <typename T>
    void operator()(std::optional<T>& number) {
        if (const long value = next(); value >= 0) number = static_cast<T>(value);
    }
    void size(auto& list) { list.resize(next()); }
};

void visit_fields(auto& glass, auto& visit) {
    const auto each = [&](auto&... fields) { (visit(fields), ...); };
    auto& colours = glass.looks.colours;
    auto& s = glass.screen;
    each(glass.looks.name, glass.looks.oled, colours.background, colours.dot_off, colours.dot_on);
    each(s.geometry.columns, s.geometry.rows, s.geometry.single_row, s.rom, s.display_on, s.backlight);
    each(s.tall_font, s.six_dots, s.reverse, s.inverting_cursor);
    for (auto& dots : s.scroll_dots) visit(dots);
    for (auto& chip : s.cgram) {
        for (auto& byte : chip) visit(byte);
    }
    visit.size(s.cells);
    for (auto& c : s.cells) each(c.code, c.address, c.chip, c.glyph, c.part, c.cursor, c.blink);
    visit.size(s.pixels);
    for (auto& row : s.pixels) visit(row);
}

}  // namespace

Glass::Glass(Screen shown, const Profile& profile)
    : screen(std::move(shown)),
      looks{.name = profile.name, .oled = profile.oled, .colours = profile.colours} {}

Glass::Glass(const std::string& state) {
    StateReader reader{std::istringstream(state)};
    if (reader.next() != state_version) throw Error("the screen was pickled by another version of lcdscope");
    visit_fields(*this, reader);
    if (!reader.in) throw Error("the pickled screen is damaged");
}

std::string Glass::state() const {
    StateWriter writer;
    writer(state_version);
    visit_fields(*this, writer);
    return writer.out.str();
}

std::string Glass::text() const {
    return beside(framed(screen, {}), {}) + beside(custom_glyph_lines(screen), {});
}

std::string Glass::difference(const std::vector<std::string>& rows) const {
    ExpectedScreen expected;
    for (const std::string& row : rows)
        expected.rows.push_back(parse_row(row, "expected row " + std::to_string(expected.rows.size() + 1)));
    try {
        ScreenMismatch mismatch = compare_screen(expected, screen, std::vector<Writers>(2));
        mismatch.title = "the screen differs";
        return mismatch.cells.empty() ? "" : mismatch_text(mismatch, {});
    } catch (const Error& too_large) {
        return too_large.what() + ("\n" + text());
    }
}

bool Glass::shows(const std::string& characters) const {
    const std::u32string wanted = from_utf8(characters);
    const auto same = [&](const Cell& cell, char32_t c) {
        return cell.code && cell.code == rom_code(screen.rom, c);
    };
    for (int row = 0; row < screen.geometry.rows; ++row) {
        const std::span cells(&screen.at(row, 0), screen.geometry.columns);
        if (std::search(cells.begin(), cells.end(), wanted.begin(), wanted.end(), same) != cells.end())
            return true;
    }
    return false;
}

}  // namespace lcdscope::python
