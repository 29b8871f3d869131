#include "conformance/rules/ledger/interval.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace lcdscope {
namespace {

using Exact = __int128;

struct Bounds {
    Ticks floor;
    Ticks ceiling;
};

/// `limit` plus `periods` sample periods, in ticks.
Bounds in_ticks(Duration limit, int periods, const Timebase& timebase) {
    constexpr Exact picos = 1'000'000'000'000;
    const Ratio& tick = timebase.tick;
    // With a tick per sample, the periods are whole ticks and stay out of the fraction.
    const Ratio period = timebase.period == tick ? Ratio{} : timebase.period;
    const Ticks whole = timebase.period == tick ? periods : 0;
    Exact num = 0;
    Exact den = 0;
    if (__builtin_mul_overflow(Exact{limit.count()} * period.den + picos * periods * period.num,
                               Exact{tick.den}, &num) ||
        __builtin_mul_overflow(picos * period.den, Exact{tick.num}, &den)) {
        const Duration rounded{static_cast<std::int64_t>(picos * periods * period.num / period.den)};
        const Ticks ticks = timebase.ticks(limit + rounded) + whole;
        return {ticks - 1, ticks + 1};
    }
    const auto floor =
        static_cast<Ticks>(std::clamp<Exact>(num / den - (num % den < 0 ? 1 : 0), -max_ticks, max_ticks));
    return {floor + whole, floor + whole + (num % den != 0 ? 1 : 0)};
}

}  // namespace

Interval interval_of(Ticks distance, const Timebase& timebase) {
    if (timebase.period == timebase.tick)
        return {timebase.duration(distance - 1), timebase.duration(distance + 1)};
    const Duration period = timebase.exact() ? Duration{} : sampled(timebase.period, "").duration(1);
    const Duration nominal = timebase.duration(distance);
    return {nominal - period, nominal + period};
}

std::string to_string(const Interval& interval) {
    const Duration spread = interval.longest - interval.shortest;
    if (spread <= std::chrono::abs(interval.nominal()) / 200) return format_duration(interval.nominal());
    if (interval.shortest <= Duration{} && interval.longest > Duration{})
        return "under " + format_duration(interval.longest);
    return fmt::format("{} to {}", format_duration(interval.shortest), format_duration(interval.longest));
}

Threshold Threshold::at_least(Duration limit, const Timebase& timebase) {
    Threshold threshold;
    threshold.met_from_ = in_ticks(limit, 1, timebase).ceiling;
    threshold.violated_to_ = std::min(in_ticks(limit, -1, timebase).floor, threshold.met_from_ - 1);
    return threshold;
}

Threshold Threshold::at_most(Duration limit, const Timebase& timebase) {
    Threshold threshold = at_least(-limit, timebase);
    threshold.sign_ = -1;
    return threshold;
}

double rate_to_settle(const Interval& measured, Duration limit) {
    // The true interval is unknown within its bounds, so aim at half its nominal distance from the limit,
    // at half the limit, and at no less than twice the present rate.
    Duration period = (measured.longest - measured.shortest) / 4;
    const Duration distance = std::chrono::abs(measured.nominal() - limit);
    period = std::min(period, distance > Duration{1000} ? distance / 2 : period / 5);
    if (limit > Duration{}) period = std::min(period, limit / 2);
    const double needed = 1 / to_seconds(std::max(period, Duration{1}));
    constexpr std::array usual{1e5,  2e5,  5e5,  1e6, 2e6, 4e6, 8e6, 12e6,
                               16e6, 24e6, 50e6, 1e8, 2e8, 4e8, 5e8, 1e9};
    const auto rate = std::ranges::lower_bound(usual, needed * (1 - 1e-4));
    return rate != usual.end() ? *rate : std::ceil(needed / 1e9) * 1e9;
}

}  // namespace lcdscope
