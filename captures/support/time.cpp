#include "captures/support/time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <numeric>
#include <optional>

#include "captures/support/error.hpp"

namespace lcdscope {
namespace {

using Wide = __int128;
constexpr std::int64_t picos_per_second = 1'000'000'000'000;

/// floor(value * num / den), saturating at ±max_ticks.
std::int64_t scale_down(std::int64_t value, Wide num, Wide den) {
    Wide product = 0;
    if (__builtin_mul_overflow(Wide{value}, num, &product)) {
        const long double rough = static_cast<long double>(value) * (static_cast<long double>(num) / den);
        return static_cast<std::int64_t>(std::clamp<long double>(rough, -max_ticks, max_ticks));
    }
    const Wide quotient = product / den - (product % den < 0 ? 1 : 0);
    return static_cast<std::int64_t>(std::clamp<Wide>(quotient, -max_ticks, max_ticks));
}

/// digits * 10^exponent, and the letters after it.
struct Quantity10 {
    std::int64_t digits = 0;
    int exponent = 0;
    std::string unit;
};

std::optional<Quantity10> split_quantity(std::string_view text) {
    std::string s;
    for (const unsigned char c : text) {
        if (std::isspace(c) == 0) s += static_cast<char>(std::tolower(c));
    }
    const auto digit_at = [&](std::size_t i) { return i < s.size() && s[i] >= '0' && s[i] <= '9'; };
    const auto sign_at = [&](std::size_t i) { return i < s.size() && (s[i] == '-' || s[i] == '+'); };
    Quantity10 number;
    std::size_t at = sign_at(0) ? 1 : 0;
    bool fraction = false;
    bool any = false;
    for (; digit_at(at) || (!fraction && at < s.size() && s[at] == '.'); ++at) {
        if (s[at] == '.') {
            fraction = true;
            continue;
        }
        any = true;
        const bool fits = number.digits < max_ticks / 10;
        if (fits) number.digits = number.digits * 10 + (s[at] - '0');
        number.exponent += (fits ? 0 : 1) - (fraction ? 1 : 0);
    }
    if (!any) return std::nullopt;
    if (at < s.size() && s[at] == 'e' && digit_at(at + (sign_at(at + 1) ? 2 : 1))) {
        const bool negative = s[at + 1] == '-';
        int power = 0;
        for (at += sign_at(at + 1) ? 2 : 1; digit_at(at); ++at)
            power = std::min(power * 10 + s[at] - '0', 999);
        number.exponent += negative ? -power : power;
    }
    if (s[0] == '-') number.digits = -number.digits;
    number.unit = s.substr(at);
    return number;
}

std::optional<std::int64_t> times_power_of_ten(std::int64_t value, int exponent) {
    for (; exponent < 0; ++exponent) value /= 10;
    for (; exponent > 0; --exponent) {
        if (std::abs(value) > max_ticks / 10) return std::nullopt;
        value *= 10;
    }
    return value;
}

std::optional<int> unit_power(std::string_view unit,
                              std::initializer_list<std::pair<std::string_view, int>> units) {
    for (const auto& [name, power] : units) {
        if (name == unit) return power;
    }
    return std::nullopt;
}

std::string with_prefix(double value, std::initializer_list<std::pair<double, const char*>> units,
                        int digits) {
    for (const auto& [size, name] : units) {
        if (std::abs(value) >= size * 0.99995) return fmt::format("{:.{}g} {}", value / size, digits, name);
    }
    return fmt::format("{:.{}g} {}", value / std::rbegin(units)->first, digits, std::rbegin(units)->second);
}

}  // namespace

double Timebase::seconds(Ticks ticks) const {
    // Not long double, whose width, and so the last digit of a report, depends on the processor.
    return static_cast<double>(Wide{ticks} * tick.num) / static_cast<double>(tick.den);
}

double Timebase::samplerate() const {
    return exact() ? 0 : static_cast<double>(period.den) / static_cast<double>(period.num);
}

Duration Timebase::duration(Ticks ticks) const {
    return Duration{scale_down(ticks, Wide{tick.num} * picos_per_second, tick.den)};
}

Ticks Timebase::ticks(Duration duration) const {
    return scale_down(duration.count(), tick.den, Wide{tick.num} * picos_per_second);
}

Timebase sampled(Ratio period, std::string why) { return {period, period, std::move(why)}; }

Duration parse_duration(std::string_view text) {
    if (const auto number = split_quantity(text)) {
        const auto power = unit_power(
            number->unit,
            {{"", 12}, {"s", 12}, {"ms", 9}, {"us", 6}, {"µs", 6}, {"μs", 6}, {"ns", 3}, {"ps", 0}});
        const auto picos =
            power ? times_power_of_ten(number->digits, number->exponent + *power) : std::nullopt;
        if (picos) return Duration{*picos};
    }
    throw Error(fmt::format("'{}' is not a time; write a number and s, ms, us or ns, such as 4.1ms", text));
}

Ratio parse_samplerate(std::string_view text) {
    if (auto number = split_quantity(text); number && number->digits > 0) {
        if (number->unit.ends_with("hz")) number->unit.resize(number->unit.size() - 2);
        const auto power = unit_power(number->unit, {{"", 0}, {"k", 3}, {"m", 6}, {"g", 9}});
        // Millihertz keep a fractional rate exact enough, and every product within 128 bits.
        const auto milli = power ? times_power_of_ten(number->digits, number->exponent + *power + 3) : 0;
        if (milli && *milli > 0 && *milli <= 1000 * picos_per_second) {
            const std::int64_t common = std::gcd(*milli, std::int64_t{1000});
            return {1000 / common, *milli / common};
        }
    }
    throw Error(fmt::format("'{}' is not a sample rate; write one such as 24M or 500k", text));
}

double to_seconds(Duration duration) { return static_cast<double>(duration.count()) / picos_per_second; }

std::string format_duration(Duration duration) {
    return with_prefix(to_seconds(duration), {{1, "s"}, {1e-3, "ms"}, {1e-6, "µs"}, {1e-9, "ns"}}, 4);
}

std::string format_time(double seconds) { return format_time(seconds, 1); }

std::string format_time(double seconds, double apart) {
    struct Unit {
        double size;
        const char* name;
        int decimals;
    };
    constexpr std::array<Unit, 4> units{{{1, "s", 6}, {1e-3, "ms", 3}, {1e-6, "µs", 3}, {1e-9, "ns", 0}}};
    if (seconds == 0) return "0 s";
    const Unit& unit = *std::find_if(units.begin(), units.end() - 1,
                                     [&](const Unit& u) { return std::abs(seconds) >= u.size; });
    // A little less than the last digit will do, as these are not exact in binary.
    const double step = std::max(std::min(apart, std::abs(seconds)), 1.0 / picos_per_second) * 1.001;
    const int decimals = std::max(unit.decimals, static_cast<int>(std::ceil(std::log10(unit.size / step))));
    return fmt::format("{:.{}f} {}", seconds / unit.size, decimals, unit.name);
}

std::string format_rate(double hertz) {
    return with_prefix(hertz, {{1e9, "GHz"}, {1e6, "MHz"}, {1e3, "kHz"}, {1, "Hz"}}, 6);
}

}  // namespace lcdscope
