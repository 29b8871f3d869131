#pragma once

#include <optional>
#include <string>

#include "captures/support/time.hpp"

namespace lcdscope {

/// An input level, which a datasheet gives in volts or as a share of the supply.
struct InputLevel {
    double volts = 0;
    double of_supply = 0;

    double at(double supply) const { return volts + of_supply * supply; }
};

/// The limits that only an analog channel can show. Each has a row of that `name` in Profile::unobservable.
struct VoltLimits {
    struct Supply {
        static constexpr const char* name = "Supply voltage";

        double lowest = 0;
        /// 0 where the datasheet prefers none.
        double nominal = 0;
        double highest = 0;
        std::string source;
    };
    struct Inputs {
        static constexpr const char* name = "Input levels";

        struct Pair {
            InputLevel high;
            InputLevel low;
        };
        Pair usual;
        /// Those for a supply below `low_supply`, which is 0 if there are none.
        Pair on_low_supply;
        double low_supply = 0;
        std::string source;

        const Pair& at(double supply) const { return supply < low_supply ? on_low_supply : usual; }
    };
    /// The longest rise and fall of the strobe or the clock, between the two input levels.
    struct Edges {
        std::string name;
        /// None where only I²C has a limit.
        std::optional<Duration> usual;
        Duration on_low_supply{};
        double low_supply = 0;
        std::optional<Duration> on_i2c;
        std::string source;

        std::optional<Duration> at(double supply, bool i2c) const {
            return i2c && on_i2c ? on_i2c : supply < low_supply ? on_low_supply : usual;
        }
    };

    std::optional<Supply> supply;
    std::optional<Inputs> inputs;
    std::optional<Edges> edges;
};

/// "3.3", "5 V", "3V3" or "3300 mV". Throws Error.
double parse_volts(std::string_view text);
/// "3.15 V".
std::string format_volts(double volts);

}  // namespace lcdscope
