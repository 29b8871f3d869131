#pragma once

#include "captures/io/input.hpp"
#include "captures/stream/source.hpp"

namespace lcdscope {

struct CsvColumn {
    /// Its place in a row.
    std::size_t cell = 0;
    std::size_t first_channel = 0;
    /// More than 1 for a bus.
    std::size_t width = 1;
    int base = 10;
};

/// What the first stretch of a CSV file says about its rows.
struct CsvLayout {
    std::string format = "CSV";
    char line_end = '\n';
    char separator = ',';
    /// The bytes and lines before the first row of data.
    std::size_t preamble_bytes = 0;
    std::size_t preamble_lines = 0;
    std::size_t cell_count = 0;

    /// Whether the first cell is a time; if not, each row is a sample.
    bool timed = false;
    /// That time is in 10^unit seconds; none for a sample number.
    std::optional<int> unit;
    std::optional<Ratio> sample_period;
    bool from_sigrok = false;

    /// Analog columns are left out.
    std::vector<CsvColumn> columns;
    std::vector<Channel> channels;
};

/// None if the input is no table of logic levels. Consumes nothing.
std::optional<CsvLayout> find_csv_layout(Input& input);

/// Takes a line off the front of `text`.
std::string_view take_line(std::string_view& text, char line_end);
/// A row that holds no data: blank, or a comment.
bool is_csv_remark(std::string_view line);

}  // namespace lcdscope
