#pragma once

#include "captures/io/zip.hpp"
#include "captures/source.hpp"

namespace lcdscope {

/// An input whose format is still to be found.
struct Candidate {
    Input input;
    /// Set if the input is a zip archive.
    std::unique_ptr<Zip> zip;
    const ReadOptions& options;
};

// Each returns null, having consumed nothing, unless the candidate is of its format.
std::unique_ptr<Source> open_sr(Candidate& candidate);
std::unique_ptr<Source> open_vcd(Candidate& candidate);

}  // namespace lcdscope
