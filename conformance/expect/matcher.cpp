#include "conformance/expect/matcher.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

enum MismatchKind : std::uint8_t { final_kind, sequence_kind, range_kind, setting_kind };

/// Graphic mode as a screen of '#' and '.', one cell a dot.
Screen as_cells(Screen screen) {
    if (screen.pixels.empty()) return screen;
    screen.geometry = {static_cast<int>(screen.pixels[0].size()), static_cast<int>(screen.pixels.size())};
    screen.cells.clear();
    for (const std::string& row : screen.pixels) {
        for (const char dot : row) screen.cells.push_back({dot == '?' ? Byte{} : Byte(dot)});
    }
    return screen;
}

Byte code_of(const Pattern& pattern, Rom rom) {
    if (pattern.character == 0) return pattern.code;
    if (pattern.character == U'⓪') return 0;
    if (pattern.character >= U'①' && pattern.character <= U'⑦') return pattern.character - U'①' + 1;
    return rom_code(rom, pattern.character);
}

bool matches(const Pattern& pattern, const Screen& screen, const Cell& cell) {
    if (pattern.any()) return true;
    if (!cell.code) return false;
    if (code_of(pattern, screen.rom) == cell.code) return true;
    // Some ROMs show one letter at two codes. A blank code is not taken for a space, since ROMs differ there.
    return pattern.character > ' ' && pattern.character == cell_character(screen, cell);
}

std::string byte_text(Byte code, Rom rom, bool as_character) {
    if (!code) return "unknown";
    const std::string text = as_character ? code_text(rom, *code) : "";
    return text.starts_with('\'') ? fmt::format("{} (0x{:02X})", text, *code)
                                  : fmt::format("0x{:02X}", *code);
}

std::string pattern_text(const Pattern& pattern, Rom rom, bool as_character) {
    if (const Byte code = code_of(pattern, rom)) return byte_text(code, rom, as_character);
    return fmt::format("'{}' (not in ROM {})", printable(to_utf8(pattern.character)), rom_name(rom));
}

void require_fit(const ExpectedScreen& expected, const Geometry& glass) {
    for (int row = 0; row < static_cast<int>(expected.rows.size()); ++row) {
        const ExpectedRow& line = expected.rows[row];
        const int cells = static_cast<int>(line.cells.size());
        if (cells > glass.columns)
            throw Error(fmt::format("{}: the row has {} cells, but the display is {}", line.place, cells,
                                    to_string(glass)));
        if (row >= glass.rows && cells > 0)
            throw Error(fmt::format("{}: this is row {}, but the display is {}", line.place, row + 1,
                                    to_string(glass)));
    }
}

bool only_unknown(const std::vector<CellDifference>& cells) {
    return std::ranges::all_of(cells, &CellDifference::unknown);
}

std::string written_by(const std::optional<Step>& writer, const Timebase& timebase) {
    if (!writer) return "";
    return fmt::format("; last set at {} by {}", format_time(timebase.seconds(writer->operation.latch)),
                       describe(writer->operation, writer->effect));
}

}  // namespace

ScreenMismatch compare_screen(const ExpectedScreen& expected, const Screen& actual,
                              const std::vector<Writers>& writers) {
    ScreenMismatch mismatch{"", as_cells(actual), as_cells(actual)};
    const Screen& screen = mismatch.actual;
    // Rows of text never match dots, but that is the firmware's fault, not the file's.
    if (actual.pixels.empty() && expected.rows.size() == std::size_t{graphic_bands} * 8 &&
        expected.rows[0].width == graphic_columns) {
        mismatch.cells.push_back({0, 0, "graphic mode", "character mode"});
        return mismatch;
    }
    require_fit(expected, screen.geometry);
    for (int i = 0; i < static_cast<int>(screen.cells.size()); ++i) {
        const std::size_t row = i / screen.geometry.columns;
        const std::size_t column = i % screen.geometry.columns;
        const bool given = row < expected.rows.size() && column < expected.rows[row].cells.size();
        const Pattern pattern = given ? expected.rows[row].cells[column] : Pattern{U' '};
        const Cell& cell = screen.cells[i];
        Cell& wanted = mismatch.expected.cells[i];
        wanted.cursor = wanted.blink = false;
        if (pattern.any()) wanted = {};
        if (matches(pattern, screen, cell)) continue;
        wanted.code = code_of(pattern, screen.rom).value_or('?');
        wanted.glyph = *wanted.code < 0x10 ? Byte((*wanted.code & 7) * 8) : std::nullopt;
        if (!screen.pixels.empty()) mismatch.expected.pixels[row][column] = *wanted.code == '#' ? '#' : '.';
        mismatch.cells.push_back(
            {static_cast<int>(row), static_cast<int>(column), pattern_text(pattern, screen.rom, true),
             byte_text(cell.code, screen.rom, true), cell.address,
             cell.address ? writers[cell.chip].ddram[*cell.address] : std::nullopt, !cell.code});
    }
    return mismatch;
}

