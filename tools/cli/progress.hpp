#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace lcdscope::cli {

/// Whether the descriptor is a terminal that understands control codes.
bool is_terminal(int descriptor);

/// A bar on standard error, if that is a terminal and the work takes long enough to notice.
class Progress {
public:
    Progress();
    Progress(const Progress&) = delete;
    ~Progress();

    /// Whether it is time to draw again.
    bool due() const;
    /// `share` is 0 to 1, or empty where the size is not known.
    void show(std::optional<double> share, const std::string& label);

private:
    bool enabled_;
    bool shown_ = false;
    std::chrono::steady_clock::time_point next_;
};

}  // namespace lcdscope::cli
