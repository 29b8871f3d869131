#include "captures/formats/csv_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "captures/formats/csv_cells.hpp"
#include "captures/support/limits.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

using Cells = std::vector<std::string_view>;

bool has_text(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}
bool is_level_cell(std::string_view cell) { return cell == "0" || cell == "1" || is_undefined_cell(cell); }
bool is_value_cell(std::string_view cell) {
    return is_level_cell(cell) || parse_time_cell(cell) || parse_bus_cell(cell, 10);
}

/// Lower case and without spaces or quotes: "time[s]".
std::string squeezed(std::string_view text) {
    std::string out = lower_case(text);
    std::erase_if(out, [](char c) { return c == ' ' || c == '"' || c == '\r' || c == '_'; });
    return out;
}

class CsvSurvey {
public:
    explicit CsvSurvey(Input& input) : input_(input) {}

    std::optional<CsvLayout> run() {
        const bool found = find_first_row();
        refuse_decoder_table();
        read_comments();
        if (found) read_time_heading();
        if (found) refuse_misplaced_time();
        if (found) survey_columns();
        if (!layout_.columns.empty()) return layout_;
        if (layout_.format != "CSV" || squeezed(heading_line_).starts_with("time[s]")) {
            input_.fail(
                fmt::format("line {}: there are no rows of logic levels", layout_.preamble_lines + 1));
        }
        return std::nullopt;
    }

private:
    bool has_analyzer_heading() const {
        const std::string heading = squeezed(heading_line_);
        return heading.starts_with("time[s]") || heading.starts_with("time(s)");
    }

    bool find_first_row() {
        const std::string_view start = input_.peek(1 << 16);
        if (!has_text(start, "\n") && has_text(start, "\r")) layout_.line_end = '\r';
        for (std::string_view rest = start; !rest.empty() && layout_.preamble_lines < 200;
             ++layout_.preamble_lines) {
            layout_.preamble_bytes = start.size() - rest.size();
            const std::string_view line = take_line(rest, layout_.line_end);
            if (is_csv_remark(line)) {
                (comments_ += line) += '\n';
            } else if (is_first_row(line)) {
                return true;
            } else if (!has_analyzer_heading()) {
                (comments_ += heading_line_) += '\n';
                heading_line_ = as_utf8(line);
            } else {
                // An analyzer's heading is followed by data; the reader will say what is wrong with it.
                return split_heading() && headings_.size() > 1;
            }
        }
        return false;
    }

    bool split_heading() {
        for (const char separator : {'\t', ';', ','}) {
            split_cells(heading_line_, layout_.separator = separator, headings_);
            layout_.cell_count = headings_.size();
            if (headings_.size() > 1) return true;
        }
        return false;
    }

    bool is_first_row(std::string_view line) {
        Cells cells;
        for (const char separator : {'\t', ';', '|', ',', ' '}) {
            if (!has_text(line, {&separator, 1}) && separator != ',') continue;
            split_cells(line, separator, cells);
            if (cells.empty() || !std::ranges::all_of(cells, is_value_cell)) continue;
            split_cells(heading_line_, separator, headings_);
            // Channels may be called 0, 1, 2...
            if (headings_.empty() && cells.size() > 2 && cells[1] == "1" && cells[2] == "2") return false;
            if (headings_.size() != cells.size() && has_analyzer_heading()) return false;
            if (headings_.size() != cells.size()) headings_.clear();
            layout_.separator = separator;
            layout_.cell_count = cells.size();
            return true;
        }
        return false;
    }

    void refuse_decoder_table() const {
        const std::string heading = squeezed(heading_line_);
        const bool logic1 = heading.starts_with("time") &&
                            (has_text(heading, "packetid") || has_text(heading, "analyzername"));
        if (logic1 || has_text(squeezed(comments_) + heading, "name,type,starttime,duration")) {
            input_.fail(
                "this is a table of decoded packets and holds no pin levels; export the raw data instead "
                "(Logic 2: File, Export Raw Data, CSV)");
        }
    }

