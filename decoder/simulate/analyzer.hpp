#pragma once

// What everyday probes and analyzers do to a capture, for the tests and the benchmark. A tick is a sample.

#include <random>

#include "captures/stream/waveform.hpp"

namespace lcdscope {

/// The times at which a channel changes.
std::vector<Ticks> changes_of(const Waveform& waveform, int channel);

/// Turns the channel over from each of `times` to the next, which are in order. Two that are a sample apart
/// make a spike, and two just after an edge a double edge.
Waveform toggled(Waveform waveform, int channel, const std::vector<Ticks>& times);

/// A one-sample pulse at about one in `every` of the other channels' edges, where the channel itself is
/// still.
Waveform with_crosstalk(Waveform waveform, int channel, unsigned every, std::minstd_rand& random);

/// About one in `every` of the channel's edges bounces once.
Waveform with_double_edges(Waveform waveform, int channel, unsigned every, std::minstd_rand& random);

/// Each change of `sda` that follows a fall of `scl` within `hold` comes one sample before that fall.
Waveform with_early_data(Waveform waveform, int scl, int sda, Ticks hold);

Waveform inverted(Waveform waveform, Levels lines);

/// The channels are not captured at all.
Waveform without_channels(Waveform waveform, Levels lines);

/// One more channel, which starts at `high` and changes at `times`.
Waveform with_channel(Waveform waveform, const std::string& name, bool high, const std::vector<Ticks>& times);

/// `second` after `first`, which has the same channels and timebase.
Waveform followed_by(Waveform first, const Waveform& second);

/// The capture up to `end`.
Waveform cut_at(Waveform waveform, Ticks end);

/// `count` random changes of `lines`, up to `gap` apart, from `from` on. They end at the levels that they
/// began with.
Waveform with_chatter(Waveform waveform, Levels lines, Ticks from, Ticks gap, int count,
                      std::minstd_rand& random);

/// In a random order among two idle channels, under an analyzer's own names.
Waveform anonymous(Waveform waveform, std::minstd_rand& random);

}  // namespace lcdscope
