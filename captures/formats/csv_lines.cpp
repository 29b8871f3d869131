#include "captures/formats/csv_lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/formats/csv_cells.hpp"

namespace lcdscope {

std::string_view CsvFraming::without_margin(std::string_view line) const {
    for (std::size_t n = 0; n < margin; ++n) {
        const std::size_t at = line.find(separator);
        line.remove_prefix(at == std::string_view::npos ? line.size() : at + 1);
    }
    return line;
}

std::string_view CsvFraming::take_line(std::string_view& text) const {
    const std::string_view line = text.substr(0, text.find(line_end));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return without_margin(line);
}

char line_end_of(std::string_view start) {
    return !has_text(start, "\n") && has_text(start, "\r") ? '\r' : '\n';
}

bool is_csv_remark(std::string_view line) {
    const std::size_t first = line.find_first_not_of(" \t\r\",\x1A");
    if (first == std::string_view::npos) return true;
    line.remove_prefix(first);
    if (line[0] != ';' && line[0] != '#')
        return line.starts_with("FRAME-BEGIN") || line.starts_with("FRAME-END") || line.starts_with("META ");
    // A row that has lost its time, or has a spreadsheet's error in its place, must not pass for a comment.
    constexpr std::string_view damaged[] = {";0;",    ";1;",   "#DIV/0!", "#N/A",
                                            "#NAME?", "#NUM!", "#REF!",   "#VALUE!"};
    return std::ranges::none_of(damaged, [&](std::string_view start) { return line.starts_with(start); });
}

CsvLines::CsvLines(Input input, const CsvFraming& framing)
    : input_(std::move(input)), framing_(framing), line_(framing.preamble_lines) {
    input_.skip(framing.preamble_bytes);
}

std::optional<std::string_view> CsvLines::next_slowly() {
    std::size_t length = input_.window().find(framing_.line_end);
    while (length == std::string_view::npos && input_.window().size() <= max_line_bytes && input_.more())
        length = input_.window().find(framing_.line_end);
    const std::string_view line = input_.window().substr(0, length);
    if (input_.window().empty()) return std::nullopt;
    ++line_;
    if (line.size() > max_line_bytes)
        fail(fmt::format("it is longer than the limit of {} MiB", max_line_bytes >> 20));
    unterminated_ = length == std::string_view::npos;
    input_.consume(line.size() + (unterminated_ ? 0 : 1));
    return framing_.without_margin(line);
}

std::string CsvLines::cut_in_line() const {
    return fmt::format("the file ends in the middle of line {}", line_);
}

void CsvLines::fail(std::string_view cause) const { input_.fail(fmt::format("line {}: {}", line_, cause)); }

}  // namespace lcdscope
