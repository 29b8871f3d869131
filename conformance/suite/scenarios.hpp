#pragma once

// What lcdscope_suite.c must leave on the glass. The screens are written from each scenario's intent, without
// the controller model, which is what they are compared with.

#include <span>
#include <string>
#include <vector>

#include "captures/support/embedded.hpp"
#include "conformance/controllers/geometry.hpp"

namespace lcdscope {

struct Scenario {
    char letter;  ///< In its marker.
    std::string_view name;
    std::string_view summary;
    /// The driver's functions that it takes, besides init and write.
    std::string_view needs;
    /// The start of the first row on a blank screen, unless `cell` gives the code of every cell.
    std::string_view text;
    char (*cell)(const Geometry& glass, int row, int column) = nullptr;
    /// It defines all eight glyphs, with glyph_line().
    bool glyphs = false;
    /// It shows the cursor, and ends with blink on.
    bool cursor = false;
    /// Firmware that was built with the first suite lacks it.
    bool added_later = false;

    /// One string of codes for each row.
    std::vector<std::string> screen(const Geometry& glass) const;
};

std::span<const Scenario> all_scenarios();
/// The dots at a CGRAM address.
constexpr int glyph_line(int address) { return (address * 11 + 5) % 31; }

/// The catalogue for `lcdscope suite`; with a glass, each scenario's screen too.
std::string scenarios_text(const Geometry* glass);
std::string scenarios_json(const Geometry& glass);

/// Files that are written along with the suite's own, into a folder below it or, with no name, beside them.
struct KitFolder {
    std::string_view name;
    std::span<const EmbeddedFile> files;
};

/// Writes the suite's C files, a starter adapter, the example and `more` into `folder`, making it if need be.
/// An adapter or example that is there already is kept. Returns a line for each file. Throws Error.
std::string write_suite(const std::string& folder, std::span<const KitFolder> more = {});

}  // namespace lcdscope
