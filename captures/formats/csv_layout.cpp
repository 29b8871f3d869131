// Finds where the rows of a CSV file begin, and reads the comments and headings above them.
#include "captures/formats/csv_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "captures/formats/csv_cells.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

using Cells = std::vector<std::string_view>;

Cells cells_of(std::string_view line, char separator) {
    Cells cells;
    split_cells(line, separator, cells);
    return cells;
}

bool is_value_cell(std::string_view cell) {
    return is_undefined_cell(cell) || parse_time_cell(cell) || parse_bus_cell(cell, 10);
}

bool is_any_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

/// The power of ten of the seconds that a squeezed heading names.
std::optional<int> time_unit(std::string_view heading) {
    constexpr std::tuple<std::string_view, std::string_view, int> units[] = {
        {"milliseconds", "ms", -3}, {"microseconds", "us", -6}, {"microseconds", "µs", -6},
        {"nanoseconds", "ns", -9},  {"picoseconds", "ps", -12}, {"femtoseconds", "fs", -15},
        {"seconds", "s", 0},        {"second", "sec", 0}};
    constexpr std::pair<std::string_view, std::string_view> forms[] = {
        {"time[", "]"}, {"time(", ")"}, {"time", ""}, {"time/", ""},
        {"t[", "]"},    {"t(", ")"},    {"(", ")"},   {"in", ""}};
    for (const auto& [word, symbol, power] : units) {
        if (heading == word) return power;
        for (const auto& [before, after] : forms) {
            if (heading.size() == before.size() + symbol.size() + after.size() &&
                heading.starts_with(before) && heading.ends_with(after) &&
                heading.substr(before.size()).starts_with(symbol))
                return power;
        }
    }
    return std::nullopt;
}

bool is_bare_time(std::string_view heading) { return is_any_of(heading, {"time", "timestamp", "t"}); }

/// An oscilloscope's second heading: "Second,Volt,Volt", "(ms),(V)" or "Sequence,Volt,-0.001,2e-06".
bool is_units_row(const Cells& cells) {
    if (cells.size() < 2) return false;
    const std::string first = squeezed(cells[0]);
    return is_any_of(squeezed(cells[1]), {"volt", "volts", "v", "(v)", "mv", "(mv)", "value"}) &&
           (is_any_of(first, {"second", "s", "sequence", "counter"}) ||
            (first.starts_with('(') && time_unit(first)));
}

class CsvSurvey {
public:
    CsvSurvey(Candidate& candidate, bool all_volts)
        : candidate_(candidate), headings_{.all_volts = all_volts} {}

    std::optional<CsvLayout> run() {
        const bool found = find_first_row();
        refuse_decoder_table();
        read_comments();
        if (found) {
            read_time_heading();
            refuse_misplaced_time();
            survey_csv_columns(candidate_, headings_, layout_);
        }
        if (!layout_.columns.empty() || !layout_.traces.empty()) return layout_;
        if (layout_.format != "CSV" || squeezed(heading_line_).starts_with("time[s]"))
            fail(layout_.preamble_lines + 1, "there are no rows of logic levels");
        return std::nullopt;
    }

private:
    bool find_first_row() {
        constexpr std::size_t most_preamble_lines = 200;
        const std::string_view start = candidate_.input.peek(1 << 16);
        layout_.line_end = line_end_of(start);
        find_margin(start);
        for (std::string_view rest = start; !rest.empty() && layout_.preamble_lines < most_preamble_lines;
             ++layout_.preamble_lines) {
            layout_.preamble_bytes = start.size() - rest.size();
            const std::string_view line = layout_.take_line(rest);
            if (is_csv_remark(line)) {
                (comments_ += line) += '\n';
                read_listed_channels(line);
            } else if (is_first_row(line, rest)) {
                return true;
            } else {
                (comments_ += heading_line_) += '\n';
                line_above_ = std::exchange(heading_line_, as_utf8(line));
            }
        }
        return false;
    }

    /// Tektronix and older Siglent oscilloscopes list their settings beside the samples, not above them.
    void find_margin(std::string_view start) {
        constexpr std::size_t settings_cells = 3;
        const Cells first = cells_of(layout_.take_line(start), ',');
        if (first.size() < settings_cells + 2 || first[0] != "Record Length" ||
            !(first[settings_cells] == "Source" ||
              (parse_time_cell(first[settings_cells]) && !is_value_cell(first[2]))))
            return;
        layout_.margin = settings_cells;
        if (first[settings_cells] != "Source") heading_line_ = "Time (s),CH1 (V)";
    }

