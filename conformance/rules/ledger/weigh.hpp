#pragma once

#include <span>

#include "conformance/rules/ledger/entries.hpp"

namespace lcdscope {

/// Turns the ledger's entries into findings. An occurrence stands unless one of `doubts` questions a premise
/// of its rule at its time; then it follows from that doubt's finding. What follows from a doubt about the
/// capture proves nothing: it is `doubted`, and a violation becomes unresolved. This alone decides which
/// findings bar a pass. Spans are cut to `capture`.
std::vector<Finding> weigh(std::span<const Entry> entries, std::span<const Doubt> doubts, Span capture);

/// The last step of weigh(), for findings that have been added or linked since.
std::vector<Finding> discounted(std::vector<Finding> findings);

/// The finding at the head of the chain of causes; `finding` itself if it follows from nothing.
const Finding& root_cause(const std::vector<Finding>& findings, const Finding& finding);

}  // namespace lcdscope