std::string describe(const CellDifference& cell, const Timebase& timebase) {
    return fmt::format("row {}, column {}{}: expected {}, {}{}", cell.row + 1, cell.column + 1,
                       cell.address ? fmt::format(" (DDRAM 0x{:02X})", *cell.address) : "", cell.expected,
                       cell.unknown ? "but the capture never sets it" : "found " + cell.actual,
                       written_by(cell.writer, timebase));
}

Geometry fit_geometry(Geometry inferred, const Expectation& expectation) {
    std::vector<ExpectedScreen> screens = expectation.sequence;
    if (expectation.final_screen) screens.push_back(*expectation.final_screen);
    for (const ExpectedScreen& screen : screens) {
        const int rows = static_cast<int>(screen.rows.size());
        if (rows == 0 || screen.rows[0].width == graphic_columns) continue;
        const int width = screen.rows[0].width;
        const bool in_full =
            std::ranges::all_of(screen.rows, [&](const ExpectedRow& row) { return row.width == width; });
        if (in_full && rows >= inferred.rows && rows <= 4 && rows != 3 &&
            (width == 16 || width == 20 || width == 24 || width == 40))
            return {width, rows};
        for (int row = 0; row < std::min(rows, 4); ++row) {
            const int cells = static_cast<int>(screen.rows[row].cells.size());
            if (cells > 0 && row >= inferred.rows)
                inferred = row == 1 ? Geometry{std::min(inferred.columns, 40), 2} : Geometry{20, 4};
            if (cells > inferred.columns && inferred.rows <= 2)
                inferred.columns = cells <= 20 ? 20 : cells <= 24 ? 24 : 40;
        }
    }
    return inferred;
}

Matcher::Matcher(const Context& context, const Expectation& expectation, const Geometry& geometry,
                 std::vector<ScreenMismatch>& mismatches)
    : Rule(context),
      expectation_(expectation),
      geometry_(geometry),
      timebase_(context.subject.timebase()),
      mismatches_(mismatches) {}

void Matcher::look(const Display& display, const std::vector<Writers>& writers, Ticks time) {
    if (overdue_ || next_ == expectation_.sequence.size()) return;
    const Screen screen = screen_of(display, geometry_);
    while (next_ < expectation_.sequence.size()) {
        const ExpectedScreen& due = expectation_.sequence[next_];
        ScreenMismatch mismatch = compare_screen(due, screen, writers);
        if (mismatch.cells.empty() && screen.display_on) {
            ++next_;
            nearest_.reset();
            continue;
        }
        overdue_ = due.by && time > timebase_.ticks(*due.by);
        if (overdue_ || !nearest_ || mismatch.cells.size() < nearest_->cells.size()) {
            nearest_ = std::move(mismatch);
            nearest_time_ = overdue_ ? timebase_.ticks(*due.by) : time;
        }
        return;
    }
}

Finding* Matcher::raise(bool unknown, Ticks time, int variant, Ledger& ledger) const {
    Finding* const finding =
        ledger.raise("expect.mismatch", unknown ? Severity::unresolved : Severity::violation, time, variant);
    if (finding == nullptr) return nullptr;
    finding->source = printable(expectation_.file);
    if (unknown)
        finding->fix = "capture from before the initialisation until the screen is drawn, or expect less";
    return finding;
}

void Matcher::conclude(const Ending& ending, Ledger& ledger) const {
    if (expectation_.final_screen) check_screen(ending, ledger);
    Matcher last = *this;
    last.look(ending.display, ending.writers, ending.time);
    last.check_sequence(ledger);
    check_ranges(ending, ledger);
    check_settings(ending, ledger);
}

void Matcher::check_screen(const Ending& ending, Ledger& ledger) const {
    ScreenMismatch mismatch = compare_screen(*expectation_.final_screen, ending.screen, ending.writers);
    if (mismatch.cells.empty()) return;
    const bool unknown = only_unknown(mismatch.cells);
    const auto written = [&](const CellDifference& c) {
        return std::pair(c.unknown, c.writer ? c.writer->operation.latch : ending.time);
    };
    const CellDifference& first = *std::ranges::min_element(mismatch.cells, {}, written);
    Finding* const finding = raise(unknown, written(first).second, final_kind, ledger);
    finding->count = std::ranges::count(mismatch.cells, unknown, &CellDifference::unknown);
    for (const CellDifference& cell : mismatch.cells) {
        if (cell.unknown == unknown) finding->last = std::max(*finding->last, written(cell).second);
    }
    finding->message = unknown ? "the capture does not show {n} expected cell{s}"
                               : "the screen differs from the expectation in {n} cell{s}";
    finding->detail = describe(first, timebase_);
    if (first.writer) finding->from = first.writer->operation.start;
    mismatch.title = "final screen";
    mismatches_.push_back(std::move(mismatch));
}

