#pragma once

#include <limits>

#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {

/// What a rule can find to be behind other findings. Each is a row of `consequences`.
enum class Cause : std::uint8_t {
    lost_strobes,
    lost_nibbles,
    lost_framing,
    merged_strobes,
    two_readings,
    other_controller,
    no_answers,
    no_busy_flag,
    missing_pin,
    missing_pin_hides_waits,
    guessed_strobe,
    open_polarity,
    spike_seen,
    spike_changes_screen,
    coarse_spikes,
    power_lost,
    other_expander,
    stuck_line,
    crossed_lines,
    nibble_slip,
    short_wake_up_wait,
    stuck_flag,
    false_answers,
    early_write,
    early_read,
    fast_expander,
    command_set,
    row_offset,
};

/// A rule keeps its findings apart by a variant: a timing rule by the Quantity, the busy rules by these.
namespace variants {
/// An access although the busy flag had just read 1.
inline constexpr int flag_ignored = 99;
/// A wake-up that follows another too closely.
inline constexpr int wake_up = 100;
/// Of state.readback: an answer that is not the display's.
inline constexpr int false_answer = 2;
}  // namespace variants

struct Consequence {
    Cause cause;
    /// The finding that tells of the cause.
    RuleId rule;
    RuleSet effects;
    /// Only findings raised with a variant in this range.
    int first_variant = std::numeric_limits<int>::min();
    int last_variant = std::numeric_limits<int>::max();
};

/// What follows from what. Where two causes claim a finding, the earlier row has it.
inline constexpr std::array consequences{
    Consequence{Cause::lost_strobes, "capture.undersampled",
                "protocol state wiring expect init.sequence init.warm-restart"},
    // With a nibble lost, the halves of one byte look like two bytes in a hurry.
    Consequence{Cause::lost_nibbles, "capture.undersampled", "busy"},
    Consequence{Cause::lost_framing, "capture.undersampled", "init"},
    // RS changing between two strobes that look like one seems to change during it.
    Consequence{Cause::merged_strobes, "capture.undersampled", "timing.address-setup"},
    Consequence{Cause::two_readings, "capture.ambiguous", "wiring protocol init busy timing state expect"},
    Consequence{Cause::other_controller, "capture.other-controller",
                "wiring protocol init busy timing state expect"},
    Consequence{Cause::no_answers, "capture.unanswered",
                "state.readback state.control-code protocol.undefined-level expect"},
    Consequence{Cause::no_busy_flag, "capture.unanswered", "busy.write busy.read busy.margin busy.stuck"},
    Consequence{Cause::missing_pin, "capture.missing-pin",
                "wiring protocol init state expect busy.early-poll busy.stuck"},
    Consequence{Cause::missing_pin_hides_waits, "capture.missing-pin",
                "busy timing.data-setup timing.data-hold"},
    Consequence{Cause::guessed_strobe, "capture.missing-pin", "busy timing"},
    Consequence{Cause::open_polarity, "capture.inverted",
                "protocol state init.sequence timing.address-setup expect"},
    Consequence{Cause::spike_seen, "capture.glitch", "state.readback"},
    Consequence{Cause::spike_changes_screen, "capture.glitch", "expect"},
    Consequence{Cause::coarse_spikes, "capture.glitch", "wiring protocol init busy timing state expect"},
    Consequence{Cause::power_lost, "power.lost", "power.unpowered protocol init busy state"},
    Consequence{Cause::short_wake_up_wait, "init.wait", "busy.write busy.margin", variants::wake_up,
                variants::wake_up},
    Consequence{Cause::other_expander, "wiring.expander",
                "protocol.nibble-sync protocol.reserved protocol.stale-read state busy init timing expect"},
    Consequence{Cause::stuck_line, "wiring.stuck",
                "protocol.nibble-sync protocol.reserved protocol.stale-read state busy init.sequence "
                "init.warm-restart expect"},
    Consequence{Cause::crossed_lines, "wiring.swapped",
                "protocol.nibble-sync protocol.reserved protocol.stale-read state busy init.sequence "
                "init.warm-restart expect"},
    Consequence{Cause::false_answers, "state.readback", "busy.write busy.read busy.margin"},
    Consequence{Cause::early_write, "busy.write", "state.readback", 0, variants::false_answer - 1},
    Consequence{Cause::early_read, "busy.read", "state.readback", 0, variants::false_answer - 1},
    Consequence{Cause::nibble_slip, "protocol.nibble-sync",
                "busy.write busy.read busy.margin busy.stuck state protocol.reserved protocol.stale-read "
                "init.sequence"},
    Consequence{Cause::stuck_flag, "busy.stuck", "busy.write busy.read", variants::flag_ignored,
                variants::flag_ignored},
    // An expander that is clocked too fast misses most of its limits, all for that one reason.
    Consequence{Cause::fast_expander, "timing.cycle", "timing", static_cast<int>(Quantity::clock_period) + 1},
    Consequence{Cause::command_set, "state.command-set",
                "protocol.reserved state.display-off state.row-spill"},
    Consequence{Cause::row_offset, "state.row-offset", "state.address-range state.row-spill"},
};

/// A rule whose findings are doubts. Whatever follows from one proves nothing against the driver.
struct Doubt {
    RuleId rule;
    Premise premise;
    /// Whether it leaves the screen open by itself. A rule that knows better says so in its finding.
    bool bars_pass;
};

inline constexpr std::array doubts{
    Doubt{"capture.undersampled", Premise::strobes, true},
    Doubt{"capture.glitch", Premise::signal, false},
    Doubt{"capture.missing-pin", Premise::pins, true},
    Doubt{"capture.inverted", Premise::signal, false},
    Doubt{"capture.ambiguous", Premise::pins, true},
    Doubt{"capture.truncated", Premise::whole, false},
    // A wire that is crossed or dead cannot be told from a probe that is.
    Doubt{"wiring.stuck", Premise::pins, true},
    Doubt{"wiring.swapped", Premise::pins, true},
    Doubt{"capture.unanswered", Premise::signal, true},
    Doubt{"capture.other-controller", Premise::chip, true},
    Doubt{"capture.untimed", Premise::times, true},
};

}  // namespace lcdscope
