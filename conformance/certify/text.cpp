#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "captures/support/text.hpp"
#include "conformance/certify/render.hpp"
#include "conformance/certify/wording.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/report/text.hpp"

namespace lcdscope {
namespace {

std::string painted_status(const Requirement& r, const Style& style) {
    using enum Style::Ink;
    constexpr std::array inks{red, cyan, yellow, green, dim, dim};
    return style.paint(inks[static_cast<std::size_t>(r.status)], status_words(r));
}

/// The rows with their cells in columns.
Lines aligned(const std::vector<Lines>& rows) {
    Lines lines(rows.size());
    for (std::size_t column = 0; column < rows[0].size(); ++column) {
        Lines cells;
        for (const Lines& row : rows) cells.push_back(row[column]);
        const std::string joined = column == 0 ? beside(cells, {}) : beside(lines, cells);
        std::size_t from = 0;
        for (std::string& line : lines) {
            line = joined.substr(from, joined.find('\n', from) - from);
            from += line.size() + 1;
            line.erase(line.find_last_not_of(' ') + 1);
        }
    }
    return lines;
}

/// "label: a; b; c", folded at a width that suits the table.
std::string folded(std::string_view label, const std::vector<std::string>& items) {
    constexpr std::size_t width = 110;
    std::string text;
    std::string line = fmt::format("  {}:", label);
    for (const std::string& item : items) {
        if (line.size() + item.size() > width) text += std::exchange(line, "   ") + "\n";
        line += " " + item + (&item == &items.back() ? "" : ";");
    }
    return items.empty() ? "" : text + line + "\n";
}

std::size_t number_of(std::vector<std::string>& list, const std::string& item) {
    if (std::ranges::count(list, item) == 0) list.push_back(item);
    return std::ranges::find(list, item) - list.begin() + 1;
}

/// " *" for the module's first assumption, " **" for its second.
std::string assumption_mark(const ModuleCertificate& module, const std::string& assumption) {
    std::vector<std::string> assumptions = assumptions_of(module);
    return assumption.empty() ? "" : " " + std::string(number_of(assumptions, assumption), '*');
}

std::string remarks_on(const Requirement& r) {
    std::string text;
    if (!r.evidence.detail.empty()) text += "    " + evidence_words(r) + "\n";
    text += r.evidence.screens;
    if (const std::string advice = advice_words(r); !advice.empty())
        text += fmt::format(
            "    {}{}\n", r.status == Status::violated || r.status == Status::warning ? "fix: " : "", advice);
    return text;
}

std::string requirements_table(const Certificate& certificate, const ModuleCertificate& module,
                               const Style& style) {
    std::vector<Requirement> rows = module.requirements;
    std::ranges::stable_sort(rows, {}, &Requirement::status);
    std::vector<std::string> sources;
    std::vector<Lines> table{{"status", "requirement", "limit", "worst", "margin", "at", "source"}};
    for (const Requirement& r : rows) {
        std::string at = r.evidence.time ? format_time(*r.evidence.time) : "";
        if (r.evidence.time && certificate.captures.size() > 1) {
            const auto capture =
                std::ranges::find(certificate.captures, r.evidence.file, &CertifiedCapture::file);
            at = fmt::format("#{} {}", capture - certificate.captures.begin() + 1, at);
        }
        table.push_back({painted_status(r, style), printable(r.title),
                         r.limit || r.spare_volts ? limit_words(r) : "", worst_words(r), margin_words(r), at,
                         (r.source.empty() ? "" : fmt::format("[{}]", number_of(sources, r.source))) +
                             assumption_mark(module, r.assumption)});
    }
    const Lines lines = aligned(table);
    std::string text = style.paint(Style::Ink::bold, lines[0]) + "\n";
    for (std::size_t i = 0; i < rows.size(); ++i) {
        text += lines[i + 1] + "\n" + remarks_on(rows[i]);
        if (!rows[i].stated.empty() && !rows[i].spare_volts) text += "    " + limit_words(rows[i]) + "\n";
    }
    text += "\n";
    for (std::size_t i = 0; i < sources.size(); ++i)
        text += style.paint(Style::Ink::dim, fmt::format("[{}] {}", i + 1, printable(sources[i]))) + "\n";
    return text + "\n";
}

std::string matrix_table(const Certificate& certificate, const Style& style) {
    std::vector<Lines> table{{"not met by every module"}};
    for (const ModuleCertificate& module : certificate.modules)
        table[0].push_back(printable(module.profile->id));
    for (const MatrixRow& row : matrix_of(certificate)) {
        table.push_back({row.title});
        for (const Requirement* cell : row.cells)
            table.back().push_back(cell ? painted_status(*cell, style) : "-");
    }
    return table.size() == 1 ? "" : beside(aligned(table), {}) + "\n";
}

std::string module_verdict(const Certificate& certificate, const ModuleCertificate& module,
                           const Style& style) {
    std::string text =
        fmt::format("{} {}: {}\n", module.verdict ? verdict_text(*module.verdict, style) : "NOT APPLICABLE",
                    printable(module.profile->id), tally_words(module));
    for (const std::string& remark : module.remarks) text += "  " + remark + "\n";
    for (const std::string& fix : module.fixes(certificate.strict)) text += "  fix: " + printable(fix) + "\n";
    for (const std::string& assumption : assumptions_of(module)) {
        const bool in_table = certificate.modules.size() == 1;
        text += fmt::format(
            "  {} on {}\n",
            in_table ? "rows marked" + assumption_mark(module, assumption) + " rest" : "some rows rest",
            assumption);
    }
    for (const Status status : {Status::not_exercised, Status::not_observable})
        text += folded(to_string(status), titles_with(module, status));
    return text;
}

std::string final_screens(const Certificate& certificate, const Style& style) {
    constexpr std::size_t most = 3;
    const std::vector<const Result*> results = shown_results(certificate);
    std::string text;
    for (const Result* result : std::span(results).first(std::min(most, results.size()))) {
        const Lines facts{"the final screen of " + printable(result->file), bus_words(*result)};
        text += beside(framed(result->screen, style), facts) + beside(custom_glyph_lines(result->screen), {});
    }
    if (results.size() > most)
        text += fmt::format("and {} more, which --html shows\n", results.size() - most);
    return text;
}

std::string provenance(const Certificate& certificate, const Style& style) {
    std::string text = fmt::format("lcdscope {} {}\n", certificate.version, condition_words(certificate));
    if (condition_words(certificate).empty()) text.erase(text.size() - 2, 1);
    std::size_t number = 0;
    for (const CertifiedCapture& capture : certificate.captures) {
        ++number;
        if (capture.sha256.empty()) continue;
        text += fmt::format("SHA-256 {}  {}{}, {}\n", capture.sha256,
                            certificate.captures.size() > 1 ? fmt::format("#{} ", number) : "",
                            printable(capture.file), capture.resolution);
    }
    for (const auto& [digest, label] : profile_digests(certificate))
        text += fmt::format("SHA-256 {}  {}\n", digest, label);
    return style.paint(Style::Ink::dim, text) + "\n";
}

}  // namespace

std::string certificate_text(const Certificate& certificate, const Style& style) {
    const std::vector<ModuleCertificate>& modules = certificate.modules;
    const bool alone = modules.size() == 1;
    std::string text = alone ? style.paint(Style::Ink::bold, module_words(modules[0])) + "\n" : "";
    if (!certificate.driver.empty())
        text += style.paint(Style::Ink::bold, "Driver: " + printable(certificate.driver)) + "\n";
    text += final_screens(certificate, style) + provenance(certificate, style);
    if (!alone) text += matrix_table(certificate, style);
    if (alone && !modules[0].requirements.empty()) text += requirements_table(certificate, modules[0], style);
    for (const ModuleCertificate& module : modules) text += module_verdict(certificate, module, style);
    if (alone && modules[0].verdict == certificate.verdict) return text;
    for (const std::string& error : certificate.errors()) text += error + "\n";
    return text +
           fmt::format("{} {}\n", verdict_text(certificate.verdict, style), outcome_words(certificate));
}

}  // namespace lcdscope
