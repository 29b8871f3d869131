// Tells which columns of a CSV file hold logic levels, whole buses, volts or none of these.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "captures/formats/csv_cells.hpp"
#include "captures/formats/csv_layout.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// One or two odd cells among levels are damage, which the reader reports. More are volts.
constexpr std::uint64_t odd_cells_of_volts = 3;

/// A column's heading, and what its cells have shown.
struct ColumnSurvey {
    std::size_t cell = 0;
    std::string name;
    int base = 10;
    /// By its heading: volts for each unit, that it is a bus, or that it holds logic levels.
    std::optional<double> scale;
    bool named_bus = false;
    bool named_logic = false;
    /// Whole numbers above 1 would make it a bus.
    bool may_be_bus = false;
    /// The first channel of a pod, such as D15-D8.
    std::optional<unsigned> pod;

    std::uint64_t cells = 0;
    std::uint64_t values = 0;
    /// Numbers that are neither 0 nor 1, and those of them that are not whole.
    std::uint64_t odd = 0;
    std::uint64_t fractions = 0;
    std::uint64_t pointed = 0;
    std::uint64_t bits = 0;
    bool any_zero = false;
    bool marked = false;

    void take(std::string_view text) {
        const auto value = parse_bus_cell(text, base);
        const bool fraction = !value && parse_real_cell(text);
        ++cells;
        values += value || fraction || is_undefined_cell(text) ? 1 : 0;
        fractions += fraction ? 1 : 0;
        odd += fraction || value > 1U ? 1 : 0;
        pointed += text.find_first_of(".,") != std::string_view::npos && (value || fraction) ? 1 : 0;
        bits |= value.value_or(0);
        any_zero |= value == 0U;
        marked |= value && text.find_first_of("xXhHb") != std::string_view::npos;
    }

    bool has_points() const { return 2 * pointed > cells; }
    bool is_bus() const {
        return !scale && (named_bus || marked || (may_be_bus && bits > 1 && fractions == 0 && !has_points()));
    }
    bool is_volts() const {
        return scale || (!is_bus() && !named_logic &&
                         (odd >= odd_cells_of_volts || (odd > 1 && 2 * odd > cells) ||
                          (odd > 0 && cells == 1 && pointed > 0)));
    }
    bool is_levels() const { return values > 0 && !is_bus() && !is_volts(); }
    /// An idle line reads 0 in volts as in levels.
    bool may_yet_be_volts() const {
        return is_levels() && !named_logic && (odd > 0 || !any_zero || bits == 0);
    }
};

/// Takes a unit of voltage off the end of the name: "CH1 (V)", "E [mV]", "C1 in V", "CH1V".
void read_volts_heading(ColumnSurvey& column) {
    constexpr std::pair<std::string_view, double> units[] = {{"(v)", 1},     {"[v]", 1},     {"/v", 1},
                                                             {" in v", 1},   {"_v", 1},      {"(volt)", 1},
                                                             {"(volts)", 1}, {"(mv)", 1e-3}, {"[mv]", 1e-3}};
    const std::string lower = lower_case(column.name);
    for (const auto& [unit, scale] : units) {
        if (!lower.ends_with(unit) || lower == unit) continue;
        column.name = trim(std::string_view(column.name).substr(0, lower.size() - unit.size()));
        column.scale = scale;
        return;
    }
    if (lower.starts_with("ch") && lower.ends_with('v') &&
        whole_number<unsigned>(lower.substr(2, lower.size() - 3))) {
        column.name.pop_back();
        column.scale = 1;
    }
}

class CsvColumns {
public:
    CsvColumns(Candidate& candidate, const CsvHeadings& headings, CsvLayout& layout)
        : candidate_(candidate), headings_(headings), layout_(layout) {
        for (std::size_t cell = layout.timed ? 1 : 0; cell < layout.cell_count; ++cell) read_heading(cell);
    }

    void run() {
        survey_first_rows();
        if (columns_.empty() || !is_capture()) return;
        const ColumnSurvey& first = columns_[0];
        if (!layout_.timed && !layout_.from_sigrok && (first.values == 0 || first.is_volts()) && !first.scale)
            refuse_first_column();
        if (!whole_file_ && may_hide_volts()) survey_all_rows();
        if (!headings_.from_instrument && !any(&ColumnSurvey::is_volts) && columns_.size() < 2) return;
        const bool any_volts = any(&ColumnSurvey::is_volts);
        for (const ColumnSurvey& column : columns_) {
            if (column.is_volts() ||
                (any_volts && column.has_points() && column.bits == 0 && column.is_levels())) {
                layout_.traces.push_back({column.cell, column.name, column.scale.value_or(1)});
            } else if (column.values > 0) {
                add_channels(column);
            }
        }
        if (layout_.traces.size() > max_stream_channels) refuse_channel_count();
    }

private:
    void read_heading(std::size_t cell) {
        const std::size_t number = cell - (layout_.timed ? 1 : 0);
        ColumnSurvey column{cell, headings_.names.empty() ? "" : headings_.names[cell]};
        const std::string heading = squeezed(column.name);
        if (layout_.from_sigrok && heading == "trigger") return;
        const std::string listed = number < headings_.listed.size() ? headings_.listed[number] : "";
        column.named_logic = heading == "logic";
        if (!listed.empty() && !heading.empty() && !column.named_logic && heading != squeezed(listed)) {
            // sigrok heads an analog column with its unit.
            if (heading != "v" && heading != "vdc") return;
            column.scale = 1;
            column.name = listed;
        } else if (heading.empty() || column.named_logic) {
            column.name = listed.empty() ? fmt::format("D{}", number) : listed;
        } else {
            read_volts_heading(column);
        }
        if (headings_.all_volts && !column.scale) column.scale = 1;
        if (heading == "d7-d0" || heading == "d15-d8") column.pod = heading == "d7-d0" ? 0 : 8;
        column.base = has_text(heading, "[hex]") ? 16 : has_text(heading, "[bin]") ? 2 : 10;
        column.named_bus = column.pod || column.base != 10 || has_text(heading, "[dec]") || heading == "bus";
        column.may_be_bus = is_alone() || layout_.format == "WaveForms CSV" || has_text(heading, "bus");
        columns_.push_back(std::move(column));
    }

