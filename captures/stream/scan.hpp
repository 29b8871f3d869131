#pragma once

#include "captures/stream/source.hpp"

namespace lcdscope {

/// Samples of 1 to 8 bytes each, channel n in bit n.
struct SampleLayout {
    std::size_t unit_size = 1;
    /// The channels in use. The other bits may hold anything.
    Levels mask = 0xFF;
};

/// A run of whole samples, and how far it has been searched for edges.
struct SampleBlock {
    std::string_view bytes;
    /// The time of its first sample.
    Ticks start = 0;
    /// The first sample not yet looked at.
    std::size_t position = 0;

    bool done(const SampleLayout& layout) const { return position * layout.unit_size >= bytes.size(); }
};

/// Fills `out` with the block's next edges and returns their number. A block's first sample always counts
/// as one. Uses the best vector instructions that the processor has.
std::size_t scan_edges(SampleBlock& block, const SampleLayout& layout, std::span<Edge> out);

using EdgeScanner = decltype(&scan_edges);
/// scan_edges() for each instruction set that this processor has, the fastest last.
std::vector<EdgeScanner> usable_scanners();

}  // namespace lcdscope