    void refuse_misplaced_time() const {
        for (std::size_t n = 1; n < headings_.size() && !layout_.timed; ++n) {
            const std::string heading = squeezed(headings_[n]);
            if (heading != "time[s]" && (heading != "time(s)" || layout_.format == "CSV")) continue;
            input_.fail(fmt::format("line {}: the time must be the first column", layout_.preamble_lines));
        }
    }

    void read_comments() {
        const std::string text = lower_case(comments_);
        layout_.from_sigrok = has_text(text, "csv generated by libsigrok");
        if (layout_.from_sigrok) layout_.format = "sigrok CSV";
        if (has_text(text, "libsigrok4dsl") || has_text(text, "generated by dsview"))
            layout_.format = "DSView CSV";
        if (has_text(text, "digilent waveforms")) layout_.format = "WaveForms CSV";
        layout_.sample_period = stated_period(comments_);
        const std::size_t list = text.find("):", text.find("channels ("));
        if (!layout_.from_sigrok || list == std::string::npos) return;
        listed_line_ = as_utf8(comments_.substr(list + 2, comments_.find('\n', list) - list - 2));
        std::ranges::replace(listed_line_, layout_.separator == ' ' ? ',' : layout_.separator, ',');
        std::erase(listed_line_, '"');
        split_cells(listed_line_, ',', listed_);
    }

    void read_time_heading() {
        const std::string heading = headings_.empty() ? "" : squeezed(headings_[0]);
        constexpr std::tuple<std::string_view, std::string_view, int> units[] = {
            {"milliseconds", "ms", -3}, {"microseconds", "us", -6}, {"microseconds", "µs", -6},
            {"nanoseconds", "ns", -9},  {"picoseconds", "ps", -12}, {"femtoseconds", "fs", -15},
            {"seconds", "s", 0}};
        for (const auto& [word, symbol, power] : units) {
            for (const auto form : {"time[{}]", "time({})", "time{}", "t[{}]", "t({})"}) {
                if (heading == word || heading == fmt::format(fmt::runtime(form), symbol))
                    layout_.unit = power;
            }
        }
        const bool bare = heading == "time" || heading == "timestamp" ||
                          (headings_.empty() && !listed_.empty() && layout_.cell_count == listed_.size() + 1);
        if (bare) layout_.unit = 0;
        // sigrok leaves the unit out, and takes the first one that is no longer than a sample.
        for (std::int64_t per_second = 1;
             bare && layout_.from_sigrok && layout_.sample_period && *layout_.unit > -15 &&
             per_second < layout_.sample_period->den / layout_.sample_period->num;
             per_second *= 1000) {
            *layout_.unit -= 3;
        }
        layout_.timed = layout_.unit || heading.starts_with("sample");
        analyzer_ =
            layout_.format != "CSV" || heading == "time[s]" || heading == "time(s)" || heading == "sample";
    }

    struct Seen {
        std::uint64_t bits = 0;
        bool marked = false;
        bool any_value = false;
        bool first_has_point = false;
        bool fraction = false;

        /// Analog values or notes. An odd cell among levels is damage, which the reader reports.
        bool other() const { return !any_value || (first_has_point && fraction); }
    };

    int base_of(std::size_t cell) const {
        const std::string heading = headings_.empty() ? "" : squeezed(headings_[cell]);
        return has_text(heading, "[hex]") ? 16 : has_text(heading, "[bin]") ? 2 : 10;
    }

