#pragma once

#include <string>

#include "captures/support/time.hpp"

namespace lcdscope {

enum class Outcome : std::uint8_t { met, unresolved, violated };

constexpr const char* to_string(Outcome outcome) {
    return outcome == Outcome::met ? "met" : outcome == Outcome::violated ? "violated" : "unresolved";
}

/// How long something took, as far as the sample rate can tell.
struct Interval {
    Duration shortest{};
    Duration longest{};

    Duration nominal() const { return shortest + (longest - shortest) / 2; }
};

/// Two edges seen `distance` apart were up to one sample period nearer or further.
Interval interval_of(Ticks distance, const Timebase& timebase);
/// "154.6 µs", or "0 to 10 µs" where the uncertainty shows in the digits.
std::string to_string(const Interval& interval);

/// A limit turned into ticks once, so that judging an interval is exact and costs two comparisons.
class Threshold {
public:
    Threshold() = default;
    static Threshold at_least(Duration limit, const Timebase& timebase);
    static Threshold at_most(Duration limit, const Timebase& timebase);

    Outcome judge(Ticks distance) const {
        const Ticks signed_distance = distance * sign_;
        if (signed_distance >= met_from_) return Outcome::met;
        return signed_distance <= violated_to_ ? Outcome::violated : Outcome::unresolved;
    }

private:
    Ticks sign_ = 1;
    Ticks met_from_ = -2 * max_ticks;
    Ticks violated_to_ = -2 * max_ticks;
};

/// A sample rate, in hertz, fine enough to tell `measured` from `limit`.
double rate_to_settle(const Interval& measured, Duration limit);

}  // namespace lcdscope
