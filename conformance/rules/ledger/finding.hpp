#pragma once

#include <optional>
#include <string>
#include <vector>

#include "captures/stream/source.hpp"
#include "conformance/modules/profile.hpp"
#include "conformance/rules/ledger/interval.hpp"
#include "conformance/rules/ledger/registry.hpp"

namespace lcdscope {

/// What a conclusion rests on, and a finding may put in doubt.
enum class Premise : std::uint8_t {
    none,
    strobes,      ///< Every strobe was seen.
    signal,       ///< The display saw the levels that the analyzer did.
    pins,         ///< These are the pins.
    whole,        ///< The file holds all that was recorded.
    times,        ///< Things happened when the capture says.
    chip,         ///< This is the controller.
    driver,       ///< The firmware was driving the lines.
    values,       ///< Each bit was what the driver meant.
    operations,   ///< Whatever the bits, each operation was of the kind that it seems.
    phase,        ///< The nibbles were paired as the driver meant.
    writes,       ///< What seems written was put on the lines by the driver.
    polarity,     ///< The strobe is the right way up.
    answers,      ///< A display answered the reads.
    readiness,    ///< The busy flag and the execution times tell when the controller was ready.
    screen,       ///< The replay shows what the glass does.
    supply,       ///< The controller had its supply, and so its settings.
    layout,       ///< The rows are where the driver takes them to be.
    command_set,  ///< The fundamental command set was on.
    clock,        ///< The expander's clock was within its range.
};

/// A stretch of the capture, with both of its ends.
struct Span {
    Ticks from = 0;
    Ticks to = 0;

    bool holds(Ticks time) const { return time >= from && time <= to; }
    bool operator==(const Span&) const = default;
};

/// A place in a firmware's source.
struct CodeLine {
    std::string function;
    std::string file;
    int line = 0;
};

/// One cause, however often it occurred. All but `count`, `last` and `spans` tell of its first occurrence.
struct Finding {
    std::string rule;
    Severity severity = Severity::note;
    std::uint64_t count = 1;
    Ticks time = 0;
    /// The stretch of the capture that shows it: the measured interval, where there is one.
    Ticks from = 0;
    Ticks to = 0;
    std::string message;  ///< What: "5 writes while Clear Display was still running".
    std::string detail;   ///< The figures: "data 'A' came 154.6 µs after Clear; it needs 1.52 ms".
    std::string source;
    std::string fix;
    std::optional<Interval> measured;
    std::optional<Duration> limit;
    bool maximum = false;               ///< Which way `limit` binds.
    std::optional<double> settle_rate;  ///< In hertz, when unresolved.
    /// The rule of the finding that this one merely follows from.
    std::string follows;
    /// Findings that follow from this one and are no graver.
    std::vector<Finding> consequences;
    /// The edges around it, led by the levels before them; only with CheckOptions::record.
    std::vector<Edge> waveform;

    /// That of the Margin whose limit it first missed, if any.
    std::string key;
    /// Set if this is a doubt about the capture or the set-up, and no charge against the driver.
    Premise premise = Premise::none;
    /// It follows from a doubt, so it proves nothing.
    bool doubted = false;
    /// It leaves open what the display got or shows, so the capture cannot pass.
    bool bars_pass = false;
    /// For simulated firmware: the code that made the access and its callers, innermost first; and the same
    /// for the access before it, where the time between them is at fault.
    std::vector<CodeLine> code;
    std::vector<CodeLine> code_before;
    /// The time of the last occurrence; empty stands for `time`.
    std::optional<Ticks> last;
    /// Of a doubt: when it holds, in order.
    std::vector<Span> spans;
};

/// The worst case of one limit over the whole capture. Every limit that applies to the bus has one.
struct Margin {
    std::string key;  ///< A Quantity's, or "clear", "home", "instruction", "data", "power_on", "wake_up_1"...
    std::string title;  ///< "RS and R/W set-up"
    std::string rule;
    Limit limit;
    bool maximum = false;
    std::uint64_t count = 0;   ///< Times exercised. When 0, the rest means nothing.
    std::uint64_t polled = 0;  ///< Of `count`, the waits that the busy flag ended.
    Outcome outcome = Outcome::met;
    /// Empty if the busy flag ended every wait.
    std::optional<Interval> worst;
    Ticks from = 0;
    Ticks to = 0;
    /// Of a wait, what it follows: "Clear Display".
    std::string after;
};

}  // namespace lcdscope
