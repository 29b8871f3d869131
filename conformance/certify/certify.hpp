#pragma once

// The facade of `lcdscope certify`. render.hpp turns its Certificate into text, JSON, JUnit or a page.

#include "conformance/batch/batch.hpp"
#include "conformance/certify/certificate.hpp"

namespace lcdscope {

struct CertifyOptions {
    /// `module` may also be "all": each built-in module, the bare controllers aside.
    CheckOptions check;
    /// The captures are of the conformance suite: find each scenario and compare its screen.
    bool suite = false;
    /// Its `update` is not used.
    BatchOptions batch;
    /// The driver's, for the certificate.
    std::string name;
};

/// Judges the captures of one driver, given as files, folders or "-". A bad file makes the verdict an error.
/// Throws Error for a mistake in the options.
Certificate certify(const std::vector<std::string>& paths, const CertifyOptions& options = {});
/// The same for one capture file held in memory.
Certificate certify_bytes(std::string_view bytes, const std::string& name,
                          const CertifyOptions& options = {});

}  // namespace lcdscope
