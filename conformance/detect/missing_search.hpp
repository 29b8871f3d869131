#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// A reading in which a line has no probe, if that explains the traffic better than `complete`, the best
/// reading that has every line. `named` are the pins that the user or the channels' names give.
std::optional<Fit> search_missing(const Excerpt& excerpt, const Hints& hints, const PinMap& named,
                                  const Fit* complete);

/// The lines of a driver that polls while R/W has no probe, which no complete reading need have found.
std::optional<Fit> search_polled_lines(const Excerpt& excerpt, const Hints& hints, const PinMap& named);

/// The same lines without R/W, if some of what they write are a polling driver's reads.
std::optional<Fit> search_polls(const Excerpt& excerpt, const Hints& hints, const Fit& complete);

}  // namespace lcdscope
