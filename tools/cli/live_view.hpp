#pragma once

#include <chrono>

#include "conformance/engine/check.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope::cli {

/// Redraws the screen and the findings in place while a capture runs.
class LiveView final : public Observer {
public:
    LiveView(bool enabled, const Style& style) : enabled_(enabled), style_(style) {}

    void on_finding(const Finding& finding) override;
    void update(Run& run);
    void erase();

private:
    bool enabled_;
    Style style_;
    Lines findings_;
    std::size_t lines_drawn_ = 0;
    std::chrono::steady_clock::time_point next_;
};

}  // namespace lcdscope::cli
