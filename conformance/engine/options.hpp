#pragma once

#include <bitset>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "captures/stream/source.hpp"
#include "conformance/detect/fit.hpp"
#include "conformance/expect/expectation.hpp"
#include "conformance/modules/profile.hpp"
#include "conformance/rules/ledger/finding.hpp"

namespace lcdscope {

/// What to check a capture against, spelled as on the command line. Whatever is empty is found or inferred.
struct CheckOptions {
    std::string module;
    std::string size;
    std::string timing;
    std::string bus;
    /// "rs=D0,e=D1". `rw=none` keeps a pin from being found by its name.
    std::string pins;
    std::string wiring;
    std::string address;
    std::string samplerate;
    std::string input_format;
    std::string power_on;
    /// The path of an expectation file.
    std::string expect;
    /// An expectation in memory, in place of `expect`.
    std::shared_ptr<const Expectation> expectation;
    std::vector<std::string> ignore;
    bool strict = false;
    /// Keep Result::history and each finding's waveform, for pictures and the HTML page.
    bool record = false;
    /// For reading the file; 0 for every core.
    unsigned threads = 0;
    /// The longest pulse that is a spike, or "off".
    std::string glitch;
    /// The pins that were probed upside down: "rs,e", "all" or "none".
    std::string invert;
    /// The supply of the display: "3.3".
    std::string vdd;
};

/// CheckOptions, parsed. One plan serves any number of captures, on any thread.
struct Plan {
    /// Throws Error for a mistake in the options, a profile or an expectation.
    Plan(const CheckOptions& options =
             {});  // NOLINT(google-explicit-constructor): options stand in for a plan.

    std::shared_ptr<const Profile> profile;  ///< Null if it is to be inferred.
    std::optional<Geometry> size;
    std::string timing;
    /// With no pins yet: those are in `pins`, by channel name.
    Hints hints;
    std::vector<std::pair<Pin, std::string>> pins;
    ReadOptions read;
    std::optional<Duration> power_on;
    std::shared_ptr<const Expectation> expectation;
    std::vector<std::string> ignore;
    bool strict = false;
    bool record = false;
    /// Bus, pins and module are all there are, so nothing is looked for and no edge is held back.
    bool complete = false;
    /// By Quantity: intervals between edges that the caller has made up, which are not judged.
    std::bitset<quantity_count> unmeasured;
    /// Look for the display after every few edges, for a viewer that draws as it goes.
    bool eager = false;
    /// For a simulator, which knows more than its trace shows: it may add to the findings before the verdict.
    std::function<void(std::vector<Finding>&)> amend;
    /// In volts.
    std::optional<double> vdd;
};

}  // namespace lcdscope
