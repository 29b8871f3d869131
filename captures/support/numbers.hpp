#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace lcdscope {

/// The integer that is all of `text`.
template <class Integer>
std::optional<Integer> whole_number(std::string_view text, int base = 10) {
    Integer value{};
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    if (error != std::errc{} || stop != text.data() + text.size()) return std::nullopt;
    return value;
}

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace lcdscope
