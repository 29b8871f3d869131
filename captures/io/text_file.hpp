#pragma once

#include <string>
#include <string_view>

namespace lcdscope {

/// A small text file as people save it (a BOM, UTF-16, Windows-1252, CRLF), as UTF-8 with \n line ends.
/// `name` is for messages. Both throw Error.
std::string decode_text(std::string_view bytes, const std::string& name);
std::string read_text_file(const std::string& path);

}  // namespace lcdscope
