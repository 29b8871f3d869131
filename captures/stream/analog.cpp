#include "captures/stream/analog.hpp"

#include <algorithm>
#include <cmath>

namespace lcdscope {
namespace {

constexpr float farthest_volts = 1000;
/// A line that never switches is high above this, which is where TTL inputs switch.
constexpr float steady_threshold = 1.4F;

}  // namespace

float as_volts(double reading) {
    return std::isnan(reading)
               ? 0
               : static_cast<float>(std::clamp<double>(reading, -farthest_volts, farthest_volts));
}

std::size_t take_floats(std::span<Input> inputs, std::size_t most, VoltsBlock& block) {
    std::size_t count = most;
    for (Input& input : inputs) count = input.peek(count * sizeof(float)).size() / sizeof(float);
    block.volts.resize(inputs.size());
    for (std::size_t n = 0; n < inputs.size(); ++n) {
        const std::string_view bytes = inputs[n].window();
        block.volts[n].resize(count);
        for (std::size_t i = 0; i < count; ++i)
            block.volts[n][i] = as_volts(number_at<float>(bytes, i * sizeof(float)));
        inputs[n].consume(count * sizeof(float));
    }
    return count;
}

Comparator::Comparator(const TraceShape& shape, float first)
    : rising_(shape.switches() ? shape.rising_threshold() : farthest_volts),
      falling_(shape.switches() ? shape.falling_threshold() : -farthest_volts),
      high_(shape.switches() ? first > (shape.low + shape.high) / 2 : shape.high > steady_threshold) {}

}  // namespace lcdscope
