#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "captures/formats/csv_cells.hpp"
#include "captures/formats/csv_layout.hpp"
#include "captures/stream/reader.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {

/// Reads the times and the logic levels of rows. Nearly every one differs from the last only in its time and
/// its 0s and 1s, which is the fast path.
class CsvRows {
public:
    explicit CsvRows(const CsvLayout& layout) : layout_(layout) {}

    /// False for a row without data, and for a bad one, which sets `problem`.
    bool parse(std::string_view row) { return parse_like_last(row) || parse_cells(row); }

    /// The same for a caller that needs the cells too, which is slower.
    bool parse_whole(std::string_view row) { return parse_cells(row); }
    std::string_view cell(std::size_t n) const { return cells_[n]; }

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
        if (undefined != 0 || layout_.columns.size() != layout_.channels.size() || !layout_.traces.empty())
            return;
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

}  // namespace lcdscope
