#pragma once

// The facade that the command line and every binding use: options in, result out.

#include <functional>

#include "conformance/engine/session.hpp"

namespace lcdscope {

/// Called often with the share of a capture that has been read, where its size is known.
using OnProgress = std::function<void(std::optional<double>)>;

/// A check that the caller advances, for lazy iteration, progress and live captures. Throws Error.
class Run {
public:
    Run(const std::string& path, const Plan& plan, Observer* observer = nullptr);
    Run(std::unique_ptr<Source> source, const std::string& name, const Plan& plan,
        Observer* observer = nullptr);

    /// Takes the next batch of edges; false at the end of the capture.
    bool advance();
    /// Runs to the end.
    Result finish();

    Source& source() { return *source_; }
    Session& session() { return session_; }
    /// The time of the latest edge.
    Ticks now() const { return now_; }

private:
    std::unique_ptr<Source> source_;
    Session session_;
    Ticks now_ = 0;
    bool ended_ = false;
};

/// Checks a file, a Logic 2 export folder or "-". Throws Error; CheckOptions convert to a Plan.
Result check(const std::string& path, const Plan& plan = {}, Observer* observer = nullptr);
Result check(std::unique_ptr<Source> source, const std::string& name, const Plan& plan = {},
             Observer* observer = nullptr);

/// Of a simulator's thousands of signals, makes `source` stream those most likely to be the display's.
Header streamed_header(Source& source, const std::string& name, const Plan& plan);

/// The result that stands for a file that could not be checked.
Result error_result(const std::string& file, const std::string& message);

}  // namespace lcdscope
