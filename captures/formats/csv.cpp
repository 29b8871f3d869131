// Tables of logic levels from sigrok, Saleae Logic, Kingst, DSView, WaveForms and spreadsheets.
#include <fmt/format.h>

#include <algorithm>

#include "captures/formats/csv_cells.hpp"
#include "captures/formats/csv_layout.hpp"
#include "captures/formats/formats.hpp"
#include "captures/stream/lattice.hpp"
#include "captures/stream/reader.hpp"
#include "captures/support/limits.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// Reads rows. Nearly every one differs from the last only in its time and its 0s and 1s, which is the fast
/// path.
class CsvRows {
public:
    explicit CsvRows(const CsvLayout& layout) : layout_(layout) {}

    /// False for a row without data, and for a bad one, which sets `problem`.
    bool parse(std::string_view row) { return parse_like_last(row) || parse_cells(row); }

    Decimal time;
    Levels high = 0;
    Levels undefined = 0;
    std::string problem;

private:
    bool parse_like_last(std::string_view row) {
        if (shape_.empty() || row.size() < shape_size_ || (!layout_.timed && row.size() != shape_size_))
            return false;
        const std::string_view levels = row.substr(row.size() - shape_size_);
        std::uint64_t wrong = 0;
        for (std::size_t i = 0; i < shape_.size(); ++i) {
            wrong |= (number_at<std::uint64_t>(levels, i * 8) ^ shape_[i].bytes) & shape_[i].fixed;
        }
        if (wrong != 0) return false;
        if (layout_.timed) {
            const std::string_view cell = row.substr(0, row.size() - shape_size_);
            const auto parsed = parse_time_cell(cell);
            if (!parsed || (layout_.separator == ',' && cell.find(',') != std::string_view::npos))
                return false;
            time = *parsed;
        }
        Levels bits = 0;
        for (const std::size_t place : places_) bits = bits << 1 | (levels[place] & 1);
        high = bits;
        undefined = 0;
        return true;
    }

    bool parse_cells(std::string_view row) {
        if (is_csv_remark(row)) return false;
        split_cells(row, layout_.separator, cells_);
        if (cells_.size() != layout_.cell_count) {
            return reject(fmt::format("the row has {} values where {} are due{}", cells_.size(),
                                      layout_.cell_count,
                                      cells_.size() == layout_.cell_count + 1 && layout_.separator == ','
                                          ? "; with decimal commas, separate the values by semicolons"
                                          : ""));
        }
        if (layout_.timed) {
            const auto parsed = parse_time_cell(cells_[0]);
            if (!parsed) return reject(fmt::format("{} is not a time", excerpt(cells_[0])));
            time = *parsed;
        }
        high = undefined = 0;
        for (const CsvColumn& column : layout_.columns) {
            if (!parse_column(column)) return false;
        }
        learn_shape(row);
        return true;
    }

    bool parse_column(const CsvColumn& column) {
        const std::string_view cell = cells_[column.cell];
        const Levels mask = first_channels(column.width);
        const auto value = parse_bus_cell(cell, column.base);
        if (value && *value <= mask) {
            high |= *value << column.first_channel;
        } else if (is_undefined_cell(cell)) {
            undefined |= mask << column.first_channel;
        } else {
            return reject(
                fmt::format("{} in column {} is not {}", excerpt(cell), column.cell + 1,
                            column.width == 1 ? "0 or 1" : fmt::format("a value of {} bits", column.width)));
        }
        return true;
    }

    void learn_shape(std::string_view row) {
        if (undefined != 0 || layout_.columns.size() != layout_.channels.size()) return;
        if (layout_.timed) {
            if (cells_[0].data() != row.data()) return;
            row.remove_prefix(cells_[0].size());
        }
        if (std::ranges::any_of(layout_.columns,
                                [&](const CsvColumn& c) { return cells_[c.cell].size() != 1; }))
            return;
        shape_size_ = row.size();
        shape_.assign((row.size() + 7) / 8, {});
        for (std::size_t i = 0; i < row.size(); ++i) {
            shape_[i / 8].bytes |= std::uint64_t{static_cast<unsigned char>(row[i])} << (i % 8 * 8);
            shape_[i / 8].fixed |= std::uint64_t{0xFF} << (i % 8 * 8);
        }
        places_.clear();
        for (auto column = layout_.columns.rbegin(); column != layout_.columns.rend(); ++column) {
            const std::size_t place = cells_[column->cell].data() - row.data();
            shape_[place / 8].fixed &= ~(std::uint64_t{1} << (place % 8 * 8));
            places_.push_back(place);
        }
    }

    bool reject(std::string cause) {
        problem = std::move(cause);
        return false;
    }

    /// Eight bytes of the last row after its time, and the bits of them that a like row shares.
    struct ShapeWord {
        std::uint64_t bytes = 0;
        std::uint64_t fixed = 0;
    };

    const CsvLayout& layout_;
    std::vector<std::string_view> cells_;
    std::vector<ShapeWord> shape_;
    std::size_t shape_size_ = 0;
    /// Where the levels stand in it, last channel first.
    std::vector<std::size_t> places_;
};

class CsvReader : public Reader {
public:
    CsvReader(Input input, CsvLayout layout, const ReadOptions& options)
        : Reader(options.count_edges),
          input_(std::move(input)),
          layout_(std::move(layout)),
          rows_(layout_),
          line_(layout_.preamble_lines),
          shift_(layout_.unit ? *layout_.unit + 12 : 0) {
        input_.consume(layout_.preamble_bytes);
        grid_ = choose_grid(options);
        header_ = {layout_.format, layout_.channels, with_user_resolution(grid_->timebase(), options)};
    }

