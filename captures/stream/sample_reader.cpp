#include "captures/stream/sample_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lcdscope {
namespace {

class StreamBlocks : public SampleBlocks {
public:
    StreamBlocks(Input input, std::size_t unit_size) : input_(std::move(input)), unit_size_(unit_size) {}

    std::optional<Block> next() override {
        if (input_.peek(unit_size_).size() < unit_size_) {
            if (samples_ == 0) input_.fail("it holds no samples");
            return std::nullopt;
        }
        const std::size_t count = input_.window().size() / unit_size_;
        const SampleBlock block{input_.window().substr(0, count * unit_size_), samples_};
        input_.consume(block.bytes.size());
        samples_ += static_cast<Ticks>(count);
        return Block{block, {}};
    }
    std::optional<double> progress() const override { return input_.progress(); }
    std::optional<std::string> cut() const override {
        if (input_.cut() || input_.window().empty()) return input_.cut();
        return fmt::format("the data ends inside sample {}", samples_);
    }

private:
    Input input_;
    std::size_t unit_size_;
    Ticks samples_ = 0;
};

class SampleReader : public Reader {
public:
    SampleReader(Header header, std::size_t unit_size, std::unique_ptr<SampleBlocks> blocks, bool count_edges)
        : Reader(count_edges), layout_(layout_of(header, unit_size)), blocks_(std::move(blocks)) {
        header_ = std::move(header);
        set_channel_bits(header_.channels);
    }

    std::optional<double> progress() const override { return blocks_->progress(); }

private:
    bool read_more() override {
        if (block_.found.empty() && block_.samples.done(layout_) && !next_block()) return false;
        std::span<Edge> edges = block_.found.first(std::min(block_.found.size(), batch_edges));
        block_.found = block_.found.subspan(edges.size());
        if (edges.empty()) {
            scanned_.resize(std::max(scanned_.size(), std::min(block_.samples.bytes.size(), batch_edges)));
            edges = std::span(scanned_).first(scan_edges(block_.samples, layout_, scanned_));
        }
        if (edges.empty()) return true;
        // A block's first sample is an edge only if it differs from the block before.
        const bool repeats = std::exchange(levels_, edges.back().high) == edges.front().high;
        hand_over(edges.subspan(repeats ? 1 : 0));
        return true;
    }

    bool next_block() {
        const std::optional<SampleBlocks::Block> block = blocks_->next();
        if (!block) {
            truncated_ = blocks_->cut();
            return false;
        }
        block_ = *block;
        end_ = block_.samples.start + static_cast<Ticks>(block_.samples.bytes.size() / layout_.unit_size);
        return true;
    }

    SampleLayout layout_;
    std::unique_ptr<SampleBlocks> blocks_;
    SampleBlocks::Block block_;
    std::vector<Edge> scanned_;
    std::optional<Levels> levels_;
};

}  // namespace

std::unique_ptr<SampleBlocks> stream_blocks(Input input, std::size_t unit_size) {
    return std::make_unique<StreamBlocks>(std::move(input), unit_size);
}

SampleLayout layout_of(const Header& header, std::size_t unit_size) {
    SampleLayout layout{unit_size, 0};
    for (const Channel& channel : header.channels) layout.mask |= Levels{1} << channel.index;
    return layout;
}

std::unique_ptr<Source> open_samples(Header header, std::size_t unit_size,
                                     std::unique_ptr<SampleBlocks> blocks, const ReadOptions& options) {
    return std::make_unique<SampleReader>(std::move(header), unit_size, std::move(blocks),
                                          options.count_edges);
}

}  // namespace lcdscope
