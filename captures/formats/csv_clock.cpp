#include "captures/formats/csv_clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "captures/formats/csv_rows.hpp"

namespace lcdscope {
namespace {

constexpr int picosecond_digits = 12;

/// sigrok counts in the first unit that is no longer than a sample.
int unit_for_period(Ratio period) {
    int unit = 0;
    for (std::int64_t per_second = 1; unit > -15 && per_second < period.den / period.num; per_second *= 1000)
        unit -= 3;
    return unit;
}

/// Spreadsheets and pandas write 41 as "41.0".
Decimal without_zero_fraction(Decimal number) {
    while (number.exponent < 0 && number.digits % 10 == 0) number = {number.digits / 10, number.exponent + 1};
    return number;
}

}  // namespace

CsvClock::CsvClock(Input& input, const CsvLayout& layout, const ReadOptions& options,
                   std::optional<Int128> origin)
    : counts_rows_(!layout.timed || layout.counts_rows) {
    const auto fail = [&](std::string_view cause) {
        input.fail(fmt::format("line {}: {}", std::max<std::size_t>(layout.preamble_lines, 1), cause));
    };
    std::vector<Row> rows = layout.unit ? first_rows(input, layout) : std::vector<Row>();
    const auto is_whole = [](const Row& row) { return without_zero_fraction(row.time).exponent == 0; };
    if (layout.bare_time && std::ranges::all_of(rows, is_whole)) {
        for (Row& row : rows) row.time = without_zero_fraction(row.time);
    }
    const bool whole_numbers =
        std::ranges::all_of(rows, [](const Row& row) { return row.time.exponent == 0; });
    std::optional<int> unit = layout.unit;
    std::optional<Ratio> period = layout.sample_period;
    bool from_sigrok = layout.from_sigrok;
    if (layout.bare_time && from_sigrok && period) {
        unit = unit_for_period(*period);
    } else if (layout.bare_time && whole_numbers && !rows.empty()) {
        if (!period) period = options.sample_period;
        if (!period) {
            fail(
                "the heading names no unit of time, and whole numbers are hardly seconds; write it as "
                "'Time [us]' or the like or, for PulseView's export, give the rate with --samplerate");
        }
        unit = sigrok_unit(rows, *period);
        from_sigrok = true;
    }
    if (whole_numbers && (from_sigrok || unit < 0) && lost_times_to_dedup(rows)) {
        fail(
            "the times count rows, not samples, as newer sigrok writes them with dedup, so the real ones are "
            "lost; export it again without dedup, or save the session as .sr");
    }

    if (unit) shift_ = *unit + picosecond_digits;
    const Int128 first = rows.empty() ? 0 : rows[0].time.scaled(shift_).value_or(0);
    origin_ = origin.value_or(unit && first > max_ticks / 2 ? first : 0);
    if (!unit) {
        count_samples(layout, options);
    } else if (period && !rows.empty()) {
        follow_rate(rows[0], *period, from_sigrok);
    } else {
        find_lattice(rows);
    }
    timebase_ = with_user_resolution(grid_->timebase(), options);
}

std::vector<CsvClock::Row> CsvClock::first_rows(Input& input, const CsvLayout& layout) {
    constexpr std::size_t stretch_edges = 4096;
    const bool few_will_do = (layout.sample_period && !layout.from_sigrok) || layout.columns.empty();
    const std::size_t stretch_bytes = layout.preamble_bytes + (few_will_do ? 1 << 16 : 1 << 20);
    std::string_view rest = input.peek(stretch_bytes);
    // The last line of the stretch may be cut short.
    if (rest.size() == stretch_bytes) rest = rest.substr(0, rest.rfind(layout.line_end) + 1);
    rest.remove_prefix(std::min(layout.preamble_bytes, rest.size()));
    CsvRows parser(layout);
    std::vector<Row> rows;
    for (std::size_t edges = 0; !rest.empty() && edges < stretch_edges;) {
        if (!parser.parse(layout.take_line(rest))) continue;
        edges += !rows.empty() && rows.back().levels != parser.high ? 1 : 0;
        rows.push_back({parser.time, parser.high});
    }
    return rows;
}

// None unless every time is one that sigrok would print at that rate. The times are then sample numbers.
std::optional<int> CsvClock::sigrok_unit(std::span<const Row> rows, Ratio period) {
    const int unit = unit_for_period(period);
    const double step =
        static_cast<double>(period.num) / static_cast<double>(period.den) * std::pow(10.0, -unit);
    const auto all_on = [&](double spacing) {
        return std::ranges::all_of(rows, [&](const Row& row) {
            const auto time = static_cast<double>(row.time.digits);
            return std::abs(time - std::round(time / spacing) * spacing) < 1;
        });
    };
    return all_on(step) || all_on(std::max(std::floor(step), 1.0)) ? std::optional(unit) : std::nullopt;
}

// Such rows start at 0 and are evenly spaced, yet nearly every change follows another at once.
bool CsvClock::lost_times_to_dedup(std::span<const Row> rows) {
    constexpr std::size_t fewest_changes = 16;
    if (rows.size() < fewest_changes || rows[0].time.digits != 0) return false;
    std::size_t changes = 0;
    std::size_t following = 0;
    for (std::size_t i = 2; i < rows.size(); ++i) {
        const Int128 unevenness = rows[i].time.digits - rows[i - 1].time.digits - rows[1].time.digits;
        if (unevenness < 0 || unevenness > 1) return false;
        if (rows[i].levels == rows[i - 1].levels) continue;
        ++changes;
        following += rows[i - 1].levels != rows[i - 2].levels ? 1 : 0;
    }
    // An idle bus still gets two rows for each packet. A real capture of a display rests far longer.
    return changes >= fewest_changes &&
           (following * 10 >= changes * 9 || (following * 2 >= changes && changes * 5 >= rows.size()));
}

void CsvClock::count_samples(const CsvLayout& layout, const ReadOptions& options) {
    const Timebase counted = counted_timebase(layout.sample_period, options);
    const double samples = layout.start / counted.seconds(1);
    if (std::abs(samples) < static_cast<double>(max_ticks)) first_sample_ = std::llround(samples);
    grid_.emplace(counted.tick, counted);
}

// libsigrok 0.5 starts at one period, which it cuts to whole units and then adds up.
void CsvClock::follow_rate(const Row& first, Ratio period, bool from_sigrok) {
    const Timebase timebase = counted_timebase(period, {});
    const Int128 unit = *Decimal{1, std::max(shift_, 0)}.scaled(0);
    const Int128 step = Int128{period.num} * one_picosecond.den / period.den / unit * unit;
    if (!from_sigrok || step == 0 || first.time.scaled(shift_) != step || step > max_ticks) {
        grid_.emplace(one_picosecond, timebase);
        return;
    }
    origin_ = step;
    grid_.emplace(Rescale({1, static_cast<std::int64_t>(step)}, {1, 1}), timebase);
}

void CsvClock::find_lattice(std::span<const Row> rows) {
    std::vector<Picoseconds> edges;
    int exponent = picosecond_digits;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        exponent = std::min(exponent, rows[i].time.exponent + shift_);
        // The first row and the last mark the capture's ends, which need not lie on the lattice.
        const auto time = count_of(rows[i].time);
        if (time && i > 0 && rows[i].levels != rows[i - 1].levels) edges.push_back(*time);
    }
    grid_.emplace(edges, static_cast<Picoseconds>(*Decimal{1, std::max(exponent, 0)}.scaled(0)));
}

}  // namespace lcdscope
