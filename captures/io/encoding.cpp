#include "captures/io/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>

namespace lcdscope {
namespace {

class TranscodedStream : public ByteStream {
public:
    TranscodedStream(Input input, const char* encoding)
        : input_(std::move(input)), encoding_(encoding), converter_(::iconv_open("UTF-8", encoding)) {
        if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
            input_.fail(fmt::format("this system cannot read {} text; save it as UTF-8", encoding));
        }
    }
    TranscodedStream(const TranscodedStream&) = delete;
    TranscodedStream& operator=(const TranscodedStream&) = delete;
    ~TranscodedStream() override { ::iconv_close(converter_); }

    std::size_t read(std::span<char> into) override {
        if (ready_.empty()) convert();
        const std::size_t count = ready_.copy(into.data(), into.size());
        ready_.remove_prefix(count);
        return count;
    }
    std::optional<double> progress() const override { return input_.progress(); }
    std::optional<std::string> cut() const override {
        if (input_.cut() || input_.window().empty()) return input_.cut();
        return fmt::format("the file ends inside a {} character", encoding_);
    }

private:
    void convert() {
        constexpr std::size_t longest_character = 4;
        input_.peek(longest_character);
        const std::string_view window = input_.window();
        char* from = const_cast<char*>(window.data());
        char* to = converted_;
        std::size_t from_left = window.size();
        std::size_t to_left = sizeof converted_;
        const bool stopped = ::iconv(converter_, &from, &from_left, &to, &to_left) == SIZE_MAX;
        const bool malformed = stopped && errno == EILSEQ;
        input_.consume(window.size() - from_left);
        if (malformed) input_.fail(fmt::format("byte {}: this is not valid {}", input_.offset(), encoding_));
        ready_ = {converted_, sizeof converted_ - to_left};
    }

    Input input_;
    const char* encoding_;
    iconv_t converter_;
    char converted_[1 << 15]{};
    std::string_view ready_;
};

/// Without a mark, UTF-16 shows as printable characters of which most have a zero byte beside them.
bool is_unmarked_utf16(std::string_view start, std::size_t zero_byte) {
    std::string characters;
    for (std::size_t i = 0; i + 1 < start.size(); i += 2) {
        const char c = start[i + 1 - zero_byte];
        if (start[i + zero_byte] != 0) continue;
        if (c != '\t' && c != '\n' && c != '\r' && static_cast<unsigned char>(c) < ' ') return false;
        characters += c;
    }
    return !characters.empty() && characters.size() * 3 > start.size();
}

}  // namespace

Input without_wide_encoding(Input input) {
    using namespace std::string_view_literals;
    constexpr std::pair<std::string_view, const char*> marks[] = {
        {"\xEF\xBB\xBF"sv, nullptr}, {"\xFF\xFE\0\0"sv, "UTF-32LE"}, {"\0\0\xFE\xFF"sv, "UTF-32BE"},
        {"\xFF\xFE"sv, "UTF-16LE"},  {"\xFE\xFF"sv, "UTF-16BE"},
    };
    const std::string_view start = input.peek(64);
    const char* encoding = nullptr;
    const auto* mark = std::ranges::find_if(marks, [&](const auto& m) { return start.starts_with(m.first); });
    if (mark != std::end(marks)) {
        input.consume(mark->first.size());
        encoding = mark->second;
    } else if (is_unmarked_utf16(start, 1)) {
        encoding = "UTF-16LE";
    } else if (is_unmarked_utf16(start, 0)) {
        encoding = "UTF-16BE";
    }
    if (encoding == nullptr) return input;
    std::string name = input.name();
    return {std::make_unique<TranscodedStream>(std::move(input), encoding), std::move(name)};
}

}  // namespace lcdscope
