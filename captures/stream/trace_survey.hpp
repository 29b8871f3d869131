#pragma once

#include "captures/stream/analog.hpp"

namespace lcdscope {

/// What a first pass over the analog traces finds.
struct TraceSurvey {
    /// Empty if there are no samples.
    std::vector<TraceShape> shapes;
    std::vector<float> first_volts;
    Ticks start = 0;
    Ticks end = 0;
    std::optional<std::string> cut;
};

/// Reads the whole stream, in constant memory: a strobe may first move long after the start.
TraceSurvey survey_traces(VoltsStream& stream);

}  // namespace lcdscope
