#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "conformance/replay/priors.hpp"

namespace lcdscope {

/// Exchanges each of the first `places` of `lines` with those after it for as long as that raises `score()`,
/// which reads `lines`. Leaves them in the best order, and returns its score.
template <typename Score>
Bits climb_lines(std::vector<int>& lines, std::size_t places, Score score) {
    Bits height = score();
    for (bool improved = true; std::exchange(improved, false);) {
        for (std::size_t i = 0; i < places; ++i) {
            for (std::size_t j = i + 1; j < lines.size(); ++j) {
                std::swap(lines[i], lines[j]);
                const Bits bits = score();
                improved |= bits > height;
                if (bits <= height) std::swap(lines[i], lines[j]);
                height = std::max(height, bits);
            }
        }
    }
    return height;
}

}  // namespace lcdscope
