#pragma once

#include "captures/stream/analog.hpp"

namespace lcdscope {

/// For each trace, the position of the digital channel that shows the same line, if one does: it has the
/// same name, or moves as the trace does throughout `edges`, the first ones of the capture.
std::vector<std::optional<std::size_t>> find_twins(const Analog& analog, const Header& digital,
                                                   std::span<const Edge> edges);

}  // namespace lcdscope
