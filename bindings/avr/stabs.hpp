#pragma once

#include <optional>

#include "bindings/avr/image.hpp"
#include "conformance/rules/ledger/finding.hpp"

namespace lcdscope::avr {

/// The source of an address by the image's stabs, which are what -g gives with Debian's avr-gcc. They do not
/// tell of inlining, so the function may be one that the line was inlined into.
std::optional<CodeLine> stab_line(const Image& image, std::uint32_t address);

}  // namespace lcdscope::avr
