#pragma once

// The table that ends a batch, for a terminal and as a page.

#include <span>

#include "conformance/batch/batch.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope {

struct SummaryRow {
    std::string file;
    Verdict verdict = Verdict::error;
    std::string module;
    /// "1 violation, 1 warning: busy.write, busy.margin".
    std::string summary;
    /// For the index: the glass, and the path of the capture's page from there.
    std::string screen;
    std::string page;
};

SummaryRow summary_row(const Checked& checked);
Verdict gravest_verdict(std::span<const SummaryRow> rows);

std::string summary_text(std::span<const SummaryRow> rows, std::size_t skipped, const Style& style);
std::string summary_html(std::span<const SummaryRow> rows, std::size_t skipped);

}  // namespace lcdscope
