#pragma once

#include "conformance/engine/check.hpp"

namespace lcdscope {

/// What is in a capture, whether or not it is a display's.
struct Info {
    std::string file;
    Header header;  ///< With every channel.
    std::vector<std::uint64_t> edges;
    Ticks start = 0;
    Ticks end = 0;
    std::optional<std::string> truncated;
    std::optional<Result> display;
    /// Why no display was found.
    std::string no_display;
};

/// Throws Error if the capture cannot be read.
Info inspect(const std::string& path, Plan plan = {}, const OnProgress& progress = {});

}  // namespace lcdscope
