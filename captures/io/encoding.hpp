#pragma once

#include "captures/io/input.hpp"

namespace lcdscope {

/// `input` without a byte-order mark, and as UTF-8 if it is UTF-16 or UTF-32.
Input without_wide_encoding(Input input);

}  // namespace lcdscope
