#include "captures/support/error.hpp"

#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::string printable_lines(std::string_view text) {
    std::string lines;
    for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
        lines += printable(text.substr(0, end)) + '\n';
        text.remove_prefix(end + 1);
    }
    return lines + printable(text);
}

}  // namespace

Error::Error(std::string_view message) : std::runtime_error(printable_lines(message)) {}

}  // namespace lcdscope
