#include "captures/stream/trace_survey.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lcdscope {
namespace {

/// No two logic levels are nearer than this, and noise stays within it.
constexpr float least_swing = 1;

/// How many samples have each value. Those outside its range count at its ends.
class VoltsHistogram {
public:
    static constexpr float lowest = -8;
    static constexpr float highest = 24;

    void add(float volts) { ++counts_[bin(volts)]; }

    std::uint64_t count(float from, float to) const {
        return std::accumulate(counts_.begin() + bin(from), counts_.begin() + bin(to) + 1, std::uint64_t{0});
    }
    /// The value below which lies that share of the samples between `from` and `to`.
    float quantile(float from, float to, double share) const {
        const double wanted = share * static_cast<double>(count(from, to));
        int at = bin(from);
        for (std::uint64_t seen = counts_[at]; at < bin(to) && static_cast<double>(seen) < wanted;)
            seen += counts_[++at];
        return lowest + static_cast<float>(at) / bins_per_volt;
    }

private:
    static constexpr float bins_per_volt = 200;

    static int bin(float volts) {
        // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative, and lround is far slower.
        return static_cast<int>((std::clamp(volts, lowest, highest) - lowest) * bins_per_volt + 0.5F);
    }

    std::vector<std::uint64_t> counts_ = std::vector<std::uint64_t>(bin(highest) + 1);
};

class TraceWatcher {
public:
    explicit TraceWatcher(float first) : last_(first), extreme_(first) {}

    /// `gap` is the time since the sample before.
    void take(float volts, Ticks gap) {
        // A table may leave out the rows in which nothing moves. More than this is a move, not noise.
        constexpr float least_move = 0.3F;
        histogram_.add(volts);
        if (std::abs(volts - last_) >= least_move) longest_move_ = std::max(longest_move_, gap);
        last_ = volts;
        const float beyond = volts - extreme_;
        if (beyond * direction_ > 0) {
            extreme_ = volts;
        } else if (std::abs(beyond) >= least_swing) {
            direction_ = beyond > 0 ? 1 : -1;
            extreme_ = volts;
            ++swings_;
        }
    }

    // A strobe is at one of its levels for a millionth of the time. So the commonest level is found first,
    // and the other among the samples that are far from it.
    TraceShape shape(Ticks sample_period) const {
        constexpr float lowest = VoltsHistogram::lowest;
        constexpr float highest = VoltsHistogram::highest;
        const float median = histogram_.quantile(lowest, highest, 0.5);
        const std::uint64_t below = histogram_.count(lowest, median - least_swing);
        const std::uint64_t above = histogram_.count(median + least_swing, highest);
        const float other = above > below ? histogram_.quantile(median + least_swing, highest, 0.5)
                            : below > 0   ? histogram_.quantile(lowest, median - least_swing, 0.5)
                                          : median;
        TraceShape shape{median, other};
        // The second round matters where the median lay on an edge, as that of a clock does.
        for (int round = 0; round < 2; ++round) {
            const float middle = (shape.low + shape.high) / 2;
            shape = {histogram_.quantile(lowest, middle, 0.5), histogram_.quantile(middle, highest, 0.5)};
        }
        // A supply that sags has no low level, and a line that rings below ground no second one.
        if (other == median || shape.low > shape.high / 2 || shape.high < least_swing)
            shape.low = shape.high = median;
        const bool rests_high = shape.switches() ? median > other : median > least_swing;
        shape.noise = noise_at(shape.switches() ? (rests_high ? shape.high : shape.low) : median, rests_high);
        shape.step = std::max(sample_period, longest_move_);
        shape.swings = shape.switches() ? swings_ : 0;
        return shape;
    }

private:
    /// Two and a half standard deviations, taken on the side of the level that edges do not pass through.
    float noise_at(float level, bool high) const {
        constexpr double two_deviations = 0.954;
        constexpr float finest = 0.01F;
        const float far = high ? histogram_.quantile(level, level + least_swing, two_deviations)
                               : histogram_.quantile(level - least_swing, level, 1 - two_deviations);
        return std::max(std::abs(far - level) * 1.25F, finest);
    }

    VoltsHistogram histogram_;
    float last_;
    float extreme_;
    float direction_ = 0;
    std::uint64_t swings_ = 0;
    Ticks longest_move_ = 0;
};

/// A line that is tied to a rail picks up its neighbours' edges, far smaller than their swing.
void flatten_crosstalk(std::vector<TraceShape>& shapes) {
    constexpr float smallest_logic_swing = 1.5F;
    float widest = 0;
    for (const TraceShape& shape : shapes) widest = std::max(widest, shape.high - shape.low);
    for (TraceShape& shape : shapes) {
        if (shape.high - shape.low >= std::min(smallest_logic_swing, widest / 2)) continue;
        shape.high = shape.low;
        shape.swings = 0;
    }
}

}  // namespace

TraceSurvey survey_traces(VoltsStream& stream) {
    TraceSurvey survey;
    std::vector<TraceWatcher> watchers;
    std::vector<Ticks> gaps;
    Ticks shortest_gap = max_ticks;
    // Where times are printed too coarsely to tell rows apart, their last digit is the resolution.
    Ticks coarsest_digit = 0;
    bool repeated = false;
    for (VoltsBlock block; stream.next(block);) {
        const bool first = watchers.empty();
        for (std::size_t n = 0; first && n < block.volts.size(); ++n) {
            watchers.emplace_back(survey.first_volts.emplace_back(block.volts[n][0]));
            survey.start = survey.end = block.times[0];
        }
        gaps.clear();
        for (const Ticks time : block.times) {
            const Ticks gap = time - survey.end;
            if (gap > 0) shortest_gap = std::min(shortest_gap, gap);
            if (repeated) coarsest_digit = std::max(coarsest_digit, gap);
            repeated = gap == 0 && !(first && gaps.empty());
            gaps.push_back(gap);
            survey.end = time;
        }
        for (std::size_t n = 0; n < watchers.size(); ++n) {
            for (std::size_t i = 0; i < gaps.size(); ++i) watchers[n].take(block.volts[n][i], gaps[i]);
        }
    }
    const Ticks period = std::max(shortest_gap == max_ticks ? 1 : shortest_gap, coarsest_digit);
    for (const TraceWatcher& watcher : watchers) survey.shapes.push_back(watcher.shape(period));
    flatten_crosstalk(survey.shapes);
    survey.cut = stream.cut();
    return survey;
}

}  // namespace lcdscope
