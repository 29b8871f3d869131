#pragma once

// Certificates for a trace that lcdscope has made itself, around a driver.

#include "conformance/certify/certify.hpp"

namespace lcdscope {

/// Against the plan's one module. Throws Error.
Certificate certify_simulated(std::unique_ptr<Source> source, const CertifiedCapture& capture,
                              const Plan& plan, const CertifyOptions& options);

/// What a simulation has supplied itself, in words that complete "it rests on". Empty for what it has not.
struct Supplied {
    std::string power_on;
    /// The shape of the I²C clock and data.
    std::string i2c_waveform;
    /// The time between the driver's own waits, and the most that this adds to one.
    std::string pace;
    Duration pace_in_a_wait{};
};

/// Marks each row whose figure comes from the simulation, and not from the driver alone.
void mark_assumptions(Certificate& certificate, const Supplied& supplied);

}  // namespace lcdscope
