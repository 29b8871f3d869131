#pragma once

#include <optional>
#include <vector>

#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {

/// Shorter than any power-on wait, and longer than any wait inside an initialisation.
inline constexpr Duration restart_silence = std::chrono::milliseconds{10};

/// What came just before an initialisation, and was not the driver at work.
struct Junk {
    /// The latch of the driver's last strobe, which a reset may have cut short.
    Ticks cut = 0;
    /// The start of the first strobe that is noise, if any is, and how many there are.
    std::optional<Ticks> noise;
    std::size_t strobes = 0;
    /// Nothing of the driver's came before.
    bool from_the_start = false;
    /// The start of the initialisation.
    Ticks until = 0;
};

/// Tells the chatter of a rising supply and the hum on floating pins from a driver's strobes. It goes by
/// their shape, since what a faulty driver sends can be just as senseless.
class JunkFinder {
public:
    JunkFinder(const Timebase& timebase, Ticks start);

    /// Returns something when `t` begins an initialisation after a silence.
    std::optional<Junk> take(const Transaction& t, const WakeUps& wake_ups) {
        // Inside a driver's burst, as nearly always.
        if (run_ >= proving_run && t.latch - last_.start < quiet_ && !t.partial && alike(t, last_))
            [[likely]] {
            last_ = t;
            sound_until_ = t.latch;
            return std::nullopt;
        }
        return take_doubtful(t, wake_ups);
    }

private:
    /// This many strobes of one width, with data that moves, are a driver's.
    static constexpr int proving_run = 8;

    bool alike(const Transaction& a, const Transaction& b) const {
        const Ticks width = b.latch - b.start;
        return std::abs(a.latch - a.start - width) <= width / 4 + sample_;
    }
    std::optional<Junk> take_doubtful(const Transaction& t, const WakeUps& wake_ups);
    bool proves_driver(const Transaction& t);
    Junk junk_before(const Transaction& t) const;

    Ticks sample_;
    Ticks silence_;
    Ticks quiet_;
    Ticks orderly_pace_;
    Ticks start_;
    Transaction last_;
    Ticks before_last_ = -max_ticks;
    std::optional<Ticks> sound_until_;
    /// The strobes since then.
    std::vector<Transaction> doubtful_;
    int run_ = 0;
    int orderly_ = 0;
    int data_changes_ = 0;
};

}  // namespace lcdscope
