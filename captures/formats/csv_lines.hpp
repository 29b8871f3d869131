#pragma once

#include "captures/io/input.hpp"
#include "captures/support/limits.hpp"

namespace lcdscope {

/// Where the rows of a table are in its text.
struct CsvFraming {
    char line_end = '\n';
    char separator = ',';
    /// The bytes and lines before the first row of data.
    std::size_t preamble_bytes = 0;
    std::size_t preamble_lines = 0;
    /// Cells at the start of every line, in which some oscilloscopes list their settings.
    std::size_t margin = 0;

    /// Takes a line off the front of `text`, and gives it without its margin.
    std::string_view take_line(std::string_view& text) const;
    std::string_view without_margin(std::string_view line) const;
};

/// The character that ends the lines of a text which starts so.
char line_end_of(std::string_view start);
/// A row that holds no data: blank, a comment, or a line that sigrok-cli prints among its output.
bool is_csv_remark(std::string_view line);

/// The lines after the preamble, one at a time.
class CsvLines {
public:
    CsvLines(Input input, const CsvFraming& framing);

    /// Valid until the next call; none at the end.
    std::optional<std::string_view> next() {
        const std::string_view window = input_.window();
        const std::size_t length = window.find(framing_.line_end);
        if (length > max_line_bytes || framing_.margin > 0) return next_slowly();
        ++line_;
        input_.consume(length + 1);
        return window.substr(0, length);
    }

    /// Whether the file ends within the last line given, which may then be half written.
    bool unterminated() const { return unterminated_; }
    /// What to say of such a line when it is dropped.
    std::string cut_in_line() const;
    const Input& input() const { return input_; }
    /// Throws Error("FILE: line N: cause").
    [[noreturn]] void fail(std::string_view cause) const;

private:
    std::optional<std::string_view> next_slowly();

    Input input_;
    CsvFraming framing_;
    std::uint64_t line_;
    bool unterminated_ = false;
};

}  // namespace lcdscope
