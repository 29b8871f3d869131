#pragma once

#include <atomic>

#include "captures/stream/source.hpp"

namespace lcdscope {

/// Streams `source` as a live device would: at its own pace, until `duration` is over or `stop` is set.
std::unique_ptr<Source> replay_in_real_time(std::unique_ptr<Source> source, std::optional<Duration> duration,
                                            const std::atomic<bool>& stop);

}  // namespace lcdscope
