#pragma once

#include <atomic>
#include <functional>

#include "captures/stream/source.hpp"

namespace lcdscope {

struct DeviceOptions {
    /// A libsigrok driver, with a connection if it needs one: "fx2lafw", "ols:conn=/dev/ttyACM0".
    std::string driver = "fx2lafw";
    /// If none, one that the device sustains.
    std::optional<Ratio> period;
    /// Until `stop` if none.
    std::optional<Duration> duration;
    /// The channels to record, each NAME or NAME=NEW_NAME; all logic channels if empty.
    std::vector<std::string> channels;
    /// Is told what is being recorded, and what was chosen for the user.
    std::function<void(const std::string&)> tell = [](const std::string& /*line*/) {};
};

/// Acquires from an analyzer, until the duration is over or `stop`, which must outlive the source, is set.
/// While samples arrive, next() returns at least every 100 ms: on an idle bus with one edge that repeats
/// the last levels at a later time. If the device stops early, having lost samples, the stream ends there and
/// truncated() gives the remedy. tee_to_sr() in writers.hpp saves the stream. Throws Error.
std::unique_ptr<Source> open_device(const DeviceOptions& options, const std::atomic<bool>& stop);

}  // namespace lcdscope
