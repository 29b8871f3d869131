#pragma once

#include <optional>
#include <string>
#include <vector>

#include "conformance/controllers/screen.hpp"
#include "conformance/controllers/step.hpp"

namespace lcdscope {

/// One cell of an expectation: a character, a raw code or, with neither, anything.
struct Pattern {
    char32_t character = 0;
    Byte code;

    bool any() const { return character == 0 && !code; }
};

struct ExpectedRow {
    std::vector<Pattern> cells;  ///< Without the trailing spaces.
    int width = 0;               ///< With them.
    std::string place;           ///< "boot.expect: line 2", for messages.
};

struct ExpectedScreen {
    std::vector<ExpectedRow> rows;
    std::optional<Duration> by;
};

struct ExpectedRange {
    Ram ram = Ram::ddram;
    int chip = 0;
    int address = 0;
    ExpectedRow bytes;
};

struct Expectation {
    std::string file;
    std::optional<ExpectedScreen> final_screen;
    /// Each must appear, after the one before it.
    std::vector<ExpectedScreen> sequence;
    std::vector<ExpectedRange> ranges;
    std::optional<std::pair<int, int>> cursor;  ///< Row and column, from 0.
    std::optional<int> address;
    /// By the keys of flag_value().
    std::vector<std::pair<std::string, bool>> flags;
};

struct CellDifference {
    int row = 0;
    int column = 0;
    std::string expected;  ///< "'A' (0x41)"
    std::string actual;
    Byte address;
    std::optional<Step> writer;
    /// The capture never set the cell: that proves neither a match nor a mismatch.
    bool unknown = false;
};

/// A screen that was expected and not shown.
struct ScreenMismatch {
    std::string title;  ///< "final screen", "screen 2, by 1.5 s".
    /// A cell with no code may hold anything.
    Screen expected;
    Screen actual;
    std::vector<CellDifference> cells;
};

/// A TOML expectation if the name ends in .toml, else a plain one. Both throw Error.
Expectation load_expectation(const std::string& path);
Expectation parse_expectation(const std::string& text, const std::string& file);

/// One row with its escapes: \xNN, \? and \\.
ExpectedRow parse_row(std::string_view text, std::string place);
Expectation parse_toml_expectation(const std::string& text, const std::string& file);

/// The screen as a plain expectation file.
std::string expectation_text(const Screen& screen);

inline constexpr std::array<std::string_view, 8> flag_keys{
    "display_on", "cursor_on", "blink", "increment", "shift", "two_lines", "backlight", "graphic"};
/// Empty if the capture has not shown it.
std::optional<bool> flag_value(const Display& display, std::string_view key);

}  // namespace lcdscope
