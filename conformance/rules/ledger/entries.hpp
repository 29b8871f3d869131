#pragma once

// The two kinds of value that the rules write, and that weigh() reads.

#include "conformance/replay/occurrences.hpp"
#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {

/// A run of occurrences of one kind of finding. There was one at `time` and one at `last`; of those between,
/// only the count is known. The words and figures are those of the first. In `message`, "{n}" stands for the
/// count, "{s}" for a plural's s, and "{times}" for ", 3 times".
struct Entry : Finding {
    /// Keeps a rule's kinds of finding apart, such as a timing rule's by the Quantity.
    int variant = 0;
    /// Those of its rule.
    Premises rests_on;

    Ticks latest() const { return last.value_or(time); }
};

/// Over `span`, the finding of that rule and variant says that `premises` may not hold.
struct Doubt {
    RuleId rule;
    Premises premises;
    Span span;
    int variant = 0;
};

inline constexpr Span whole_capture{-max_ticks, max_ticks};

/// The finding with its count written into its message.
Finding worded(Finding finding);

}  // namespace lcdscope
