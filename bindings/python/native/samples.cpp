#include "bindings/python/native/samples.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/stream/resolution.hpp"
#include "captures/stream/sample_reader.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope::python {
namespace {

class ArrayBlocks final : public SampleBlocks {
public:
    explicit ArrayBlocks(SampleArray array)
        : array_(std::move(array)), big_endian_(array_.format[0] == '>' || array_.format[0] == '!') {}

    /// Words that lie one after the other are scanned where they are.
    bool in_place() const {
        return array_.shape.size() == 1 && array_.strides[0] == array_.item_size && !big_endian_;
    }
    std::size_t unit_size() const { return in_place() ? array_.item_size : sizeof(Levels); }

    std::optional<Block> next() override {
        constexpr Ticks block_samples = 1 << 16;
        const Ticks first = done_;
        const Ticks count = std::min<Ticks>(block_samples, array_.shape[0] - first);
        if (count == 0) return std::nullopt;
        done_ += count;
        const char* bytes = array_.data + first * array_.strides[0];
        if (!in_place()) {
            gathered_.resize(count);
            for (Ticks i = 0; i < count; ++i) gathered_[i] = levels_at(bytes + i * array_.strides[0]);
            bytes = reinterpret_cast<const char*>(gathered_.data());
        }
        return Block{{{bytes, count * unit_size()}, first}, {}};
    }

private:
    Levels item_at(const char* item) const {
        Levels value = 0;
        for (std::ptrdiff_t i = 0; i < array_.item_size; ++i)
            value = value << 8 | static_cast<unsigned char>(item[big_endian_ ? i : array_.item_size - 1 - i]);
        return value;
    }

    Levels levels_at(const char* sample) const {
        if (array_.shape.size() == 1) return item_at(sample);
        Levels levels = 0;
        for (std::ptrdiff_t column = 0; column < array_.shape[1]; ++column)
            levels |= Levels{item_at(sample + column * array_.strides[1]) != 0} << column;
        return levels;
    }

    SampleArray array_;
    bool big_endian_;
    Ticks done_ = 0;
    std::vector<Levels> gathered_;
};

std::size_t channel_count(const SampleArray& array) {
    const std::size_t type = array.format.find_first_not_of("@=<>!");
    if (type == std::string::npos ||
        array.format.substr(type).find_first_not_of("?cbBhHiIlLqQnN") != std::string::npos ||
        array.format.size() != type + 1) {
        throw Error(
            fmt::format("samples are integers or booleans, and these have the format {}; compare "
                        "voltages with a threshold first",
                        excerpt(array.format)));
    }
    if (array.shape.empty() || array.shape.size() > 2)
        throw Error(fmt::format("samples have one or two dimensions, not {}", array.shape.size()));
    const std::size_t count = array.shape.size() == 1 ? array.item_size * 8 : array.shape[1];
    if (count > max_stream_channels) {
        throw Error(
            fmt::format("the samples have {} columns; give a row for each sample and a column for "
                        "each of up to {} channels",
                        count, max_stream_channels));
    }
    if (count == 0 || array.shape[0] == 0) throw Error("the array holds no samples");
    if (array.names.size() > count)
        throw Error(fmt::format("{} channels are named, but a sample has {}", array.names.size(), count));
    return array.names.empty() ? count : array.names.size();
}

}  // namespace

std::unique_ptr<Source> open_array(const SampleArray& array, const ReadOptions& options) {
    const std::size_t count = channel_count(array);
    if (!options.sample_period) throw Error("samples need a rate, such as samplerate=24e6");
    Header header{"array of samples", {}, counted_timebase(std::nullopt, options)};
    for (std::size_t n = 0; n < count; ++n)
        header.channels.push_back({array.names.empty() ? fmt::format("D{}", n) : array.names[n], "", n});
    auto blocks = std::make_unique<ArrayBlocks>(array);
    const std::size_t unit_size = blocks->unit_size();
    return open_samples(std::move(header), unit_size, std::move(blocks), options);
}

}  // namespace lcdscope::python
