#pragma once

#include <functional>

#include "captures/io/input.hpp"
#include "captures/stream/source.hpp"

namespace lcdscope {

/// Successive samples of all the analog traces of a capture.
struct VoltsBlock {
    static constexpr std::size_t most_samples = 4096;

    /// They do not fall.
    std::vector<Ticks> times;
    /// For each trace, a finite value at each time.
    std::vector<std::vector<float>> volts;
};

/// One pass over the analog traces. Every member may throw Error.
class VoltsStream {
public:
    virtual ~VoltsStream() = default;

    /// Replaces `block` with the next samples; false at the end.
    virtual bool next(VoltsBlock& block) = 0;
    virtual std::optional<double> progress() const { return std::nullopt; }
    /// At the end: how the file was cut off, if it was.
    virtual std::optional<std::string> cut() const { return std::nullopt; }
};

using OpenVolts = std::function<std::unique_ptr<VoltsStream>()>;

/// Fills block.volts with up to `most` 32-bit floats of each input, as many as all have, and returns that
/// count.
std::size_t take_floats(std::span<Input> inputs, std::size_t most, VoltsBlock& block);
/// A reading as a sample: one that is not a number, or beyond any probe's range, is put within it.
float as_volts(double reading);

/// What a whole trace shows of the line that it probes.
struct TraceShape {
    /// The two levels that it rests at, in volts. They are equal if it does not switch.
    float low = 0;
    float high = 0;
    /// How far nearly all samples stray from the level that they show.
    float noise = 0;
    /// The longest time between two samples across which it moves; for even samples, their period.
    Ticks step = 1;
    /// How often it goes from one level to the other, roughly.
    std::uint64_t swings = 0;

    bool switches() const { return low != high; }
    /// The thresholds, whose hysteresis keeps noise on a slow edge from making several edges of it.
    float rising_threshold() const { return low + (high - low) * 0.6F; }
    float falling_threshold() const { return low + (high - low) * 0.4F; }
};

/// Turns a trace's samples into logic levels.
class Comparator {
public:
    /// `first` is the first sample.
    Comparator(const TraceShape& shape, float first);

    bool high() const { return high_; }
    /// Whether this sample changes the level.
    bool flips_at(float volts) {
        const bool flips = high_ ? volts < falling_ : volts > rising_;
        high_ = high_ != flips;
        return flips;
    }

private:
    float rising_;
    float falling_;
    bool high_;
};

struct Trace {
    std::string name;
    /// The position of the channel that it shows: a digital one beside it, or the one made from it.
    std::size_t channel = 0;
    bool beside_digital = false;
    TraceShape shape;
};

/// The analog part of a capture. Its samples are not kept: whoever needs them reads them again.
struct Analog {
    std::vector<Trace> traces;
    /// Gives times in the capture's ticks. The bytes of a capture in memory must still be there.
    OpenVolts open;
};

}  // namespace lcdscope
