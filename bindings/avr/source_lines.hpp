#pragma once

#include <span>

#include "bindings/avr/image.hpp"
#include "conformance/rules/ledger/finding.hpp"

namespace lcdscope::avr {

/// The source of each address, with the functions that it was inlined into, innermost first. An address that
/// the image's debug information does not cover gives nothing.
std::vector<CodeLine> source_lines(const Image& image, std::span<const std::uint32_t> addresses);

}  // namespace lcdscope::avr
