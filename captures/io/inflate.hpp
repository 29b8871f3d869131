#pragma once

#include "captures/io/input.hpp"

namespace lcdscope {

enum class Wrapper { none, gzip };

/// Inflates as it is read, in constant memory. Damage throws Error; data that stops early sets cut().
std::unique_ptr<ByteStream> inflating(Input compressed, Wrapper wrapper);

}  // namespace lcdscope
