#pragma once

// The expectation files that stand beside a capture.

#include <memory>

#include "conformance/expect/expectation.hpp"

namespace lcdscope {

/// Paths of files that exist; empty otherwise.
struct Companions {
    std::string plain;
    std::string toml;

    bool any() const { return !plain.empty() || !toml.empty(); }
    /// "boot.expect", or "boot.expect and boot.expect.toml".
    std::string names() const;
};

/// "dir/boot" for dir/boot.sr and dir/boot.vcd.gz.
std::string capture_stem(const std::string& capture);

/// boot.sr.expect and boot.sr.expect.toml if either exists, else boot.expect and boot.expect.toml.
Companions find_companions(const std::string& capture);

/// Null if there is none. With both, the plain one gives the final screen. Throws Error.
std::shared_ptr<const Expectation> load_companions(const Companions& companions);

}  // namespace lcdscope
