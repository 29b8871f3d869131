#include "tools/cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "captures/support/text.hpp"

namespace lcdscope::cli {

bool is_terminal(int descriptor) {
    const char* const term = std::getenv("TERM");
    return isatty(descriptor) != 0 && (term == nullptr || std::string_view(term) != "dumb");
}

Progress::Progress()
    : enabled_(is_terminal(STDERR_FILENO)),
      next_(std::chrono::steady_clock::now() + std::chrono::milliseconds{300}) {}

Progress::~Progress() {
    if (shown_) std::fputs("\r\x1b[K", stderr);
}

bool Progress::due() const { return enabled_ && std::chrono::steady_clock::now() >= next_; }

void Progress::show(std::optional<double> share, const std::string& label) {
    constexpr int width = 24;
    const int done = static_cast<int>(std::clamp(share.value_or(0), 0.0, 1.0) * width);
    const std::string bar =
        share ? fmt::format("[{:#<{}}{:<{}}] {:3.0f}%", "", done, "", width - done, *share * 100) : "reading";
    // With line wrap off, a long name cannot push the bar onto a second line.
    std::fputs(fmt::format("\r\x1b[?7l{} {}\x1b[K\x1b[?7h", bar, printable(label)).c_str(), stderr);
    shown_ = true;
    next_ = std::chrono::steady_clock::now() + std::chrono::milliseconds{100};
}

}  // namespace lcdscope::cli
