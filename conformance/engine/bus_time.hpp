#pragma once

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// Adds up where the bus time goes.
class BusClock {
public:
    explicit BusClock(const Timebase& timebase);

    /// `longest` is how long the slowest controller needs for the step.
    void on_step(const Step& step, Ticks longest);
    BusTime total() const;

private:
    struct Rewrites {
        std::uint64_t count = 0;
        Ticks first = 0;
        Ticks last = 0;
    };

    Timebase timebase_;
    Ticks burst_gap_;
    std::optional<Ticks> first_;
    Ticks last_ = 0;
    Ticks needed_ = 0;
    Ticks waiting_ = 0;
    Ticks required_ = 0;
    std::uint64_t status_reads_ = 0;
    bool text_seen_ = false;
    std::array<Rewrites, 128> rewrites_{};
};

}  // namespace lcdscope
