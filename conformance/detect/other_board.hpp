#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// For probes on the display's own pins, behind a backpack: the reading that a driver for another of the
/// known boards would give, if that makes far better sense than `named`. Its `wiring` is the driver's.
std::optional<Fit> driver_for_other_board(const Fit& named, const Excerpt& excerpt, const Hints& hints);

/// The board that brings the outputs of the driver in `meant` to those of the `named` pins.
const Wiring& board_between(const Setup& meant, const PinMap& named);

}  // namespace lcdscope
