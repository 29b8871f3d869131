#include "captures/formats/csv_cells.hpp"

#include <algorithm>
#include <array>
#include <chrono>

#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

constexpr auto powers_of_ten = [] {
    std::array<Int128, 31> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
    return powers;
}();

std::string_view trim_cell(std::string_view cell) {
    constexpr std::string_view no_break_space = "\xC2\xA0";
    cell = trim(cell);
    if (cell.starts_with(no_break_space)) cell.remove_prefix(2);
    if (cell.ends_with(no_break_space)) cell.remove_suffix(2);
    return cell;
}

std::optional<Decimal> parse_decimal(std::string_view text) {
    const bool minus_sign = text.starts_with('\xE2') && text.starts_with("−");
    const bool negative = minus_sign || text.starts_with('-');
    std::size_t at = minus_sign ? 3 : negative || text.starts_with('+') ? 1 : 0;
    const std::size_t first = at;
    std::uint64_t digits = 0;
    int exponent = 0;
    const auto take_digits = [&](int place) {
        const std::size_t from = at;
        const auto more = [&] { return at < text.size() && is_digit(text[at]); };
        for (; more() && digits < UINT64_MAX / 10; ++at) digits = digits * 10 + (text[at] - '0');
        for (; more(); ++at) ++exponent;
        exponent += place * static_cast<int>(at - from);
    };
    take_digits(0);
    const bool point = at < text.size() && (text[at] == '.' || text[at] == ',');
    if (point) {
        ++at;
        take_digits(-1);
    }
    if (at == first + (point ? 1 : 0)) return std::nullopt;
    if (at < text.size()) {
        if (text[at] != 'e' && text[at] != 'E') return std::nullopt;
        const auto power =
            whole_number<std::int16_t>(text.substr(at + (text.substr(at + 1).starts_with('+') ? 2 : 1)));
        if (!power) return std::nullopt;
        exponent += *power;
    }
    return Decimal{negative ? -Int128{digits} : Int128{digits}, exponent};
}

/// "2026-03-03T10:00:00.000012500+01:00".
std::optional<Decimal> parse_timestamp(std::string_view text) {
    using namespace std::chrono;
    if (text.size() < 19 || text[4] != '-' || text[7] != '-' || text[13] != ':' || text[16] != ':')
        return std::nullopt;
    bool valid = true;
    const auto field = [&](std::size_t at, std::size_t size) {
        const auto value = whole_number<std::uint16_t>(text.substr(std::min(at, text.size()), size));
        valid = valid && value;
        return value.value_or(0);
    };
    const year_month_day date{year(field(0, 4)), month(field(5, 2)), day(field(8, 2))};
    const std::size_t zone = std::min(text.find_first_of("+-Zz", 19), text.size());
    std::int64_t minute = field(11, 2) * 60 + field(14, 2);
    if (text.size() > zone + 1) {
        minute -= (text[zone] == '-' ? -1 : 1) *
                  (field(zone + 1, 2) * 60 + (text.size() > zone + 3 ? field(text.size() - 2, 2) : 0));
    }
    auto time = parse_decimal(text.substr(17, zone - 17));
    if (!valid || !date.ok() || !time || time->exponent > 0 || time->exponent < -18) return std::nullopt;
    minute += sys_days(date).time_since_epoch().count() * std::int64_t{1440};
    time->digits += Int128{minute} * 60 * powers_of_ten[-time->exponent];
    return time;
}

}  // namespace

void split_cells(std::string_view row, char separator, std::vector<std::string_view>& cells) {
    cells.clear();
    for (std::size_t at = 0; at <= row.size();) {
        std::size_t stop = at;
        while (stop < row.size() && row[stop] == ' ') ++stop;
        bool quoted = false;
        for (const bool opens = stop < row.size() && row[stop] == '"';
             stop < row.size() && (quoted || row[stop] != separator); ++stop) {
            quoted = opens && quoted != (row[stop] == '"');
        }
        std::string_view cell = trim_cell(row.substr(at, stop - at));
        if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
            cell = trim(cell.substr(1, cell.size() - 2));
        cells.push_back(cell);
        at = stop + 1;
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::optional<Int128> Decimal::scaled(int shift) const {
    const int power = exponent + shift;
    if (digits == 0 || power < -30) return 0;
    if (power < 0) {
        const Int128 unit = powers_of_ten[-power];
        return (digits + (digits < 0 ? -unit : unit) / 2) / unit;
    }
    if (power > 30 || digits > powers_of_ten[30 - power] || digits < -powers_of_ten[30 - power])
        return std::nullopt;
    return digits * powers_of_ten[power];
}

std::optional<Decimal> parse_time_cell(std::string_view cell) {
    auto time = parse_decimal(cell);
    if (!time) time = parse_timestamp(cell);
    return time;
}

std::optional<double> parse_real_cell(std::string_view cell) {
    const auto number = parse_decimal(cell);
    if (!number) return std::nullopt;
    // Its digits are those of a 64-bit number, which converts far faster.
    const auto size = static_cast<double>(
        static_cast<std::uint64_t>(number->digits < 0 ? -number->digits : number->digits));
    static constexpr auto powers = [] {
        std::array<double, powers_of_ten.size()> all{};
        for (std::size_t i = 0; i < all.size(); ++i) all[i] = static_cast<double>(powers_of_ten[i]);
        return all;
    }();
    const double power = powers[std::min<std::size_t>(std::abs(number->exponent), powers.size() - 1)];
    return (number->digits < 0 ? -size : size) * (number->exponent < 0 ? 1 / power : power);
}

std::string squeezed(std::string_view text) {
    std::string out = lower_case(text);
    std::erase_if(out, [](char c) { return c == ' ' || c == '"' || c == '\r' || c == '_'; });
    return out;
}

std::optional<std::uint64_t> parse_bus_cell(std::string_view cell, int base) {
    constexpr std::pair<std::string_view, int> marks[] = {{"0x", 16}, {"0X", 16}, {"h", 16},
                                                          {"H", 16},  {"0b", 2},  {"b", 2}};
    for (const auto& [mark, marked_base] : marks) {
        if (cell.starts_with(mark) && (base != 16 || marked_base == 16)) {
            return whole_number<std::uint64_t>(cell.substr(mark.size()), marked_base);
        }
    }
    const auto plain = whole_number<std::uint64_t>(cell, base);
    if (plain || base != 10) return plain;
    // Spreadsheets and data frames write 1 as 1.0 or 1.00E+00.
    auto number = parse_decimal(cell);
    if (!number || number->digits < 0) return std::nullopt;
    for (; number->exponent < 0 && number->digits != 0; ++number->exponent, number->digits /= 10) {
        if (number->digits % 10 != 0) return std::nullopt;
    }
    const auto value = number->scaled(0);
    return value && *value <= UINT64_MAX ? std::optional<std::uint64_t>(*value) : std::nullopt;
}

}  // namespace lcdscope