    bool is_alone() const { return layout_.cell_count == 2 && layout_.timed; }
    bool any(bool (ColumnSurvey::*test)() const) const { return std::ranges::any_of(columns_, test); }

    bool take_row(std::string_view line) {
        if (is_csv_remark(line)) return false;
        split_cells(line, layout_.separator, cells_);
        if (cells_.size() != layout_.cell_count) return false;
        for (ColumnSurvey& column : columns_) column.take(cells_[column.cell]);
        return true;
    }

    /// WaveForms writes a row for every sample, so a bus may show late.
    void survey_first_rows() {
        constexpr std::size_t first_rows = 256;
        const bool late_buses = layout_.format == "WaveForms CSV";
        const std::size_t stretch = late_buses ? max_metadata_bytes : std::size_t{1} << 17;
        std::string_view rest = candidate_.input.peek(stretch);
        whole_file_ = rest.size() < stretch;
        rest.remove_prefix(layout_.preamble_bytes);
        for (std::size_t rows = 0; !rest.empty() && (late_buses || rows < first_rows); ++rows) {
            if (!take_row(layout_.take_line(rest)) || !layout_.timed) continue;
            const auto time = parse_real_cell(cells_[0]);
            if (time && last_time_ && *time > *last_time_)
                shortest_step_ = std::min(shortest_step_, *time - *last_time_);
            last_time_ = time;
        }
        whole_file_ = whole_file_ && rest.empty();
    }

    /// A folder holds other tables too. Without an instrument's marks, a capture has nothing but levels, or
    /// has volts sampled faster than any data logger would.
    bool is_capture() const {
        if (headings_.from_instrument) return true;
        constexpr double slowest_step = 1e-4;
        const bool fast = layout_.unit && shortest_step_ * std::pow(10.0, *layout_.unit) <= slowest_step;
        return std::ranges::all_of(columns_, [&](const ColumnSurvey& column) {
            return (column.is_levels() && (column.odd == 0 || layout_.timed)) || (fast && column.is_volts());
        });
    }

    bool may_hide_volts() const {
        if (!any(&ColumnSurvey::may_yet_be_volts)) return false;
        if (any(&ColumnSurvey::is_volts) || any(&ColumnSurvey::has_points)) return true;
        // In a table of every sample, all lines may be idle so far. The first move then tells for all.
        return layout_.timed && layout_.format == "CSV" && candidate_.reopen &&
               std::ranges::all_of(columns_, &ColumnSurvey::may_yet_be_volts);
    }

    void survey_all_rows() {
        CsvLines lines(candidate_.rereadable()(), layout_);
        while (may_hide_volts()) {
            const auto line = lines.next();
            if (!line) return;
            take_row(*line);
        }
    }

    void add_channels(const ColumnSurvey& seen) {
        CsvColumn column{seen.cell, layout_.channels.size(), 1, seen.base};
        std::string name = seen.name;
        if (seen.is_bus()) {
            const bool may_grow = is_alone() && !whole_file_ && !seen.pod;
            column.width =
                seen.pod ? 8
                         : std::max<std::size_t>((std::bit_width(seen.bits) + 7) / 8 * 8, may_grow ? 16 : 8);
            name = name.substr(0, name.find('['));
        }
        if (column.first_channel + column.width > max_stream_channels) refuse_channel_count();
        for (std::size_t bit = 0; bit < column.width; ++bit) {
            layout_.channels.push_back({seen.pod            ? fmt::format("D{}", *seen.pod + bit)
                                        : column.width == 1 ? name
                                                            : fmt::format("{}[{}]", name, bit),
                                        "", layout_.channels.size()});
        }
        layout_.columns.push_back(column);
    }

    [[noreturn]] void refuse_channel_count() const {
        candidate_.input.fail(fmt::format("it has more than the limit of {} channels", max_stream_channels));
    }
    [[noreturn]] void refuse_first_column() const {
        candidate_.input.fail(fmt::format("line {}: the first column needs a heading such as 'Time [s]'",
                                          layout_.preamble_lines));
    }

    Candidate& candidate_;
    const CsvHeadings& headings_;
    CsvLayout& layout_;
    std::vector<ColumnSurvey> columns_;
    std::vector<std::string_view> cells_;
    bool whole_file_ = false;
    std::optional<double> last_time_;
    double shortest_step_ = HUGE_VAL;
};

}  // namespace

void survey_csv_columns(Candidate& candidate, const CsvHeadings& headings, CsvLayout& layout) {
    CsvColumns(candidate, headings, layout).run();
}

}  // namespace lcdscope
