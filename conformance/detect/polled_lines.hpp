#pragma once

#include "conformance/detect/line_search.hpp"

namespace lcdscope {

/// Readings of a 6800 bus whose driver polls while R/W has no probe. On eight lines the lowest data lines may
/// lack theirs too. `named` has E, and whatever other pins are known.
std::vector<Setup> readings_without_rw(std::span<const Word> words, const PinMap& named);

}  // namespace lcdscope
