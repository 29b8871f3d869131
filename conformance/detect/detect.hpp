#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

struct Detection {
    Fit fit;
    /// Readings that fit about as well and give other operations.
    std::vector<Setup> rivals;
    /// Whether more of the capture could hardly change the answer.
    bool settled = false;
    /// Other displays on the same wires.
    std::vector<Setup> others;
    /// For the report: what was taken to be no part of the display.
    std::vector<std::string> assumed;
};

/// Finds the bus, the pins, the address and the wiring in the first stretch of a capture: from the channels'
/// names where they mean something and from the signals where they do not. Empty if no display is there.
std::optional<Detection> detect(const Header& header, std::span<const Edge> stretch, const Hints& hints);

/// The setup that `hints` spell out in full, if they do.
std::optional<Setup> given_setup(const Hints& hints);

/// Whether the channel toggles steadily from the first edge to the last, as no line of a display does.
bool is_free_running(const Excerpt& excerpt, int channel);

/// What each channel looks like, one line each, for a capture in which no display was found.
/// `moved` are channels that are known to have changed outside the stretch.
std::string describe_channels(const Header& header, std::span<const Edge> stretch, Levels moved = 0);

}  // namespace lcdscope
