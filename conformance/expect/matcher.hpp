#pragma once

#include "conformance/expect/expectation.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {

/// The cells in which `actual` differs from `expected`, or is unknown, with the steps that last wrote them.
/// Throws Error if `expected` does not fit the glass.
ScreenMismatch compare_screen(const ExpectedScreen& expected, const Screen& actual,
                              const std::vector<Writers>& writers);

/// `inferred`, enlarged to hold the expectation's screens; or their own size if they spell it out in full.
Geometry fit_geometry(Geometry inferred, const Expectation& expectation);

/// The expect.mismatch rule.
class Matcher final : public Rule {
public:
    /// `geometry` is the glass on which the sequence is looked for. conclude() adds to `mismatches`.
    Matcher(const Context& context, const Expectation& expectation, const Geometry& geometry,
            std::vector<ScreenMismatch>& mismatches);

    /// Called with the display as it is until `time`, when it next changes.
    void look(const Display& display, const std::vector<Writers>& writers, Ticks time);
    void conclude(const Ending& ending, Ledger& ledger) const override;

private:
    void check_screen(const Ending& ending, Ledger& ledger) const;
    void check_sequence(Ledger& ledger) const;
    void check_ranges(const Ending& ending, Ledger& ledger) const;
    void check_settings(const Ending& ending, Ledger& ledger) const;
    Finding* raise(bool unknown, Ticks time, int variant, Ledger& ledger) const;

    const Expectation& expectation_;
    Geometry geometry_;
    const Timebase& timebase_;
    std::vector<ScreenMismatch>& mismatches_;
    std::size_t next_ = 0;
    /// The nearest that the display has come to the screen that is due.
    std::optional<ScreenMismatch> nearest_;
    Ticks nearest_time_ = 0;
    bool overdue_ = false;
};

/// "row 1, column 3 (0x02): 'a' (0x61) where 'A' was expected; written by ... at ...".
std::string describe(const CellDifference& cell, const Timebase& timebase);

}  // namespace lcdscope
