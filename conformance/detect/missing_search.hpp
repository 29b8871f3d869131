#pragma once

#include "conformance/detect/fit.hpp"

namespace lcdscope {

/// A reading in which a line has no probe, if that explains the traffic better than `complete`, the best
/// reading that has every line. `named` are the pins that the user or the channels' names give.
std::optional<Fit> search_missing(const Excerpt& excerpt, const Hints& hints, const PinMap& named,
                                  const Fit* complete);

/// The lines of a driver that polls while R/W has no probe, which no complete reading need have found.
std::optional<Fit> search_polled_lines(const Excerpt& excerpt, const Hints& hints, const PinMap& named);

/// A search fills a place with a channel that never moves, if it has no other. This gives the reading with
/// such lines as missing, if the traffic could have moved them.
std::optional<Fit> without_idle_stand_ins(Fit fit, const Excerpt& excerpt, const PinMap& named);

/// The same lines without R/W, if some of what they write are a polling driver's reads.
std::optional<Fit> search_polls(const Excerpt& excerpt, const Hints& hints, const Fit& complete);

}  // namespace lcdscope