void Matcher::check_sequence(Ledger& ledger) const {
    if (!nearest_) return;
    const std::optional<Duration>& by = expectation_.sequence[next_].by;
    const bool cut_short = by && !overdue_;
    const bool unknown = cut_short || (!nearest_->cells.empty() && only_unknown(nearest_->cells));
    Finding* const finding = raise(unknown, nearest_time_, sequence_kind, ledger);
    const std::string when = by          ? " by " + format_time(to_seconds(*by))
                             : next_ > 0 ? fmt::format(" after screen {}", next_)
                                         : "";
    finding->message =
        cut_short ? fmt::format("the capture ends before screen {} of the sequence is due", next_ + 1)
                  : fmt::format("screen {} of the sequence does not appear{}", next_ + 1, when);
    finding->detail = nearest_->cells.empty() ? "the text is there, but the display is off"
                                              : describe(nearest_->cells[0], timebase_);
    mismatches_.push_back(*nearest_);
    mismatches_.back().title =
        fmt::format("screen {} of the sequence, {} {}", next_ + 1, overdue_ ? "at" : "nearest just before",
                    format_time(timebase_.seconds(nearest_time_)));
}

void Matcher::check_ranges(const Ending& ending, Ledger& ledger) const {
    for (const ExpectedRange& range : expectation_.ranges) {
        const Controller& c = ending.display.chips[range.chip];
        const bool ddram = range.ram == Ram::ddram;
        for (std::size_t i = 0; i < range.bytes.cells.size(); ++i) {
            const std::size_t address = range.address + i;
            const Pattern& pattern = range.bytes.cells[i];
            const Byte actual = ddram ? c.ddram[address] : c.cgram[address];
            if (matches(pattern, ending.screen, {actual})) continue;
            const Writers& writers = ending.writers[range.chip];
            const std::optional<Step>& writer = ddram ? writers.ddram[address] : writers.cgram[address];
            if (Finding* finding =
                    raise(!actual, writer ? writer->operation.latch : ending.time, range_kind, ledger)) {
                finding->message = actual ? "memory differs from the expectation in {n} byte{s}"
                                          : "the capture does not show {n} expected byte{s}";
                finding->detail =
                    fmt::format("{} 0x{:02X}: expected {}, found {}{}", ddram ? "DDRAM" : "CGRAM", address,
                                pattern_text(pattern, c.rom, ddram), byte_text(actual, c.rom, ddram),
                                written_by(writer, timebase_));
            }
        }
    }
}

void Matcher::check_settings(const Ending& ending, Ledger& ledger) const {
    int variant = setting_kind;
    const auto check = [&](std::string_view key, const std::string& expected,
                           const std::optional<std::string>& actual) {
        if (actual == expected) return;
        Finding* const finding = raise(!actual, ending.time, variant++, ledger);
        finding->message = actual ? fmt::format("{} differs from the expectation", key)
                                  : fmt::format("the capture does not show {}", key);
        finding->detail = fmt::format("expected {}, found {}", expected, actual.value_or("unknown"));
    };
    const auto text = [](auto value, auto write) {
        return value ? std::optional<std::string>(write(*value)) : std::nullopt;
    };
    const auto hex = [](int value) { return fmt::format("0x{:02X}", value); };
    const auto position = [](int row, int column) {
        return fmt::format("row {}, column {}", row + 1, column + 1);
    };
    for (const auto& [key, value] : expectation_.flags) {
        check(key, fmt::to_string(value),
              text(flag_value(ending.display, key), [](bool v) { return fmt::to_string(v); }));
    }
    const Controller& c = ending.display.chips[expectation_.cursor && expectation_.cursor->first >= 2 &&
                                                       ending.screen.geometry.chips() == 2
                                                   ? 1
                                                   : 0];
    if (expectation_.address) check("the address counter", hex(*expectation_.address), text(c.ac, hex));
    if (!expectation_.cursor) return;
    check("the cursor's position", position(expectation_.cursor->first, expectation_.cursor->second),
          text(c.ac, [&](int ac) {
              const auto& cells = ending.screen.cells;
              const auto here = [&](const Cell& cell) {
                  return cell.address == ac && &ending.display.chips[cell.chip] == &c;
              };
              const int index = static_cast<int>(std::ranges::find_if(cells, here) - cells.begin());
              const int columns = ending.screen.geometry.columns;
              const bool shown = c.target == Ram::ddram && index < static_cast<int>(cells.size());
              return shown ? position(index / columns, index % columns) : "it off the glass, at " + hex(ac);
          }));
}

}  // namespace lcdscope