    /// WaveForms writes a row for every sample, so a bus may show late.
    void survey_columns() {
        const bool late_buses = layout_.format == "WaveForms CSV";
        const std::size_t stretch = late_buses ? max_metadata_bytes : std::size_t{1} << 17;
        std::string_view rest = input_.peek(stretch);
        whole_file_ = rest.size() < stretch;
        rest.remove_prefix(layout_.preamble_bytes);
        std::vector<Seen> seen(layout_.cell_count);
        std::vector<int> bases;
        for (std::size_t n = 0; n < seen.size(); ++n) bases.push_back(base_of(n));
        Cells cells;
        for (std::size_t rows = 0; !rest.empty() && (late_buses || rows < 256); ++rows) {
            split_cells(take_line(rest, layout_.line_end), layout_.separator, cells);
            for (std::size_t n = 0; cells.size() == seen.size() && n < seen.size(); ++n) {
                const auto value = parse_bus_cell(cells[n], bases[n]);
                seen[n].bits |= value.value_or(0);
                seen[n].marked |= value && cells[n].find_first_of("xXhHb") != std::string_view::npos;
                seen[n].any_value |= value || is_undefined_cell(cells[n]);
                seen[n].first_has_point |=
                    rows == 0 && cells[n].find_first_of(".,") != std::string_view::npos;
                seen[n].fraction |= !value && parse_time_cell(cells[n]);
            }
            whole_file_ = whole_file_ && (late_buses || rows < 255);
        }
        const auto plain_levels = [](const Seen& s) { return s.bits <= 1 && !s.other(); };
        const auto values = std::span(seen).subspan(layout_.timed ? 1 : 0);
        if (!analyzer_ && (values.size() < 2 || !std::ranges::all_of(values, plain_levels))) return;
        if (!layout_.timed && !layout_.from_sigrok && seen[0].other()) {
            input_.fail(fmt::format("line {}: the first column needs a heading such as 'Time [s]'",
                                    layout_.preamble_lines));
        }
        for (std::size_t n = layout_.timed ? 1 : 0; n < seen.size(); ++n) add_column(n, seen[n], bases[n]);
    }

    void add_column(std::size_t cell, const Seen& seen, int base) {
        const std::size_t number = cell - (layout_.timed ? 1 : 0);
        std::string name(headings_.empty() ? "logic" : headings_[cell]);
        const std::string heading = squeezed(name);
        const bool unit_label =
            layout_.from_sigrok && number < listed_.size() && heading != squeezed(listed_[number]);
        if (seen.other() || (unit_label && heading != "logic") ||
            (layout_.from_sigrok && heading == "trigger"))
            return;
        if (heading == "logic" || heading.empty()) {
            name = number < listed_.size() ? std::string(listed_[number]) : fmt::format("D{}", number);
        }
        const bool alone = layout_.cell_count == 2 && layout_.timed;
        const bool declared = base != 10 || seen.marked || has_text(heading, "[dec]");
        const bool may_be_bus = alone || layout_.format == "WaveForms CSV" || has_text(heading, "bus");
        CsvColumn column{cell, layout_.channels.size(), 1, base};
        if (declared || (may_be_bus && seen.bits > 1) || heading == "bus") {
            column.width = std::max<std::size_t>((std::bit_width(seen.bits) + 7) / 8 * 8,
                                                 alone && !whole_file_ ? 16 : 8);
            name = name.substr(0, name.find('['));
        }
        if (column.first_channel + column.width > max_stream_channels) {
            input_.fail(fmt::format("it has more than the limit of {} channels", max_stream_channels));
        }
        for (std::size_t bit = 0; bit < column.width; ++bit) {
            layout_.channels.push_back(
                {column.width == 1 ? name : fmt::format("{}[{}]", name, bit), "", layout_.channels.size()});
        }
        layout_.columns.push_back(column);
    }

    Input& input_;
    CsvLayout layout_;
    std::string comments_;
    std::string heading_line_;
    Cells headings_;
    /// The channels that sigrok's comment lists.
    std::string listed_line_;
    Cells listed_;
    /// An analyzer's comment or heading was seen. Without one, only a table of nothing but levels is a
    /// capture.
    bool analyzer_ = false;
    bool whole_file_ = false;
};

}  // namespace

std::string_view take_line(std::string_view& text, char line_end) {
    const std::string_view line = text.substr(0, text.find(line_end));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

bool is_csv_remark(std::string_view line) {
    const std::size_t first = line.find_first_not_of(" \t\r\",\x1A");
    if (first == std::string_view::npos) return true;
    // A row that has lost its time, or has a spreadsheet's error in its place, must not pass for a comment.
    line.remove_prefix(first);
    if (line.starts_with(";0;") || line.starts_with(";1;")) return false;
    for (const std::string_view error : {"#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"}) {
        if (line.starts_with(error)) return false;
    }
    return line[0] == ';' || line[0] == '#';
}

std::optional<CsvLayout> find_csv_layout(Input& input) { return CsvSurvey(input).run(); }

}  // namespace lcdscope
