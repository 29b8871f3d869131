// Tables of logic levels and volts, from analyzers, oscilloscopes and spreadsheets.
#include "captures/formats/csv.hpp"

#include <fmt/format.h>

#include "captures/formats/csv_clock.hpp"
#include "captures/formats/csv_rows.hpp"

namespace lcdscope {
namespace {

class CsvReader : public Reader {
public:
    CsvReader(Input input, CsvLayout layout, CsvClock clock, const ReadOptions& options)
        : Reader(options.count_edges),
          layout_(std::move(layout)),
          lines_(std::move(input), layout_),
          rows_(layout_),
          clock_(std::move(clock)) {
        header_ = {layout_.format, layout_.channels, clock_.timebase()};
    }

    std::optional<double> progress() const override { return lines_.input().progress(); }

private:
    bool read_more() override {
        while (!full()) {
            const std::optional<std::string_view> line = lines_.next();
            if (!line || lines_.unterminated()) return finish(line.value_or(""));
            if (rows_.parse(*line)) {
                take_row();
            } else if (!rows_.problem.empty()) {
                lines_.fail(rows_.problem);
            }
        }
        return true;
    }

    void take_row() {
        const bool first = !clock_.started();
        clock_.advance(rows_.time, lines_);
        if (!first && rows_.high == high_ && rows_.undefined == undefined_) return;
        high_ = rows_.high;
        undefined_ = rows_.undefined;
        add(clock_.now(lines_), high_, undefined_);
    }

    /// A last row without a line end counts only if it cannot have lost anything.
    bool finish(std::string_view last_row) {
        truncated_ = lines_.input().cut();
        if (!is_csv_remark(last_row)) {
            const CsvColumn& last = layout_.columns.back();
            const bool may_be_short = last.width > 1 && last.cell + 1 == layout_.cell_count;
            if (!may_be_short && rows_.parse(last_row)) {
                take_row();
            } else {
                truncated_ = lines_.cut_in_line();
            }
        }
        if (!clock_.started()) lines_.fail("there are no rows of logic levels");
        end_ = clock_.end(lines_);
        return false;
    }

    CsvLayout layout_;
    CsvLines lines_;
    CsvRows rows_;
    CsvClock clock_;
    Levels high_ = 0;
    Levels undefined_ = 0;
};

class CsvVolts : public VoltsStream {
public:
    CsvVolts(Input input, CsvLayout layout, CsvClock clock)
        : layout_(std::move(layout)),
          lines_(std::move(input), layout_),
          rows_(layout_),
          clock_(std::move(clock)) {}

    bool next(VoltsBlock& block) override {
        block.times.clear();
        block.volts.resize(layout_.traces.size());
        for (std::vector<float>& volts : block.volts) volts.clear();
        while (block.times.size() < VoltsBlock::most_samples) {
            const std::optional<std::string_view> line = lines_.next();
            if (!line) break;
            const bool parsed = rows_.parse_whole(*line);
            if (lines_.unterminated()) {
                // Its last number may have lost digits. One sample is no loss, so only a broken row is a cut.
                if (!rows_.problem.empty()) cut_ = lines_.cut_in_line();
            } else if (parsed) {
                take_row(block);
            } else if (!rows_.problem.empty()) {
                lines_.fail(rows_.problem);
            }
        }
        return !block.times.empty();
    }
    std::optional<double> progress() const override { return lines_.input().progress(); }
    std::optional<std::string> cut() const override { return cut_ ? cut_ : lines_.input().cut(); }

private:
    void take_row(VoltsBlock& block) {
        clock_.advance(rows_.time, lines_);
        block.times.push_back(clock_.now(lines_));
        for (std::size_t n = 0; n < layout_.traces.size(); ++n) {
            const CsvTrace& trace = layout_.traces[n];
            const std::optional<double> value = parse_real_cell(rows_.cell(trace.cell));
            if (!value) {
                lines_.fail(fmt::format("{} in column {} is not a voltage", excerpt(rows_.cell(trace.cell)),
                                        layout_.margin + trace.cell + 1));
            }
            block.volts[n].push_back(as_volts(*value * trace.scale));
        }
    }

    CsvLayout layout_;
    CsvLines lines_;
    CsvRows rows_;
    CsvClock clock_;
    std::optional<std::string> cut_;
};

}  // namespace

std::optional<CsvTable> read_csv_table(Candidate& candidate, const CsvTable* beside) {
    const std::optional<CsvLayout> layout = find_csv_layout(candidate, beside != nullptr);
    if (!layout) return std::nullopt;
    const CsvClock clock(candidate.input, *layout, candidate.options,
                         beside != nullptr ? std::optional(beside->origin) : std::nullopt);
    CsvTable table{nullptr, {candidate.input.name(), {layout->format, {}, clock.timebase()}}, clock.origin()};
    std::vector<Channel>& channels = table.traces.header.channels;
    for (const CsvTrace& trace : layout->traces) channels.push_back({trace.name, "", channels.size()});
    if (!channels.empty()) {
        table.traces.open = [reopen = candidate.rereadable(), layout = *layout, clock] {
            return std::make_unique<CsvVolts>(reopen(), layout, clock);
        };
    }
    if (!layout->columns.empty())
        table.digital =
            std::make_unique<CsvReader>(std::move(candidate.input), *layout, clock, candidate.options);
    return table;
}

std::unique_ptr<Source> open_csv(Candidate& candidate) {
    std::optional<CsvTable> table = read_csv_table(candidate);
    return table ? with_traces(std::move(table->digital), std::move(table->traces), candidate.options)
                 : nullptr;
}

}  // namespace lcdscope
