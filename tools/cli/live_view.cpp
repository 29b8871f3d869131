#include "tools/cli/live_view.hpp"

#include <fmt/format.h>

#include "tools/cli/command.hpp"

namespace lcdscope::cli {

void LiveView::on_finding(const Finding& finding) {
    constexpr std::size_t most = 12;
    if (finding.severity > Severity::warning || findings_.size() == most) return;
    const auto ink = finding.severity == Severity::violation ? Style::Ink::red : Style::Ink::yellow;
    findings_.push_back(fmt::format("{} {}: {}", style_.paint(ink, to_string(finding.severity)), finding.rule,
                                    finding.detail));
}

void LiveView::update(Run& run) {
    const auto now = std::chrono::steady_clock::now();
    if (!enabled_ || now < next_) return;
    next_ = now + std::chrono::milliseconds{80};
    const bool found = run.session().settle();
    Lines lines =
        found ? framed(*run.session().likely_screen(), style_) : Lines{"waiting for display traffic"};
    lines.insert(lines.end(), findings_.begin(), findings_.end());
    lines.push_back(style_.paint(
        Style::Ink::dim,
        fmt::format("{:.1f} s recorded; Ctrl-C ends it", run.source().header().timebase.seconds(run.now()))));
    erase();
    // With line wrap off, the number of lines to go back up is known.
    print("\x1b[?7l" + beside(lines, {}) + "\x1b[?7h");
    lines_drawn_ = lines.size();
    flush_stdout();
}

void LiveView::erase() {
    if (lines_drawn_ > 0) print(fmt::format("\r\x1b[{}A\x1b[J", lines_drawn_));
    lines_drawn_ = 0;
}

}  // namespace lcdscope::cli
