#include "captures/support/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lcdscope {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

/// Takes one code point off the front, or one byte if that is malformed.
std::optional<char32_t> take_code_point(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text.front());
    text.remove_prefix(1);
    if (lead < 0x80) return lead;
    if (lead < 0xC2 || lead > 0xF4) return std::nullopt;
    const std::size_t more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    if (text.size() < more) return std::nullopt;
    char32_t value = lead & (0x3FU >> more);
    for (const unsigned char next : text.substr(0, more)) {
        if ((next & 0xC0) != 0x80) return std::nullopt;
        value = value << 6 | (next & 0x3FU);
    }
    constexpr char32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    if (value < smallest[more] || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000))
        return std::nullopt;
    text.remove_prefix(more);
    return value;
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        if (!take_code_point(text)) return false;
    }
    return true;
}

/// Line and paragraph separators, and the marks that reorder what a terminal shows.
bool changes_layout(char32_t c) {
    return c == 0x061C || c == 0x200E || c == 0x200F || (c >= 0x2028 && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069) || c == 0xFEFF || c == 0xFFFE || c == 0xFFFF;
}

}  // namespace

std::string as_utf8(std::string_view text) {
    if (is_utf8(text)) return std::string(text);
    // Windows-1252 is Latin-1 except for these 32 codes.
    constexpr std::u32string_view from_0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(from_0x80.size() == 32);
    std::string out;
    for (const unsigned char c : text) out += to_utf8(c >= 0x80 && c < 0xA0 ? from_0x80[c - 0x80] : c);
    return out;
}

std::string printable(std::string_view text) {
    std::string out;
    while (!text.empty()) {
        const auto first = static_cast<unsigned char>(text.front());
        const std::optional<char32_t> c = take_code_point(text);
        if (!c || *c < 0x20 || (*c >= 0x7F && *c < 0xA0)) {
            out += fmt::format("\\x{:02x}", static_cast<unsigned>(c.value_or(first)));
        } else if (changes_layout(*c)) {
            out += fmt::format("\\u{:04x}", static_cast<unsigned>(*c));
        } else {
            out += to_utf8(*c);
        }
    }
    return out;
}

std::string escape_markup(std::string_view text) {
    std::string out;
    for (const char32_t c : from_utf8(text)) {
        switch (c) {
            case U'&': out += "&amp;"; break;
            case U'<': out += "&lt;"; break;
            case U'>': out += "&gt;"; break;
            case U'"': out += "&quot;"; break;
            case U'\'': out += "&#39;"; break;
            case U'\n': out += '\n'; break;
            case 0xFFFE:
            case 0xFFFF: out += "\uFFFD"; break;  // XML forbids both.
            default: out += printable(to_utf8(c));
        }
    }
    return out;
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 40;
    return fmt::format("'{}{}'", printable(text.substr(0, longest)), text.size() > longest ? "..." : "");
}

std::u32string from_utf8(std::string_view text) {
    std::u32string out;
    while (!text.empty()) out += take_code_point(text).value_or(replacement_character);
    return out;
}

std::string to_utf8(char32_t code_point) {
    if (code_point < 0x80) return {static_cast<char>(code_point)};
    if (code_point > 0x10FFFF || (code_point >= 0xD800 && code_point < 0xE000)) {
        code_point = replacement_character;
    }
    const int more = code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
    std::string out(1, static_cast<char>(0xFF80U >> more | code_point >> (6 * more)));
    for (int i = more - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code_point >> (6 * i) & 0x3F));
    return out;
}

std::string lower_case(std::string_view text) {
    std::string out(text);
    for (char& c : out) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return out;
}

std::string_view trim(std::string_view text) {
    const auto is_space = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

}  // namespace lcdscope
