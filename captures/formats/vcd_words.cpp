#include "captures/formats/vcd_words.hpp"

#include <fmt/format.h>

#include "captures/support/limits.hpp"

namespace lcdscope {

bool VcdWords::refill() {
    input_.consume(limit_ - input_.window().data());
    std::size_t whole = 0;
    do {
        const std::string_view window = input_.window();
        whole = window.size();
        while (whole > 0 && !is_blank(window[whole - 1])) --whole;
        if (static_cast<std::size_t>(end_of_word(window.data()) - window.data()) > max_line_bytes) {
            fail(fmt::format("a word is longer than the limit of {} MiB", max_line_bytes >> 20));
        }
    } while (whole == 0 && input_.more());
    if (whole == 0 && !input_.window().empty()) {
        unterminated_ = true;
        whole = input_.window().size();
    }
    at_ = input_.window().data();
    limit_ = at_ + whole;
    if (input_.window().substr(0, whole).find('\0') != std::string_view::npos) {
        const std::string_view before = input_.window().substr(0, input_.window().find('\0'));
        for (const char c : before) line_ += c == '\n' ? 1 : 0;
        fail("the file is damaged: it holds zero bytes");
    }
    return whole > 0;
}

std::string_view VcdWords::ahead(std::size_t count) {
    input_.consume(at_ - input_.window().data());
    const std::string_view bytes = input_.peek(count);
    at_ = limit_ = bytes.data();
    return bytes;
}

void VcdWords::fail(std::string_view cause) const { input_.fail(fmt::format("line {}: {}", line_, cause)); }

}  // namespace lcdscope
