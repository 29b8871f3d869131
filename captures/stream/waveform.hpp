#pragma once

#include <memory>
#include <string>
#include <vector>

#include "captures/stream/source.hpp"

namespace lcdscope {

/// A whole capture in memory.
struct Waveform {
    Header header;
    std::vector<Edge> edges;
    Ticks end = 0;
};

/// Draws an exact waveform in picosecond ticks: set lines, let time pass. Every line starts low.
class WaveformBuilder {
public:
    explicit WaveformBuilder(const std::vector<std::string>& names);

    WaveformBuilder& set(std::size_t channel, bool high);
    /// Sets the channels in `mask` together.
    WaveformBuilder& set_levels(Levels mask, Levels high);
    /// Lets the channels in `mask` float.
    WaveformBuilder& release(Levels mask);
    WaveformBuilder& wait(Duration duration);

    Duration now() const { return Duration{waveform_.end}; }
    const Waveform& waveform() const { return waveform_; }

private:
    void change(Levels high, Levels undefined);

    Waveform waveform_;
};

/// What an analyzer would record of `exact`, taking its first sample at `phase`. Floating lines read high.
Waveform sample(const Waveform& exact, Ratio period, Duration phase = {});

/// Streams a waveform.
std::unique_ptr<Source> open_waveform(Waveform waveform);
/// Drains a source.
Waveform read_all(Source& source);

}  // namespace lcdscope
