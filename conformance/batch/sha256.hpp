#pragma once

#include <string>
#include <string_view>

namespace lcdscope {

/// In lower-case hexadecimal, as sha256sum prints it.
std::string sha256(std::string_view bytes);
/// Of a file, or of a folder's .bin files joined in the order of their names. Throws Error.
std::string sha256_of_capture(const std::string& path);

}  // namespace lcdscope
