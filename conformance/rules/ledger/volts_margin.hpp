#pragma once

#include <optional>
#include <string>
#include <vector>

#include "conformance/rules/ledger/interval.hpp"

namespace lcdscope {

/// What a voltage was, as far as noise and the sample rate can tell.
struct VoltRange {
    double lowest = 0;
    double highest = 0;
};

/// A stretch of an analog trace, to draw.
struct TracePlot {
    std::vector<Ticks> times;
    std::vector<float> volts;
    /// The limits that it is held to: "VIH", 3.5.
    std::vector<std::pair<std::string, double>> levels;
};

/// The worst case of a limit that analog channels show. Only one that they put to the test has it.
struct VoltsMargin {
    /// timing.edge-rate, level.high, level.low or level.supply.
    std::string rule;
    std::string title;
    /// The name of the row of Profile::unobservable that it answers.
    std::string requirement;
    std::string source;
    std::uint64_t count = 0;
    /// Of `count`, those that had `outcome`.
    std::uint64_t like_worst = 0;
    Outcome outcome = Outcome::met;
    /// Every line that was judged, and the one of the worst case: "E", "DB4".
    std::vector<std::string> lines;
    std::string line;
    Ticks from = 0;
    Ticks to = 0;

    /// In words: "at least 3.5 V", "2.98 to 3.02 V".
    std::string limit;
    std::string seen;
    /// Of a level or the supply. What is to spare is negative if that is beyond the limit.
    std::optional<VoltRange> volts;
    double spare_volts = 0;
    /// Of an edge.
    std::optional<Interval> took;
    std::optional<Duration> longest;
    TracePlot plot;
};

}  // namespace lcdscope
