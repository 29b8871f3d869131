#pragma once

#include <vector>

#include "captures/io/input.hpp"

namespace lcdscope {

/// What `command` prints, with `file` as its standard input. Null if there is no such program, or this
/// platform runs none. If the program fails, the stream ends in an Error that says `failure`.
std::unique_ptr<ByteStream> output_of(std::vector<std::string> command, const File& file,
                                      std::string failure);

}  // namespace lcdscope
