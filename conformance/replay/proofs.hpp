#pragma once

#include <optional>

#include "decoder/protocol/pairing.hpp"

namespace lcdscope {

/// Whether `t` shows that the strobes before it were paired as the driver meant: RS or R/W changes between
/// two bytes, and not inside one.
inline bool proves_phase(const Transaction& t, const Pairing& before) {
    return before.phase == Phase::high_half && !t.partial && !before.high.partial &&
           access_of(before.high) != access_of(t);
}

/// Counts such proofs. One alone may be luck.
class PhaseProofs {
public:
    /// Returns whether the phase is proved again.
    bool take(const Transaction& t, const Pairing& before) {
        if (before.mismatches(t) || before.phase == Phase::whole_byte) count_ = 0;
        return proves_phase(t, before) && ++count_ >= needed;
    }

private:
    static constexpr int needed = 2;

    int count_ = 0;
};

}  // namespace lcdscope
