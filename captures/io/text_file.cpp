#include "captures/io/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/io/encoding.hpp"
#include "captures/io/input.hpp"
#include "captures/support/limits.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::string with_unix_line_ends(std::string_view text) {
    std::string out;
    out.reserve(text.size());
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '\r' && text.substr(i + 1).starts_with('\n')) continue;
        out += text[i] == '\r' ? '\n' : text[i];
    }
    return out;
}

/// Western text has its accents one or two at a time; Shift JIS, GBK and Cyrillic code pages run on.
bool is_other_code_page(std::string_view text) {
    constexpr int longest_western_run = 3;
    const auto high = [](char c, int /*unused*/) { return static_cast<unsigned char>(c) >= 0x80; };
    return as_utf8(text) != text &&
           std::search_n(text.begin(), text.end(), longest_western_run + 1, 0, high) != text.end();
}

std::string decoded_text(Input input) {
    input = without_wide_encoding(std::move(input));
    const std::string bytes = input.rest(max_metadata_bytes);
    if (input.cut()) input.fail(*input.cut());
    if (bytes.find('\0') != std::string::npos) input.fail("this is not a text file");
    // Line by line, so that a stray byte in one comment does not garble the rest.
    const std::string text = with_unix_line_ends(bytes);
    std::string decoded;
    for (std::size_t at = 0, number = 1; at < text.size(); ++number) {
        const std::string_view line =
            std::string_view(text).substr(at, std::min(text.find('\n', at), text.size() - 1) + 1 - at);
        if (is_other_code_page(line.substr(0, line.find('#'))))
            input.fail(fmt::format("line {}: this is neither UTF-8 nor Windows-1252; save the file as UTF-8",
                                   number));
        decoded += as_utf8(line);
        at += line.size();
    }
    return decoded;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
    return decoded_text(Input(File::in_memory(bytes, name)));
}

std::string read_text_file(const std::string& path) { return decoded_text(open_input(path)); }

}  // namespace lcdscope
