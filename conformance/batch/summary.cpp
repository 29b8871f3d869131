#include "conformance/batch/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "captures/support/text.hpp"
#include "conformance/report/html/page.hpp"
#include "conformance/report/text.hpp"

namespace lcdscope {
namespace {

std::string with_rules(const Result& result) {
    std::vector<std::string_view> rules;
    for (const Finding& finding : result.findings) {
        const bool telling =
            finding.severity <= Severity::warning ||
            (finding.severity == Severity::unresolved && result.verdict == Verdict::inconclusive);
        if (telling && std::ranges::count(rules, finding.rule) == 0) rules.push_back(finding.rule);
    }
    return fmt::format("{}{}{}", findings_summary(result), rules.empty() ? "" : ": ", fmt::join(rules, ", "));
}

/// The first line, without the file's name, which has its own column.
std::string short_error(const Result& result) {
    const std::string prefix = printable(result.file) + ": ";
    const std::string line = result.error.substr(0, result.error.find('\n'));
    return line.starts_with(prefix) ? line.substr(prefix.size()) : line;
}

std::string batch_totals(std::span<const SummaryRow> rows, std::size_t skipped) {
    const auto count = [&](Verdict v) { return std::ranges::count(rows, v, &SummaryRow::verdict); };
    std::string text = fmt::format("{}: {} passed", counted(rows.size(), "capture"), count(Verdict::pass));
    if (const auto n = count(Verdict::fail)) text += fmt::format(", {} failed", n);
    if (const auto n = count(Verdict::inconclusive)) text += fmt::format(", {} inconclusive", n);
    if (const auto n = count(Verdict::error)) text += ", " + counted(n, "error");
    return skipped == 0 ? text : text + fmt::format("; {} skipped", counted(skipped, "other file"));
}

std::string as_link(std::string_view path) {
    std::string link;
    for (const unsigned char c : path) {
        const bool plain = c < 0x80 && (std::isalnum(c) != 0 || c == '/' || c == '.' || c == '-' || c == '_');
        link += plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
    }
    return link;
}

}  // namespace

SummaryRow summary_row(const Checked& checked) {
    const Result& result = checked.result;
    if (result.verdict == Verdict::error) return {result.file, result.verdict, "", short_error(result)};
    return {result.file, result.verdict, printable(result.profile->id),
            with_rules(result) + (checked.update.empty() ? "" : "; " + checked.update)};
}

Verdict gravest_verdict(std::span<const SummaryRow> rows) {
    return rows.empty() ? Verdict::error : std::ranges::max_element(rows, {}, &SummaryRow::verdict)->verdict;
}

std::string summary_text(std::span<const SummaryRow> rows, std::size_t skipped, const Style& style) {
    constexpr std::size_t widest_name = 60;
    std::size_t names = 0;
    std::size_t verdicts = 0;
    for (const SummaryRow& row : rows) {
        names = std::max(names, std::min(from_utf8(printable(row.file)).size(), widest_name));
        verdicts = std::max(verdicts, to_string(row.verdict).size());
    }
    std::string text;
    for (const SummaryRow& row : rows) {
        text +=
            fmt::format("{}{:{}}  {:<{}}  {}\n", verdict_text(row.verdict, style), "",
                        verdicts - to_string(row.verdict).size(), printable(row.file), names, row.summary);
    }
    return text + style.paint(Style::Ink::bold, batch_totals(rows, skipped)) + "\n";
}

std::string summary_html(std::span<const SummaryRow> rows, std::size_t skipped) {
    std::vector<SummaryRow> sorted(rows.begin(), rows.end());
    std::ranges::stable_sort(sorted, std::greater{}, &SummaryRow::verdict);
    std::string body = verdict_header(gravest_verdict(rows), "Captures", batch_totals(rows, skipped)) +
                       "<main class=\"card scrolls\"><table>\n<thead><tr><th>Verdict</th><th>Capture</th>"
                       "<th>Module</th><th>Final screen</th><th>Findings</th></tr></thead>\n<tbody>\n";
    for (const SummaryRow& row : sorted) {
        const std::string name = escape_markup(printable(row.file));
        body += fmt::format(
            "<tr class=\"{0}\"><td "
            "class=\"toned\">{0}</td><td>{1}</td><td>{2}</td><td>{3}</td><td>{4}</td></tr>\n",
            to_string(row.verdict),
            row.page.empty() ? name : fmt::format("<a href=\"{}\">{}</a>", as_link(row.page), name),
            escape_markup(row.module),
            row.screen.empty() ? "" : "<pre>" + escape_markup(row.screen) + "</pre>",
            escape_markup(row.summary));
    }
    return render_page({.title = "lcdscope: " + batch_totals(rows, skipped),
                        .body = body + "</tbody></table></main>\n",
                        .style =
                            "pre { display: inline-block; margin: 0; padding: 2px 6px; border-radius: 4px; "
                            "background: var(--inset); font: 12px/1.3 var(--mono); }\n"});
}

}  // namespace lcdscope
