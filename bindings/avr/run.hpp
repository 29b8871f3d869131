#pragma once

// The facade of `lcdscope run`: an AVR image in, and the result or the certificate of `check` and `certify`
// out.

#include "conformance/certify/certificate.hpp"
#include "conformance/engine/check.hpp"

namespace lcdscope::avr {

/// Spelled as on the command line. Whatever is empty is found, or has its default.
struct RunOptions {
    /// Its pins are port pins: "rs=PB4".
    CheckOptions check;
    std::string mcu;
    std::string clock;
    std::string time;
    std::string boot;
    /// A path for the trace: a sigrok session if it ends in .sr, else VCD.
    std::string save;
    /// The driver's, for the certificate.
    std::string name;
    OnProgress progress;
};

/// Both throw Error, also for an image that is not for AVR, crashes, or never talks to a display.
Result run(const std::string& path, const RunOptions& options = {});
/// For an image that plays the conformance suite.
Certificate run_suite(const std::string& path, const RunOptions& options = {});

}  // namespace lcdscope::avr
