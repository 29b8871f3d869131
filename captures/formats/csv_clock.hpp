#pragma once

#include "captures/formats/csv_cells.hpp"
#include "captures/formats/csv_layout.hpp"
#include "captures/stream/lattice.hpp"

namespace lcdscope {

/// Turns the times of a CSV file's rows into ticks. Each pass over the rows takes a copy.
class CsvClock {
public:
    /// Finds the unit and the resolution in the first rows, and consumes nothing. Wall-clock times count
    /// from `origin`, in picoseconds, or else from the first row. Throws if the times mean nothing.
    CsvClock(Input& input, const CsvLayout& layout, const ReadOptions& options, std::optional<Int128> origin);

    const Timebase& timebase() const { return timebase_; }
    Int128 origin() const { return origin_; }

    /// Moves on to the next row, whose first cell is `time` if it has one. `lines` reports a bad time.
    void advance(const Decimal& time, const CsvLines& lines) {
        const auto count = counts_rows_ ? std::optional(last_ ? *last_ + 1 : 0) : count_of(time);
        if (!count) lines.fail("the time is beyond the limit of 26 days");
        if (last_ && *count < *last_) lines.fail("time goes backwards; the rows must be in order");
        last_ = count;
    }
    bool started() const { return last_.has_value(); }
    /// The time of that row.
    Ticks now(const CsvLines& lines) { return ticks(*last_, lines); }
    /// Where the capture ends, if that row is the last.
    Ticks end(const CsvLines& lines) { return ticks(*last_ + (counts_rows_ ? 1 : 0), lines); }

private:
    struct Row {
        Decimal time;
        Levels levels;
    };

    /// Picoseconds or samples.
    std::optional<std::int64_t> count_of(const Decimal& time) const {
        const auto count = time.scaled(shift_);
        if (!count || *count - origin_ > max_ticks || *count - origin_ < -max_ticks) return std::nullopt;
        return static_cast<std::int64_t>(*count - origin_);
    }
    Ticks ticks(std::int64_t count, const CsvLines& lines) {
        const auto result = grid_->ticks(count + first_sample_);
        if (!result) lines.fail("the time is beyond the limit of 2^61 ticks");
        return *result;
    }

    static std::vector<Row> first_rows(Input& input, const CsvLayout& layout);
    static std::optional<int> sigrok_unit(std::span<const Row> rows, Ratio period);
    static bool lost_times_to_dedup(std::span<const Row> rows);
    void count_samples(const CsvLayout& layout, const ReadOptions& options);
    void follow_rate(const Row& first, Ratio period, bool from_sigrok);
    void find_lattice(std::span<const Row> rows);

    bool counts_rows_;
    int shift_ = 0;
    Int128 origin_ = 0;
    std::int64_t first_sample_ = 0;
    std::optional<TimeGrid> grid_;
    Timebase timebase_;
    std::optional<std::int64_t> last_;
};

}  // namespace lcdscope
