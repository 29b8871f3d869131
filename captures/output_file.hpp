#pragma once

#include <string>
#include <string_view>

namespace lcdscope {

/// Writes `path` whole or not at all: a full disk or Ctrl-C leaves what was there before. Throws Error.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace lcdscope
