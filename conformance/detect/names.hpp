#pragma once

#include <vector>

#include "captures/stream/source.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {

/// "tb.dut.rs".
std::string channel_path(const Channel& channel);
/// The channel that a user means by a name, a simulator's path or an index. Throws Error, listing the
/// channels.
std::size_t find_channel(std::span<const Channel> channels, std::string_view wanted);
/// The name by which find_channel() finds it: with its path where the name alone is not unique.
std::string channel_label(std::span<const Channel> channels, std::size_t position);

/// The channels that are named like each pin of `bus`, among those in `allowed`.
PinMap pins_by_name(std::span<const Channel> channels, const BusInfo& bus, Levels allowed);
/// Whether it is still called what the analyzer calls it, so that "D4" says nothing about DB4.
bool has_default_name(const Channel& channel);

/// The positions of the max_stream_channels channels most likely to be a display's, `required` among them.
std::vector<std::size_t> promising_channels(std::span<const Channel> channels,
                                            std::span<const std::size_t> required);

/// The vectors of four or eight bits, each as its channels from the lowest bit up.
std::vector<std::vector<int>> bus_vectors(std::span<const Channel> channels);

}  // namespace lcdscope
