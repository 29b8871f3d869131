#pragma once

#include <utility>

#include "conformance/replay/pauses.hpp"
#include "conformance/replay/proofs.hpp"
#include "conformance/rules/ledger/premises.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {

/// Around a pulse that may or may not have been one of the driver's strobes, finds the stretch that this
/// leaves unproven: from where the traffic last showed every strobe to be there, to where it does again.
class Unproven {
public:
    struct Stretch {
        Span span;
        /// The driver was at work in it, or just before.
        bool amid_traffic = false;
    };

    Unproven(const Timebase& timebase, bool halves)
        : silence_(timebase.ticks(pauses::silence)), halves_(halves) {}

    /// Comes ahead of the strobes that follow the pulse.
    void mark(Ticks time) {
        const bool alone = time - last_ >= silence_;
        if (!open_) open_ = Stretch{Span{alone ? time : std::min(proved_, time), max_ticks}};
        open_->amid_traffic |= !alone;
        marked_ = time;
        proofs_ = {};
        strobes_ = 0;
    }

    /// Returns whether the open stretch can be closed here.
    bool take(const Transaction& t, const Pairing& before) {
        if (t.latch - std::exchange(last_, t.latch) >= silence_) proved_ = t.start;
        if (!halves_ || proves_phase(t, before)) proved_ = t.latch + 1;
        if (!open_ || t.latch <= marked_) return false;
        open_->amid_traffic |= t.latch - marked_ < silence_;
        // A whole byte that was lost bears on the wait after it, and on the wake-ups beside it.
        if (before.phase == Phase::whole_byte && t.latch - marked_ >= silence_) return true;
        return halves_ ? proofs_.take(t, before) : ++strobes_ >= WakeUps::needed;
    }
    Stretch close(Ticks time) {
        open_->span.to = time;
        return *std::exchange(open_, std::nullopt);
    }
    /// Returns the stretch that it closes, if any.
    std::optional<Stretch> start_up(Ticks time) {
        // Sooner than that, the pulse may have been its first wake-up.
        return open_ && time - marked_ >= silence_ ? std::optional(close(time - 1)) : std::nullopt;
    }

    const std::optional<Stretch>& open() const { return open_; }

private:
    Ticks silence_;
    bool halves_;
    Ticks last_ = -max_ticks;
    Ticks proved_ = -max_ticks;
    Ticks marked_ = 0;
    PhaseProofs proofs_;
    int strobes_ = 0;
    std::optional<Stretch> open_;
};

/// All that a strobe too many or too few puts in doubt.
inline constexpr Premises strobe_count = Premise::strobes | Premise::phase | Premise::screen;

}  // namespace lcdscope
