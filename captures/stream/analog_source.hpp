#pragma once

#include "captures/stream/analog.hpp"

namespace lcdscope {

/// The analog traces of a file, as its format gives them.
struct Traces {
    /// For messages.
    std::string file;
    /// A channel for each trace, and the timebase of their times.
    Header header;
    /// Null if there are none.
    OpenVolts open;
};

/// The channels of `digital`, which may be null, and one more for each trace that shows a line of its own.
/// Reads the traces once to find their thresholds. Header::analog describes them.
std::unique_ptr<Source> with_traces(std::unique_ptr<Source> digital, Traces traces,
                                    const ReadOptions& options);

}  // namespace lcdscope
