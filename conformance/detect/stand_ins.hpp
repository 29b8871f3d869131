#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// A search fills a place with a channel that never moves, if it has no other. This gives the reading with
/// such lines as missing, if the traffic could have moved them.
std::optional<Fit> without_idle_stand_ins(Fit fit, const Excerpt& excerpt, const PinMap& named);

}  // namespace lcdscope
