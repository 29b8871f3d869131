#pragma once

#include "conformance/batch/batch.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope {

struct BatchOutput {
    /// "text", "json" or "junit".
    std::string format = "text";
    Style style;
    /// The page of one capture or, for a batch, an index to pages in the folder NAME_files beside it.
    std::string html;
    /// Takes the report piece by piece, from one thread at a time.
    std::function<void(std::string_view)> write;
    /// Takes each distinct error message, and what --update did where the report has no place for it.
    std::function<void(const std::string&)> complain;
};

/// Checks and reports, keeping one line for each capture in memory. One capture by itself gets its full
/// report; a batch gets that of each capture that did not pass, then a table. Returns the gravest verdict.
Verdict report_batch(const std::vector<std::string>& paths, CheckOptions options, const BatchOptions& batch,
                     const BatchOutput& output);

/// The same for a result that is at hand. For a page it must have been checked with CheckOptions::record.
Verdict report_one(const Result& result, const BatchOutput& output);

}  // namespace lcdscope
