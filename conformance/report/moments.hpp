#pragma once

// The times of findings, in words.

#include "conformance/rules/ledger/finding.hpp"

namespace lcdscope {

/// Writes the moments of one report, all with as many digits as it takes to tell its findings apart.
class Moments {
public:
    /// `capture` is where it begins and ends, if that is known.
    Moments(std::span<const Finding> findings, const Timebase& timebase, std::optional<Span> capture = {});

    std::string of(Ticks time) const;
    /// "at 3.250 ms", or "first at 3.250 ms, last at 4.100 ms".
    std::string when(const Finding& finding) const;
    /// Of a doubt: "from 3.250 ms to the end". Empty for any other finding.
    std::string holds(const Finding& finding) const;

private:
    std::string of(const Span& span) const;

    const Timebase& timebase_;
    std::optional<Span> capture_;
    /// The least distance between two of them.
    Ticks finest_ = max_ticks;
};

/// A limit that the sample rate leaves open, as opposed to an open question about the screen.
inline bool is_open_limit(const Finding& finding) {
    return finding.severity == Severity::unresolved && finding.limit && finding.settle_rate;
}

}  // namespace lcdscope
