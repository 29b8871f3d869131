#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace lcdscope {

/// A moment or a distance on a capture's own time axis. Readers keep it within ±max_ticks, so that
/// differences never overflow.
using Ticks = std::int64_t;
inline constexpr Ticks max_ticks = Ticks{1} << 61;

/// A length of time that belongs to no capture, such as a limit.
using Duration = std::chrono::duration<std::int64_t, std::pico>;

/// An exact number of seconds. A sample period is rarely a whole number of picoseconds.
struct Ratio {
    std::int64_t num = 0;
    std::int64_t den = 1;

    bool operator==(const Ratio&) const = default;
};

struct Timebase {
    Ratio tick{1, 1'000'000'000};
    /// The sample period; zero for a simulator's exact times.
    Ratio period;
    /// Where the resolution comes from, for the report: "stated in the file".
    std::string why;
    /// False when neither file nor user gave a rate: ticks are then samples of unknown length.
    bool known = true;

    bool exact() const { return period.num == 0; }
    /// For output only.
    double seconds(Ticks ticks) const;
    /// In hertz, for output only; zero when exact.
    double samplerate() const;
    /// Both round towards minus infinity and saturate.
    Duration duration(Ticks ticks) const;
    Ticks ticks(Duration duration) const;
};

/// One tick per sample.
Timebase sampled(Ratio period, std::string why);

/// "4.1 ms", "37us", "0", "-2e-3" (seconds). Throws Error.
Duration parse_duration(std::string_view text);
/// The period of "24M", "24 MHz", "2.5k", "1e+06Hz". Throws Error.
Ratio parse_samplerate(std::string_view text);

double to_seconds(Duration duration);
/// Four significant digits: "154.6 µs".
std::string format_duration(Duration duration);
/// A moment, precise enough to find in a viewer: "101.253 ms", "60 ns".
std::string format_time(double seconds);
/// With more digits, if it takes more to tell it from a moment that is `apart` seconds away.
std::string format_time(double seconds, double apart);
/// "24 MHz".
std::string format_rate(double hertz);

}  // namespace lcdscope
