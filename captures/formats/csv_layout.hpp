#pragma once

#include "captures/formats/csv_lines.hpp"
#include "captures/formats/formats.hpp"

namespace lcdscope {

struct CsvColumn {
    /// Its place in a row.
    std::size_t cell = 0;
    std::size_t first_channel = 0;
    /// More than 1 for a bus.
    std::size_t width = 1;
    int base = 10;
};

/// A column of volts.
struct CsvTrace {
    std::size_t cell = 0;
    std::string name;
    /// Volts for each unit of the column.
    double scale = 1;
};

/// What the first stretch of a CSV file says about its rows.
struct CsvLayout : CsvFraming {
    std::string format = "CSV";
    std::size_t cell_count = 0;

    /// Whether the first cell is a time; if not, each row is a sample.
    bool timed = false;
    /// That time is in 10^unit seconds; none for a sample number.
    std::optional<int> unit;
    /// Its heading is only "Time", so that `unit` is a guess.
    bool bare_time = false;
    /// Each row is a sample all the same, because its time has too few digits.
    bool counts_rows = false;
    std::optional<Ratio> sample_period;
    /// Where samples are counted: the time of sample 0, in seconds.
    double start = 0;
    bool from_sigrok = false;

    std::vector<CsvColumn> columns;
    std::vector<Channel> channels;
    std::vector<CsvTrace> traces;
};

/// What the lines above the rows say about the columns.
struct CsvHeadings {
    /// One for each cell of a row, or none.
    std::vector<std::string> names;
    /// The channels that sigrok's comment lists.
    std::vector<std::string> listed;
    /// An analyzer's comment or heading was seen. Without one, a table has to look like nothing but a
    /// capture.
    bool from_instrument = false;
    /// Every column holds volts.
    bool all_volts = false;
};

/// None if the input is no table of logic levels or volts. Consumes nothing.
std::optional<CsvLayout> find_csv_layout(Candidate& candidate, bool all_volts);

/// Fills in the columns, channels and traces of `layout`; none if the table is no capture.
void survey_csv_columns(Candidate& candidate, const CsvHeadings& headings, CsvLayout& layout);

}  // namespace lcdscope
