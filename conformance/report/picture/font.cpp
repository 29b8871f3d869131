#include "conformance/report/picture/font.hpp"

#include <sstream>
#include <string>
#include <unordered_map>
#include <vector>

#include "captures/support/embedded.hpp"
#include "captures/support/text.hpp"
#include "conformance/controllers/rom.hpp"

namespace lcdscope {

std::span<const EmbeddedFile> font_files();

namespace {

using Font = std::unordered_map<char32_t, Glyph>;

std::u32string glyph_band_names(const std::string& heading) {
    std::u32string characters;
    std::istringstream names(heading);
    for (std::string name; names >> name;) {
        characters += name.starts_with("U+") ? static_cast<char32_t>(std::stoul(name.substr(2), nullptr, 16))
                                             : from_utf8(name).front();
    }
    return characters;
}

void add_look_alikes(Font& font, const std::u32string& drawn) {
    for (const char32_t character : drawn) {
        for (const char32_t other : look_alikes(character)) font.try_emplace(other, font.at(character));
    }
}

Font parse_font() {
    Font font{{U' ', {}}};
    std::u32string drawn;
    std::istringstream text{std::string(font_files().front().bytes)};
    for (std::string line; std::getline(text, line);) {
        if (!line.starts_with(':')) continue;
        const std::u32string band = glyph_band_names(line.substr(1));
        for (int row = 0; row < glyph_height; ++row) {
            for (const char32_t character : band) {
                std::string dots;
                text >> dots;
                std::uint8_t& bits = font[character][row];
                for (const char dot : dots)
                    bits = static_cast<std::uint8_t>((bits << 1) | (dot == '#' ? 1 : 0));
            }
        }
        drawn += band;
    }
    add_look_alikes(font, drawn);
    return font;
}

}  // namespace

const Glyph* find_glyph(char32_t character) {
    static const Font font = parse_font();
    const auto found = font.find(character);
    return found != font.end() ? &found->second : nullptr;
}

}  // namespace lcdscope
