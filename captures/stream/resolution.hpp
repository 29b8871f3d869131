#pragma once

#include <optional>

#include "captures/stream/source.hpp"

namespace lcdscope {

using Int128 = __int128;

/// The timebase of a format that counts samples. The user's rate wins over the file's.
Timebase counted_timebase(std::optional<Ratio> stated, const ReadOptions& options);
/// A format that carries times keeps its ticks; the user's rate sets only the resolution.
Timebase with_user_resolution(Timebase timebase, const ReadOptions& options);

/// The sample period in a comment such as "Samplerate: 24 MHz" or "8/8 channels at 1 MHz".
std::optional<Ratio> stated_period(std::string_view comment);
/// The period of a rate, or none if `text` is not one.
std::optional<Ratio> period_of(std::string_view text);

/// The rate as files state it, with every digit: "24 MHz", "33333333 Hz".
std::string rate_text(Ratio period);

/// Converts counts of one length of time to counts of another.
class Rescale {
public:
    Rescale() = default;
    Rescale(Ratio from, Ratio to);

    /// The nearest count; none beyond ±max_ticks.
    std::optional<Ticks> nearest(Int128 count) const {
        Ticks product = 0;
        if (!small_ || __builtin_mul_overflow(count, static_cast<Ticks>(num_), &product) || product < 0 ||
            product > max_ticks) {
            return nearest_wide(count);
        }
        const auto den = static_cast<Ticks>(den_);
        return den == 1 ? product : (product + den / 2) / den;
    }
    /// Whether `from` is no longer than `to`.
    bool coarsens() const { return num_ <= den_; }

private:
    std::optional<Ticks> nearest_wide(Int128 count) const;

    Int128 num_ = 1;
    Int128 den_ = 1;
    bool small_ = true;
};

}  // namespace lcdscope
