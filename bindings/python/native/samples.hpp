#pragma once

#include "captures/stream/source.hpp"

namespace lcdscope::python {

/// Samples as Python's buffer protocol describes them. With one dimension, channel n is bit n of an item;
/// with two, it is column n.
struct SampleArray {
    const char* data = nullptr;
    /// As for the struct module: "B", ">H".
    std::string format;
    std::ptrdiff_t item_size = 1;
    std::vector<std::ptrdiff_t> shape;
    std::vector<std::ptrdiff_t> strides;
    /// Of the first channels, which leaves the others out. Empty for D0, D1 and so on.
    std::vector<std::string> names;
};

/// The memory must outlive the source. Throws Error for an array that cannot be samples.
std::unique_ptr<Source> open_array(const SampleArray& array, const ReadOptions& options);

}  // namespace lcdscope::python
