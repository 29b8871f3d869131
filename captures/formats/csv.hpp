#pragma once

#include "captures/formats/formats.hpp"
#include "captures/stream/analog_source.hpp"
#include "captures/stream/resolution.hpp"

namespace lcdscope {

/// The two kinds of column in a CSV file, which with_traces() joins.
struct CsvTable {
    /// Null if no column has logic levels.
    std::unique_ptr<Source> digital;
    Traces traces;
    /// The printed time, in picoseconds, that is 0 in the capture.
    Int128 origin = 0;
};

/// None if the input is no table of levels or volts. With `beside`, it holds the volts of that table's
/// capture.
std::optional<CsvTable> read_csv_table(Candidate& candidate, const CsvTable* beside = nullptr);

}  // namespace lcdscope