    void read_listed_channels(std::string_view comment) {
        const std::size_t list = comment.find("):", lower_case(comment).find("channels ("));
        if (list == std::string_view::npos || !has_text(lower_case(comments_), "generated by libsigrok "))
            return;
        std::string names = as_utf8(comment.substr(list + 2));
        std::ranges::replace_if(
            names, [](char c) { return c == ';' || c == '\t' || c == '|'; }, ',');
        std::erase(names, '"');
        const Cells cells = cells_of(names, ',');
        headings_.listed.assign(cells.begin(), cells.end());
    }

    /// A damaged row counts too, so that the reader says what is wrong with it. `rest` is the text after it.
    bool is_first_row(std::string_view line, std::string_view rest) {
        std::string_view second = layout_.take_line(rest);
        while (!rest.empty() && is_csv_remark(second)) second = layout_.take_line(rest);
        for (const bool damaged : {false, true}) {
            for (const char separator : {'\t', ';', '|', ',', ' '}) {
                if (!has_text(damaged ? heading_line_ + std::string(line) : line, {&separator, 1}) &&
                    separator != ',')
                    continue;
                const Cells cells = cells_of(line, separator);
                const Cells below = cells_of(second, separator);
                if (cells.empty() || !(damaged ? separator != ' ' && is_damaged_row(cells, below, separator)
                                               : std::ranges::all_of(cells, is_value_cell)))
                    continue;
                if (names_channels_by_number(cells, separator)) return false;
                choose_separator(separator, cells.size(), below.size());
                return true;
            }
        }
        return false;
    }

    bool is_damaged_row(const Cells& cells, const Cells& below, char separator) const {
        const Cells heading = cells_of(heading_line_, separator);
        const std::string first = heading.empty() ? "" : squeezed(heading[0]);
        if (is_units_row(cells) || time_unit(squeezed(cells[0])) || is_bare_time(squeezed(cells[0])))
            return false;
        if (heading.size() > 1 && (time_unit(first) || first == "logic")) return true;
        const bool values_below = below.size() > 1 && std::ranges::all_of(below, is_value_cell);
        const bool mostly_values = 2 * std::ranges::count_if(cells, is_value_cell) >= std::ssize(cells);
        return values_below && mostly_values &&
               (is_value_cell(cells[0]) || heading.size() == below.size() || !headings_.listed.empty());
    }

    bool names_channels_by_number(const Cells& cells, char separator) const {
        if (cells_of(heading_line_, separator).size() >= cells.size()) return false;
        if (!headings_.listed.empty()) return std::ranges::equal(cells, headings_.listed);
        std::set<unsigned> numbers;
        for (const std::string_view cell : cells) {
            if (const auto number = whole_number<std::uint8_t>(cell)) numbers.insert(*number);
        }
        return numbers.size() == cells.size() && std::any_of(cells.begin() + 1, cells.end(), [](auto cell) {
                   return cell != "0" && cell != "1";
               });
    }

    /// Of the heading and the first two rows, the two that agree give the number of cells.
    void choose_separator(char separator, std::size_t first_cells, std::size_t second_cells) {
        layout_.separator = separator;
        std::vector<std::string>& names = headings_.names;
        names = read_headings();
        const std::string first = names.empty() ? "" : squeezed(names[0]);
        const bool trusted =
            names.size() > 1 && (names.size() == second_cells || first == "time[s]" || first == "time(s)");
        const bool second_as_listed =
            names.empty() && !headings_.listed.empty() && second_cells == headings_.listed.size();
        layout_.cell_count = trusted ? names.size() : second_as_listed ? second_cells : first_cells;
        if (names.size() != layout_.cell_count) names.clear();
    }

    std::vector<std::string> read_headings() {
        Cells cells = cells_of(heading_line_, layout_.separator);
        if (is_units_row(cells)) return join_names_and_units(cells_of(line_above_, layout_.separator), cells);
        // Rigol's MSO5000 ends its heading in "t0 = -0.01s, tInc = 5e-07".
        while (!cells.empty() && has_text(cells.back(), "=")) {
            std::string setting = squeezed(cells.back());
            if (setting.ends_with('s')) setting.pop_back();
            if (setting.starts_with("t0=")) {
                layout_.start = parse_real_cell(setting.substr(3)).value_or(0);
            } else if (setting.starts_with("tinc=")) {
                set_increment(setting.substr(5));
                layout_.counts_rows = true;
            } else {
                break;
            }
            cells.pop_back();
        }
        return {cells.begin(), cells.end()};
    }

