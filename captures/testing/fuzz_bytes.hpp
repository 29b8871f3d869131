#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>
#include <utility>

namespace lcdscope {

inline void require(bool promise) {
    if (!promise) std::abort();
}

/// A fuzzer's input as a source of choices. It gives zeros once it is used up.
struct FuzzBytes {
    std::span<const std::uint8_t> rest;

    std::uint8_t next() {
        if (rest.empty()) return 0;
        return std::exchange(rest, rest.subspan(1)).front();
    }
    auto pick(const auto& choices) { return std::data(choices)[next() % std::size(choices)]; }
    /// From 1 to under 2^`bits`, evenly over the orders of magnitude.
    std::int64_t magnitude(int bits) {
        const int code = next();
        return (std::int64_t{4 + code % 4} << code / 4 % bits) / 4;
    }
};

}  // namespace lcdscope
