#pragma once

// A controller that ignores what comes while it is busy.

#include <array>

#include "conformance/controllers/step.hpp"
#include "conformance/modules/profile.hpp"
#include "decoder/protocol/wake_ups.hpp"

namespace lcdscope {

/// What the datasheets give an execution time for.
enum class Work : std::uint8_t { clear, home, instruction, data };
inline constexpr std::array all_work{Work::clear, Work::home, Work::instruction, Work::data};

const ExecutionTime& execution_time(const Execution& execution, Work work);

constexpr Work work_of(Instruction what) {
    if (what == Instruction::write_data || what == Instruction::read_data) return Work::data;
    return what == Instruction::clear  ? Work::clear
           : what == Instruction::home ? Work::home
                                       : Work::instruction;
}

/// Empty if it takes no time, as the lone nibble that switches to four bits does on some chips.
inline std::optional<Work> work_of(const Operation& op, Instruction what, const Initialisation& init) {
    if (op.known == 0xF0 && !WakeUps::is_one(op) && !init.wait_after_lone_nibble) return std::nullopt;
    return work_of(what);
}

/// The interface of one controller. Whoever executes an operation sets `busy_until`.
struct DroppingChip {
    struct Taken {
        std::optional<Operation> operation;
        bool dropped = false;
    };

    Pairing pairing;
    /// Halves that are closer than this share their fate, since no chip keeps its times to a microsecond.
    Ticks apart = max_ticks;
    Ticks busy_until = -max_ticks;

    Taken take(const Transaction& t);
    /// For an operation that `t` completed too early. If only its first half was lost, the second is taken
    /// for a first, and this returns true.
    bool slips(const Operation& op, const Transaction& t);
};

/// The second replay of a capture. It drops what the busy rules found to be early, until a byte is dropped by
/// half; from there on it pairs and times the strobes by itself.
class DroppingReplay {
public:
    /// `profile` outlives it.
    DroppingReplay(const Display& display, const Profile& profile, const Timebase& timebase,
                   Ticks busy_until);

    /// Comes ahead of the step that the transaction completes.
    void on_transaction(const Transaction& t);
    void on_step(const Step& step);
    const Display& display() const { return display_; }

private:
    struct PerChip {
        DroppingChip chip;
        bool on_its_own = false;
        Transaction latest;
    };

    Display display_;
    const Initialisation& init_;
    std::array<Ticks, all_work.size()> typical_{};
    std::array<PerChip, 2> chips_;
};

}  // namespace lcdscope
