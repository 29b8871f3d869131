#pragma once

#include <algorithm>

#include "captures/support/time.hpp"

namespace lcdscope {

/// How often something happened, and when it did first and last.
struct Occurrences {
    Ticks first = 0;
    Ticks last = 0;
    std::uint64_t count = 0;

    explicit operator bool() const { return count > 0; }
    /// In order of time.
    void add(Ticks time) {
        if (count++ == 0) first = time;
        last = time;
    }
    void add(const Occurrences& more) {
        if (more.count == 0) return;
        first = count == 0 ? more.first : std::min(first, more.first);
        last = count == 0 ? more.last : std::max(last, more.last);
        count += more.count;
    }
};

}  // namespace lcdscope
