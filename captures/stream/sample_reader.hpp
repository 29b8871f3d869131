#pragma once

#include "captures/io/input.hpp"
#include "captures/stream/reader.hpp"
#include "captures/stream/scan.hpp"

namespace lcdscope {

/// Successive blocks of samples, from a file, an archive or a device.
class SampleBlocks {
public:
    struct Block {
        SampleBlock samples;
        /// Edges that a worker thread has found already; they come before samples.position.
        std::span<Edge> found;
    };

    virtual ~SampleBlocks() = default;

    /// Valid until the next call; none at the end.
    virtual std::optional<Block> next() = 0;
    virtual std::optional<double> progress() const { return std::nullopt; }
    virtual std::optional<std::string> cut() const { return std::nullopt; }
};

/// The samples of a byte stream.
std::unique_ptr<SampleBlocks> stream_blocks(Input input, std::size_t unit_size);

/// The layout in which each channel is the bit of its index.
SampleLayout layout_of(const Header& header, std::size_t unit_size);

/// A Source for any format that stores every sample. Each channel is the bit of its index.
std::unique_ptr<Source> open_samples(Header header, std::size_t unit_size,
                                     std::unique_ptr<SampleBlocks> blocks, const ReadOptions& options);

}  // namespace lcdscope
