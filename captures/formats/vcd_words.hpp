#pragma once

#include "captures/io/input.hpp"

namespace lcdscope {

/// Splits a VCD file at white space; its lines mean nothing.
class VcdWords {
public:
    explicit VcdWords(Input input) : input_(std::move(input)), at_(input_.window().data()), limit_(at_) {}

    /// Empty at the end. Valid until the next call; Input::padding bytes may be read past it.
    std::string_view next() {
        for (;;) {
            const char* at = at_;
            for (; at < limit_ && is_blank(*at); ++at) line_ += *at == '\n' ? 1 : 0;
            at_ = at;
            if (at < limit_) {
                at_ = end_of_word(at);
                return {at, static_cast<std::size_t>(at_ - at)};
            }
            if (!refill()) return {};
        }
    }

    /// Up to `count` bytes after the last word, which are not consumed.
    std::string_view ahead(std::size_t count);
    /// Whether the file ends directly after the last word, which may then be half written.
    bool unterminated() const { return unterminated_; }
    std::uint64_t line() const { return line_; }
    const Input& input() const { return input_; }
    /// Throws Error("FILE: line N: cause").
    [[noreturn]] void fail(std::string_view cause) const;

private:
    static bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }

    /// Looks at eight bytes at once for one below '!'.
    static const char* end_of_word(const char* at) {
        constexpr std::uint64_t each_byte = 0x0101010101010101;
        for (;; at += 8) {
            const auto bytes = number_at<std::uint64_t>({at, 8}, 0);
            const std::uint64_t blanks = (bytes - each_byte * '!') & ~bytes & each_byte * 0x80;
            if (blanks != 0) return at + __builtin_ctzll(blanks) / 8;
        }
    }

    bool refill();

    Input input_;
    const char* at_;
    /// Only whole words lie before it.
    const char* limit_;
    std::uint64_t line_ = 1;
    bool unterminated_ = false;
};

}  // namespace lcdscope
