#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "conformance/controllers/screen.hpp"
#include "conformance/controllers/step.hpp"
#include "conformance/expect/expectation.hpp"
#include "conformance/rules/ledger/finding.hpp"
#include "conformance/rules/ledger/volts_margin.hpp"

namespace lcdscope {

enum class Verdict : std::uint8_t { pass, inconclusive, fail, error };
std::string_view to_string(Verdict verdict);
/// 0, 3, 1 or 2. The exit code of a batch is that of its greatest Verdict.
int exit_code(Verdict verdict);

/// One way to read the capture, in words.
struct Reading {
    Setup setup;
    /// Pin to channel name, in Pin order.
    std::vector<std::pair<std::string, std::string>> pins;
    /// "RS=D0 E=D1 DB4-7=D2-D5".
    std::string summary;
    /// "--bus 6800-4 --pins rs=D0,...", quoted for a shell.
    std::string flags;
};

/// A reading that fits about as well as the one chosen.
struct Alternative {
    Reading reading;
    Screen screen;
};

/// Where the time between the first and the last operation went.
struct BusTime {
    Duration span{};
    /// Gaps between operations of one burst, and the part of them that the slowest controller needs.
    Duration waiting{};
    Duration required{};
    std::uint64_t status_reads = 0;
    /// How often the screen is redrawn, in hertz, if it is.
    std::optional<double> refresh_rate;
};

struct Result {
    std::string file;
    Verdict verdict = Verdict::error;
    /// With Verdict::error, the whole message; nothing below is then filled in.
    std::string error;

    std::shared_ptr<const Profile> profile;
    std::string timing;  ///< The table's name.
    /// `channels` are those streamed, so that bit n of an Edge or a PinMap is channels[n].
    Header header;
    Ticks start = 0;
    Ticks end = 0;
    Reading reading;
    bool pins_found = false;  ///< By detection, not from --pins.
    std::vector<Alternative> alternatives;
    /// What was inferred or taken at its usual value: "size 16x2, from the addresses written".
    std::vector<std::string> assumed;

    std::uint64_t transactions = 0;
    std::uint64_t operations = 0;
    Display display;
    std::vector<Writers> writers;  ///< One for each chip.
    Screen screen;
    /// Each only where it differs from `screen`.
    std::optional<Screen> screen_if_dropped;
    std::optional<Screen> screen_if_mended;

    /// Causes first, then by severity and time.
    std::vector<Finding> findings;
    std::vector<Margin> margins;
    std::vector<ScreenMismatch> mismatches;
    BusTime bus_time;
    /// With CheckOptions::record: every step or, of a long capture, the first and the last ones.
    std::vector<Stretch> history;

    /// The rules of doubts that CheckOptions::ignore hides, and that bar a pass all the same.
    std::vector<std::string> hidden_doubts;
    /// If the display saw the spikes that were set aside; only where it differs from `screen`.
    std::optional<Screen> screen_if_spikes_seen;
    /// Where the module was assumed and fails: the built-in ones that would pass.
    std::vector<std::string> would_pass;
    /// Where the size was inferred and the addresses fit another just as well.
    std::optional<Screen> screen_on_other_glass;
    std::vector<VoltsMargin> volts;
};

}  // namespace lcdscope
