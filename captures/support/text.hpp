#pragma once

#include <string>
#include <string_view>

namespace lcdscope {

/// Valid UTF-8 without control or direction-changing characters, which become escapes such as \x1b:
/// for text from a capture or a user that goes to a terminal or a report.
std::string printable(std::string_view text);

/// Any bytes, as text inside an HTML or XML element or a quoted attribute.
std::string escape_markup(std::string_view text);
/// The start of `text`, printable and in single quotes, for a message.
std::string excerpt(std::string_view text);

/// `text` if it is UTF-8, else read as Windows-1252.
std::string as_utf8(std::string_view text);
/// Malformed bytes become U+FFFD.
std::u32string from_utf8(std::string_view text);
std::string to_utf8(char32_t code_point);

/// ASCII only.
std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);

}  // namespace lcdscope
