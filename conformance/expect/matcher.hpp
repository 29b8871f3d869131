#pragma once

#include "conformance/engine/result.hpp"
#include "conformance/expect/expectation.hpp"
#include "conformance/rules/ledger.hpp"

namespace lcdscope {

/// The cells in which `actual` differs from `expected`, or is unknown, with the steps that last wrote them.
/// Throws Error if `expected` does not fit the glass.
ScreenMismatch compare_screen(const ExpectedScreen& expected, const Screen& actual,
                              const std::vector<Writers>& writers);

/// `inferred`, enlarged to hold the expectation's screens; or their own size if they spell it out in full.
Geometry fit_geometry(Geometry inferred, const Expectation& expectation);

/// The expect.mismatch rule.
class Matcher {
public:
    /// `geometry` is the glass on which the sequence is looked for.
    Matcher(const Expectation& expectation, const Geometry& geometry, const Timebase& timebase);

    /// Called with the display as it is until `time`, when it next changes.
    void look(const Display& display, const std::vector<Writers>& writers, Ticks time);
    /// Adds the mismatches of `result`'s final state, and of the sequence.
    void conclude(Result& result, Ledger& ledger) const;

private:
    void check_screen(Result& result, Ledger& ledger) const;
    void check_sequence(Result& result, Ledger& ledger) const;
    void check_ranges(const Result& result, Ledger& ledger) const;
    void check_settings(const Result& result, Ledger& ledger) const;
    Finding* raise(bool unknown, Ticks time, int variant, Ledger& ledger) const;

    const Expectation& expectation_;
    Geometry geometry_;
    Timebase timebase_;
    std::size_t next_ = 0;
    /// The nearest that the display has come to the screen that is due.
    std::optional<ScreenMismatch> nearest_;
    Ticks nearest_time_ = 0;
    bool overdue_ = false;
};

/// "row 1, column 3 (0x02): 'a' (0x61) where 'A' was expected; written by ... at ...".
std::string describe(const CellDifference& cell, const Timebase& timebase);

}  // namespace lcdscope