    std::vector<std::string> join_names_and_units(const Cells& names, Cells units) {
        std::vector<std::string> joined{squeezed(units[0]) == "s" ? "second" : std::string(units[0])};
        if (!time_unit(squeezed(joined[0])) && units.size() > 3) {
            layout_.start = parse_real_cell(units[units.size() - 2]).value_or(0);
            set_increment(units.back());
            units.resize(units.size() - 2);
            joined[0] = "sample";
        }
        for (std::size_t n = 1; n < units.size(); ++n) {
            const std::string name =
                names.size() >= units.size() ? std::string(names[n]) : fmt::format("CH{}", n);
            joined.push_back(name + (has_text(squeezed(units[n]), "mv") ? " (mV)" : " (V)"));
        }
        layout_.format = "oscilloscope CSV";
        return joined;
    }

    void set_increment(std::string_view seconds) {
        const auto period = parse_real_cell(seconds);
        if (period && *period > 0) layout_.sample_period = period_of(fmt::format("{:.9g}", 1 / *period));
        if (!layout_.sample_period)
            fail(layout_.preamble_lines, fmt::format("{} is not a time between samples", excerpt(seconds)));
        layout_.format = "oscilloscope CSV";
    }

    void refuse_decoder_table() const {
        const std::string heading = squeezed(comments_ + heading_line_);
        if ((has_text(heading, "time") &&
             (has_text(heading, "packetid") || has_text(heading, "analyzername"))) ||
            has_text(heading, "name,type,starttime,duration")) {
            candidate_.input.fail(
                "this is a table of decoded packets, and only those of I²C can be read; export the raw data "
                "instead (Logic 2: File, Export Raw Data, CSV)");
        }
    }

    void refuse_misplaced_time() const {
        for (std::size_t n = 1; n < headings_.names.size() && !layout_.timed; ++n) {
            const std::string heading = squeezed(headings_.names[n]);
            if (heading == "time[s]" || (layout_.format != "CSV" && heading.starts_with("time(")) ||
                (heading.ends_with("seconds") && time_unit(heading) && layout_.from_sigrok))
                fail(layout_.preamble_lines, "the time must be the first column");
        }
    }

    void read_comments() {
        const std::string text = lower_case(comments_);
        layout_.from_sigrok = has_text(text, "csv generated by libsigrok");
        if (layout_.from_sigrok) layout_.format = "sigrok CSV";
        if (has_text(text, "libsigrok4dsl") || has_text(text, "generated by dsview"))
            layout_.format = "DSView CSV";
        if (has_text(text, "digilent waveforms")) layout_.format = "WaveForms CSV";
        if (!layout_.sample_period) layout_.sample_period = stated_period(comments_);
    }

    void read_time_heading() {
        const std::string heading = headings_.names.empty() ? "" : squeezed(headings_.names[0]);
        layout_.unit = time_unit(heading);
        layout_.bare_time = is_bare_time(heading) || (headings_.names.empty() && !headings_.listed.empty() &&
                                                      layout_.cell_count == headings_.listed.size() + 1);
        if (layout_.bare_time) layout_.unit = 0;
        layout_.timed = layout_.unit || heading.starts_with("sample");
        if (layout_.counts_rows) layout_.unit.reset();
        headings_.from_instrument =
            layout_.format != "CSV" || is_any_of(heading, {"time[s]", "time(s)", "sample"});
    }

    [[noreturn]] void fail(std::size_t line, std::string_view cause) const {
        candidate_.input.fail(fmt::format("line {}: {}", line, cause));
    }

    Candidate& candidate_;
    CsvLayout layout_;
    CsvHeadings headings_;
    std::string comments_;
    std::string heading_line_;
    std::string line_above_;
};

}  // namespace

std::optional<CsvLayout> find_csv_layout(Candidate& candidate, bool all_volts) {
    return CsvSurvey(candidate, all_volts).run();
}

}  // namespace lcdscope
