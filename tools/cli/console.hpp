#pragma once

#include <CLI/CLI.hpp>
#include <mutex>

#include "captures/support/output_file.hpp"
#include "conformance/batch/batch.hpp"
#include "conformance/report/terminal.hpp"
#include "tools/cli/progress.hpp"

namespace lcdscope::cli {

/// What `check` and `certify` both take.
struct BatchArguments {
    std::vector<std::string> paths;
    CheckOptions options;
    unsigned jobs = 0;
    std::string format;
    std::string output;
    std::string html;
};

void add_batch_arguments(CLI::App& app, BatchArguments& args, const std::string& html_help);

/// The report, the messages and the progress bar, kept out of each other's way. Any thread may call it.
class Console {
public:
    /// Only text on standard output appears as it comes; any other report appears on commit().
    explicit Console(const BatchArguments& args);

    Style style() const;
    /// For BatchOptions::progress; empty unless there is a terminal to draw on.
    decltype(BatchOptions::progress) progress();
    void write(std::string_view text);
    void complain(const std::string& message);
    void commit();

private:
    void hold(std::string_view text);

    std::mutex mutex_;
    std::optional<OutputFile> file_;
    bool streams_;
    /// What is due on standard output: the start of a long report in a nameless file, then the rest.
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> spool_{nullptr, std::fclose};
    std::string held_;
    std::optional<Progress> bar_{std::in_place};
};

}  // namespace lcdscope::cli
