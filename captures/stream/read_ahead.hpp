#pragma once

#include "captures/stream/source.hpp"

namespace lcdscope {

/// The same stream, errors included. Once it proves long, it is read on a second thread while the caller
/// works on the edges. `source` must not block: its thread has to be able to stop.
std::unique_ptr<Source> read_ahead(std::unique_ptr<Source> source);

}  // namespace lcdscope
