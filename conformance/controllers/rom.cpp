#include "conformance/controllers/rom.hpp"

#include <array>
#include <sstream>
#include <string>
#include <vector>

#include "captures/support/embedded.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {

std::span<const EmbeddedFile> rom_files();

namespace {

constexpr std::array<std::string_view, 11> rom_names{"A00", "A02", "FT00", "FT01", "FT10", "FT11",
                                                     "A",   "B",   "C",    "0D",   "0A"};

using RomTable = std::array<char32_t, 256>;

struct RomData {
    std::array<RomTable, rom_names.size()> tables{};
    std::vector<std::u32string> alike;

    RomTable& table(std::string_view name) {
        return tables[static_cast<std::size_t>(find_rom(name).value_or(Rom::a00))];
    }
};

RomTable ascii_rom() {
    RomTable table{};
    for (char32_t code = U' '; code <= U'~'; ++code) table[code] = code;
    return table;
}

char32_t rom_word(const std::string& word) {
    if (word == "??") return 0;
    return word == ".." ? U' ' : from_utf8(word).front();
}

RomData parse_roms() {
    RomData data;
    RomTable* table = data.tables.data();
    std::istringstream lines{std::string(embedded(rom_files(), "roms.txt"))};
    for (std::string line; std::getline(lines, line);) {
        std::istringstream words{line};
        std::string word;
        if (!(words >> word) || word.front() == '#') continue;
        if (word == "rom") {
            words >> word;
            table = &data.table(word);
            *table = words >> word ? data.table(word) : ascii_rom();
        } else if (word == "alike") {
            while (words >> word) data.alike.push_back(from_utf8(word));
        } else {
            for (auto code = std::stoul(word, nullptr, 16); words >> word; ++code)
                table->at(code) = rom_word(word);
        }
    }
    return data;
}

const RomData& rom_data() {
    static const RomData data = parse_roms();
    return data;
}

/// Searches from 0x20 up, so that ASCII positions come first and codes that may be CGRAM last.
std::optional<std::uint8_t> exact_rom_code(Rom rom, char32_t character) {
    for (int place = 0x20; place < 0x120; ++place) {
        const auto code = static_cast<std::uint8_t>(place < 0x100 ? place : 0x11F - place);
        if (rom_character(rom, code) == character) return code;
    }
    return std::nullopt;
}

}  // namespace

std::string_view rom_name(Rom rom) { return rom_names[static_cast<std::size_t>(rom)]; }

std::optional<Rom> find_rom(std::string_view name) {
    for (std::size_t i = 0; i < rom_names.size(); ++i) {
        if (lower_case(rom_names[i]) == lower_case(name)) return static_cast<Rom>(i);
    }
    return std::nullopt;
}

char32_t rom_character(Rom rom, std::uint8_t code) {
    return rom_data().tables[static_cast<std::size_t>(rom)][code];
}

std::u32string look_alikes(char32_t character) {
    std::u32string others;
    for (const std::u32string& group : rom_data().alike) {
        if (group.find(character) != std::u32string::npos) others += group;
    }
    std::erase(others, character);
    return others;
}

std::optional<std::uint8_t> rom_code(Rom rom, char32_t character) {
    if (character == 0) return std::nullopt;
    if (const auto code = exact_rom_code(rom, character)) return code;
    for (const char32_t other : look_alikes(character)) {
        if (const auto code = exact_rom_code(rom, other)) return code;
    }
    return std::nullopt;
}

}  // namespace lcdscope
