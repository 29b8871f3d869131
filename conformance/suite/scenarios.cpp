#include "conformance/suite/scenarios.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "captures/support/error.hpp"
#include "captures/support/output_file.hpp"
#include "captures/support/text.hpp"
#include "conformance/report/json_values.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope {

std::span<const EmbeddedFile> suite_files();

namespace {

char corner_cell(const Geometry& glass, int row, int column) {
    return column == glass.columns - 1 ? "abcd"[row] : column == 0 ? "ABCD"[row] : ' ';
}

char full_cell(const Geometry& /*glass*/, int row, int column) {
    return static_cast<char>((row % 2 == 0 ? 'A' : 'a') + (row * 7 + column) % 26);
}

constexpr auto scenarios = std::to_array<Scenario>({
    {'A', "cold-start", "cold start, then text", "", "Cold"},
    {'B', "restart", "restart in the middle of a byte", "half_byte", "Warm"},
    {'C', "corners", "the corners of every row", "set_cursor", "", corner_cell},
    {'D', "full-screen", "a full screen", "set_cursor", "", full_cell},
    {'E', "clear", "clear, then write at once", "clear", "Clear"},
    {'F', "home", "home, then write at once", "home", "Home"},
    {'G', "glyphs", "custom glyphs, then text", "define_glyph", {"Own \0\3\7", 7}, nullptr, true},
    {'H', "right-to-left", "entry from right to left and back", "set_cursor, entry_mode", " Left R"},
    {'I', "autoscroll", "entry that shifts the display", "set_cursor, entry_mode", " Auto"},
    {'J', "display-shift", "display shift both ways", "set_cursor, shift_display", " Shift"},
    {'K', "cursor-shift", "cursor shift both ways", "move_cursor", "Move"},
    {'L', "display-control", "display off and on, cursor, blink", "display_control", "Lit", nullptr, false,
     true},
    {'M', "read-back", "read text back and write it again", "set_cursor, read", "ReadRead"},
    {.letter = 'N',
     .name = "rerun",
     .summary = "restart between two bytes",
     .text = "Again",
     .added_later = true},
});

Screen as_screen(const Scenario& scenario, const Geometry& glass) {
    Display display;
    display.chips.fill(reset_controller({}));
    Screen screen = screen_of(display, glass);
    const std::string codes = fmt::to_string(fmt::join(scenario.screen(glass), ""));
    for (std::size_t i = 0; i < codes.size(); ++i) {
        screen.cells[i].code = codes[i];
        if (codes[i] < ' ') screen.cells[i].glyph = codes[i] * 8;
    }
    return screen;
}

std::string write_kit_folder(const std::filesystem::path& folder, std::span<const EmbeddedFile> files) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw Error(fmt::format("{}: {}", printable(folder.string()), error.message()));
    std::string text;
    for (const auto& [name, bytes] : files) {
        const std::string path = (folder / name).string();
        const bool to_be_edited = name.starts_with("example") || name.starts_with("adapter");
        const bool kept = to_be_edited && std::filesystem::exists(path, error);
        if (!kept) write_file(path, bytes);
        text += fmt::format("{} {}\n", kept ? "kept " : "wrote", printable(path));
    }
    return text;
}

}  // namespace

std::vector<std::string> Scenario::screen(const Geometry& glass) const {
    std::vector<std::string> rows(glass.rows, std::string(glass.columns, ' '));
    text.copy(rows[0].data(), rows[0].size());
    for (int i = 0; cell != nullptr && i < glass.rows * glass.columns; ++i)
        rows[i / glass.columns][i % glass.columns] = cell(glass, i / glass.columns, i % glass.columns);
    return rows;
}

std::span<const Scenario> all_scenarios() { return scenarios; }

std::string scenarios_text(const Geometry* glass) {
    std::string text;
    for (const Scenario& s : scenarios) {
        const std::string needs = s.needs.empty() ? "" : fmt::format("needs {}", s.needs);
        const std::string line = fmt::format("{}  {:<16} {:<37} {}", s.letter, s.name, s.summary, needs);
        text += fmt::format("{}\n", trim(line));
        if (glass != nullptr) text += beside(framed(as_screen(s, *glass), {}), {});
    }
    return text;
}

std::string scenarios_json(const Geometry& glass) {
    Json list = Json::array();
    for (const Scenario& s : scenarios) {
        list.push_back({{"letter", std::string(1, s.letter)},
                        {"name", s.name},
                        {"summary", s.summary},
                        {"needs", split_list(s.needs)},
                        {"screen", s.screen(glass)}});
    }
    return json_text({{"schema", 1}, {"size", to_string(glass)}, {"scenarios", std::move(list)}}) + "\n";
}

std::string write_suite(const std::string& folder, std::span<const KitFolder> more) {
    std::string text = write_kit_folder(folder, suite_files());
    for (const auto& [name, files] : more)
        text += write_kit_folder(std::filesystem::path(folder) / name, files);
    return text;
}

}  // namespace lcdscope
