#pragma once

#include "conformance/certify/certify.hpp"

namespace lcdscope {

/// A trace that lcdscope has made itself, around a driver.
struct Simulated {
    CertifiedCapture capture;
    Plan plan;
    /// What of the simulation's own making a row's figure rests on; empty if nothing.
    std::function<std::string(const Requirement&)> assumption;
};

/// Against the plan's one module. Throws Error.
Certificate certify_simulated(std::unique_ptr<Source> source, const Simulated& simulated,
                              const CertifyOptions& options);

}  // namespace lcdscope