    std::optional<double> progress() const override { return input_.progress(); }

private:
    TimeGrid choose_grid(const ReadOptions& options) {
        const Timebase counted = counted_timebase(layout_.sample_period, options);
        if (!layout_.unit) return {counted.tick, counted};

        constexpr std::size_t stretch_bytes = 1 << 20;
        constexpr std::size_t stretch_edges = 4096;
        std::string_view rest = input_.peek(layout_.sample_period ? 1 << 16 : stretch_bytes);
        CsvRows rows(layout_);
        std::vector<Picoseconds> edges;
        std::optional<Levels> levels;
        int exponent = 12;
        while (!rest.empty() && edges.size() < stretch_edges) {
            if (!rows.parse(take_line(rest, layout_.line_end))) continue;
            if (!levels) set_origin(rows.time);
            if (layout_.sample_period) return stated_grid(rows.time);
            exponent = std::min(exponent, rows.time.exponent + shift_);
            // The first row and the last mark the capture's ends, which need not lie on the lattice.
            const auto time = count_of(rows.time);
            if (time && levels && levels != rows.high) edges.push_back(*time);
            levels = rows.high;
        }
        return {edges, static_cast<Picoseconds>(*Decimal{1, std::max(exponent, 0)}.scaled(0))};
    }

    /// libsigrok 0.5 starts at one period, which it cuts to whole units and then adds up.
    TimeGrid stated_grid(const Decimal& first) {
        const Timebase timebase = counted_timebase(layout_.sample_period, {});
        const Int128 unit = *Decimal{1, std::max(shift_, 0)}.scaled(0);
        const Int128 step = Int128{timebase.tick.num} * one_picosecond.den / timebase.tick.den / unit * unit;
        if (!layout_.from_sigrok || step == 0 || first.scaled(shift_) != step || step > max_ticks) {
            return {one_picosecond, timebase};
        }
        origin_ = step;
        return {Rescale({1, static_cast<std::int64_t>(step)}, {1, 1}), timebase};
    }

    /// Wall-clock times count from the first row.
    void set_origin(const Decimal& first) {
        const Int128 time = first.scaled(shift_).value_or(0);
        if (time > max_ticks / 2) origin_ = time;
    }

    /// Picoseconds or samples.
    std::optional<std::int64_t> count_of(const Decimal& time) const {
        const auto count = time.scaled(shift_);
        if (!count || *count - origin_ > max_ticks || *count - origin_ < -max_ticks) return std::nullopt;
        return static_cast<std::int64_t>(*count - origin_);
    }

    bool read_more() override {
        while (!full()) {
            const std::string_view window = input_.window();
            const std::size_t length = window.find(layout_.line_end);
            if (std::min(length, window.size()) > max_line_bytes) {
                ++line_;
                fail(fmt::format("it is longer than the limit of {} MiB", max_line_bytes >> 20));
            }
            if (length == std::string_view::npos) {
                if (input_.more()) continue;
                return finish();
            }
            ++line_;
            if (rows_.parse(window.substr(0, length))) {
                take_row();
            } else if (!rows_.problem.empty()) {
                fail(rows_.problem);
            }
            input_.consume(length + 1);
        }
        return true;
    }

    void take_row() {
        const auto count = layout_.timed ? count_of(rows_.time) : std::optional(last_ ? *last_ + 1 : 0);
        if (!count) fail("the time is beyond the limit of 26 days");
        if (last_ && *count < *last_) fail("time goes backwards; the rows must be in order");
        if (!last_ || rows_.high != high_ || rows_.undefined != undefined_) {
            high_ = rows_.high;
            undefined_ = rows_.undefined;
            add(ticks(*count), high_, undefined_);
        }
        last_ = count;
    }

    /// A last row without a line end counts only if it cannot have lost anything.
    bool finish() {
        truncated_ = input_.cut();
        if (!is_csv_remark(input_.window())) {
            ++line_;
            const CsvColumn& last = layout_.columns.back();
            const bool may_be_short = last.width > 1 && last.cell + 1 == layout_.cell_count;
            if (!may_be_short && rows_.parse(input_.window())) {
                take_row();
            } else {
                truncated_ = fmt::format("the file ends in the middle of line {}", line_);
            }
        }
        if (!last_) fail("there are no rows of logic levels");
        end_ = ticks(*last_ + (layout_.timed ? 0 : 1));
        return false;
    }

    Ticks ticks(std::int64_t count) {
        const auto result = grid_->ticks(count);
        if (!result) fail("the time is beyond the limit of 2^61 ticks");
        return *result;
    }

    [[noreturn]] void fail(std::string_view cause) const {
        input_.fail(fmt::format("line {}: {}", line_, cause));
    }

    Input input_;
    CsvLayout layout_;
    CsvRows rows_;
    std::uint64_t line_;
    int shift_;
    Int128 origin_ = 0;
    std::optional<TimeGrid> grid_;
    std::optional<std::int64_t> last_;
    Levels high_ = 0;
    Levels undefined_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_csv(Candidate& candidate) {
    std::optional<CsvLayout> layout = find_csv_layout(candidate.input);
    if (!layout) return nullptr;
    return std::make_unique<CsvReader>(std::move(candidate.input), std::move(*layout), candidate.options);
}

}  // namespace lcdscope
