#include "captures/stream/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {

constexpr const char* rate_from_user = "given by --samplerate";

Timebase counted_timebase(std::optional<Ratio> stated, const ReadOptions& options) {
    if (options.sample_period) return sampled(*options.sample_period, rate_from_user);
    if (stated) return sampled(*stated, "stated in the file");
    Timebase unknown = sampled({1, 1}, "the file states no sample rate");
    unknown.known = false;
    return unknown;
}

Timebase with_user_resolution(Timebase timebase, const ReadOptions& options) {
    if (!options.sample_period) return timebase;
    return {timebase.tick, *options.sample_period, rate_from_user};
}

std::optional<Ratio> period_of(std::string_view text) {
    try {
        return parse_samplerate(text);
    } catch (const Error&) {
        return std::nullopt;
    }
}

std::optional<Ratio> stated_period(std::string_view comment) {
    const std::string text = lower_case(comment);
    for (const std::string_view lead :
         {"samplerate", "sample rate", "sample_rate", "sampling rate", "channels at"}) {
        const std::size_t at = text.find(lead);
        if (at == std::string::npos) continue;
        std::string rate =
            text.substr(std::min(text.find_first_not_of(" \t:=", at + lead.size()), text.size()));
        const std::size_t unit = rate.find("hz");
        rate.resize(
            std::min({rate.size(), unit, rate.find_first_of(unit == std::string::npos ? ",;\"\r\n" : "\n")}));
        // One comma before the unit is a decimal comma.
        std::ranges::replace(rate, ',', '.');
        if (const auto period = period_of(rate)) return period;
    }
    return std::nullopt;
}

std::string rate_text(Ratio period) {
    if (period.den % period.num != 0) {
        return fmt::format("{:.3f} Hz", static_cast<double>(period.den) / static_cast<double>(period.num));
    }
    std::int64_t rate = period.den / period.num;
    std::string_view prefix;
    for (const std::string_view larger : {"k", "M", "G"}) {
        if (rate % 1000 != 0) break;
        rate /= 1000;
        prefix = larger;
    }
    return fmt::format("{} {}Hz", rate, prefix);
}

Rescale::Rescale(Ratio from, Ratio to) : num_(Int128{from.num} * to.den), den_(Int128{from.den} * to.num) {
    Int128 divisor = num_;
    for (Int128 rest = den_; rest != 0;) divisor = std::exchange(rest, divisor % rest);
    num_ /= divisor;
    den_ /= divisor;
    small_ = num_ <= max_ticks && den_ <= max_ticks;
}

std::optional<Ticks> Rescale::nearest_wide(Int128 count) const {
    Int128 product = 0;
    if (__builtin_mul_overflow(count, num_, &product) ||
        __builtin_add_overflow(product, den_ / 2, &product)) {
        return std::nullopt;
    }
    const Int128 result = product / den_ - (product % den_ < 0 ? 1 : 0);
    if (result <= -max_ticks || result > max_ticks) return std::nullopt;
    return static_cast<Ticks>(result);
}

}  // namespace lcdscope
