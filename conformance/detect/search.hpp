#pragma once

#include "conformance/detect/detect.hpp"

namespace lcdscope {

/// detect(), on levels that are taken to be clean and the right way up.
std::optional<Detection> detect_as_captured(const Header& header, std::span<const Edge> stretch,
                                            const Hints& hints);

/// The first transactions with a whole setup, and the likeliest bits for any line that is missing.
Sampler sample_of(const Setup& setup, const Excerpt& excerpt);

/// Whether the traffic has the wake-ups of an initialisation, with their wait.
bool wakes_a_display(const Setup& setup, const Excerpt& excerpt);
/// Whether the reading shows what only a display is sent: a start-up, text, or glyphs.
bool shows_a_display(const Fit& fit, const Excerpt& excerpt);

// Each search tries the channels in every role that `hints` leaves open, by their signals alone.

Ranking search_parallel(const Excerpt& excerpt, const Hints& hints);
Ranking search_i2c(const Excerpt& excerpt, const Hints& hints);
Ranking search_spi(const Excerpt& excerpt, const Hints& hints);
/// Firmware that hangs in its first poll has moved too few lines for search_parallel().
std::optional<Fit> search_stalled(const Excerpt& excerpt, const Hints& hints);

/// Finds how the outputs of the expander in `link` reach the display.
Ranking search_wiring(const Setup& link, const Excerpt& excerpt, const Hints& hints);

/// The addresses on a pair of lines that carries well-formed I²C; empty if it does not.
std::vector<std::uint8_t> i2c_addresses(const Excerpt& excerpt, int scl, int sda);

}  // namespace lcdscope
