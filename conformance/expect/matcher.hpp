#pragma once

#include "conformance/expect/expectation.hpp"
#include "conformance/rules/ledger.hpp"

namespace lcdscope {

/// The cells in which `actual` differs from `expected`, or is unknown, with the steps that last wrote them.
/// Throws Error if `expected` does not fit the glass.
ScreenMismatch compare_screen(const ExpectedScreen& expected, const Screen& actual,
                              const std::vector<Writers>& writers);

/// `inferred`, enlarged to hold the expectation's screens; or their own size if they spell it out in full.
Geometry fit_geometry(Geometry inferred, const Expectation& expectation);

/// What a capture leaves, and where its differences from an expectation go.
struct FinalState {
    const Display& display;
    const std::vector<Writers>& writers;
    const Screen& screen;
    Ticks end;
    std::vector<ScreenMismatch>& mismatches;
};

/// The expect.mismatch rule.
class Matcher {
public:
    /// `geometry` is the glass on which the sequence is looked for.
    Matcher(const Expectation& expectation, const Geometry& geometry, const Timebase& timebase);

    /// Called with the display as it is until `time`, when it next changes.
    void look(const Display& display, const std::vector<Writers>& writers, Ticks time);
    /// Adds the mismatches of `result`'s final state, and of the sequence.
    void conclude(const FinalState& result, Ledger& ledger) const;

private:
    void check_screen(const FinalState& result, Ledger& ledger) const;
    void check_sequence(const FinalState& result, Ledger& ledger) const;
    void check_ranges(const FinalState& result, Ledger& ledger) const;
    void check_settings(const FinalState& result, Ledger& ledger) const;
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
