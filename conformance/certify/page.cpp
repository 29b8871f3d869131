#include "conformance/report/html/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/certify/render.hpp"
#include "conformance/certify/wording.hpp"
#include "conformance/report/picture/picture.hpp"

namespace lcdscope {
namespace {

std::string cell_html(std::string_view text, std::string_view kind = "") {
    return fmt::format("<td class=\"{}\">{}</td>", kind, escape_markup(text));
}

std::string status_html(const Requirement& r) {
    return cell_html(status_words(r),
                     fmt::format("figure toned {}", r.status > Status::met ? "note" : to_string(r.status)));
}

std::string term_html(std::string_view term, const std::vector<std::string>& items) {
    if (items.empty()) return "";
    return fmt::format("<dt>{}</dt><dd>{}</dd>\n", term,
                       escape_markup(fmt::to_string(fmt::join(items, "; "))));
}

std::string requirement_html(const Requirement& r) {
    std::string notes;
    if (!advice_words(r).empty()) notes += "<p class=\"advice\">" + escape_markup(advice_words(r)) + "</p>";
    if (!r.assumption.empty())
        notes += "<p class=\"assumed\">rests on " + escape_markup(r.assumption) + "</p>";
    if (!r.evidence.screens.empty()) notes += "<pre>" + escape_markup(r.evidence.screens) + "</pre>";
    return fmt::format("<tr>{}<td>{}{}</td>{}{}{}{}{}</tr>\n", status_html(r), escape_markup(r.title), notes,
                       cell_html(limit_words(r), r.limit ? "figure" : "stated"),
                       cell_html(worst_words(r), "figure"), cell_html(margin_words(r), "figure"),
                       cell_html(evidence_words(r), "aside"), cell_html(r.source, "aside"));
}

std::string module_html(const ModuleCertificate& module, bool strict) {
    std::string html =
        fmt::format("<section class=\"card\">\n<h2>{}: <span class=\"toned {}\">{}</span></h2>\n<dl>\n",
                    escape_markup(module_words(module)), module.verdict ? to_string(*module.verdict) : "note",
                    verdict_words(module));
    html += term_html("Datasheet", {module.profile->datasheet}) +
            term_html("Requirements", {tally_words(module)}) + term_html("Not judged", module.remarks) +
            term_html("To pass", module.fixes(strict)) + term_html("Assumed", assumptions_of(module)) +
            term_html("Not exercised", titles_with(module, Status::not_exercised)) +
            term_html("Not observable", titles_with(module, Status::not_observable)) + "</dl>\n";
    if (module.requirements.empty()) return html + "</section>\n";
    html +=
        "<div class=\"scrolls\"><table>\n<thead><tr><th>Status</th><th>Requirement</th><th>Limit</th>"
        "<th>Worst</th><th>Margin</th><th>Evidence</th><th>Source</th></tr></thead>\n<tbody>\n";
    std::vector<Requirement> rows = module.requirements;
    std::ranges::stable_sort(rows, {}, &Requirement::status);
    for (const Requirement& r : rows) html += requirement_html(r);
    return html + "</tbody></table></div>\n</section>\n";
}

std::string matrix_html(const Certificate& certificate) {
    std::string names;
    std::string rows = "<tr><th>Verdict</th>";
    for (const ModuleCertificate& module : certificate.modules) {
        names += "<th>" + escape_markup(module.profile->id) + "</th>";
        rows += cell_html(verdict_words(module),
                          fmt::format("toned {}", module.verdict ? to_string(*module.verdict) : "note"));
    }
    for (const MatrixRow& row : matrix_of(certificate)) {
        rows += "</tr>\n<tr>" + cell_html(row.title);
        for (const Requirement* cell : row.cells) rows += cell ? status_html(*cell) : cell_html("–", "quiet");
    }
    return fmt::format(
        "<section class=\"card scrolls\"><h2>Where the modules "
        "differ</h2><table>\n<thead><tr><th></th>{}</tr></thead>\n"
        "<tbody>\n{}</tr></tbody></table></section>\n",
        names, rows);
}

std::string screen_html(const Screen& screen, const Profile& profile, const std::string& caption) {
    return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", render_svg(screen, profile),
                       escape_markup(caption));
}

std::string screens_html(const Certificate& certificate) {
    // Each picture takes some tens of kilobytes.
    constexpr std::size_t most_captures = 48;
    const std::vector<const Result*> results = shown_results(certificate);
    if (results.empty()) return "";
    std::string figures;
    std::vector<std::string> buses;
    for (const Result* result : std::span(results).first(std::min(most_captures, results.size())))
        figures +=
            screen_html(result->screen, *result->profile, "the final screen of " + printable(result->file));
    for (const Result* result : results) {
        if (std::ranges::count(buses, bus_words(*result)) == 0) buses.push_back(bus_words(*result));
    }
    const auto judged = std::ranges::find_if(
        certificate.modules, [](const ModuleCertificate& m) { return !m.requirements.empty(); });
    for (const Requirement& r : judged->requirements) {
        if (r.evidence.screen) figures += screen_html(*r.evidence.screen, *judged->profile, r.title);
    }
    return fmt::format(
        "<section class=\"card\"><h2>{}</h2><dl>\n{}</dl>\n<div class=\"screens\">\n{}</div></section>\n",
        escape_markup(certificate.driver.empty() ? "The driver" : printable(certificate.driver)),
        term_html("Bus", buses), figures);
}

std::string provenance_html(const Certificate& certificate) {
    std::string rows;
    const auto add = [&](const std::string& label, const std::string& digest) {
        rows += fmt::format("<tr>{}<td><code>{}</code></td></tr>\n", cell_html(label), digest);
    };
    for (const CertifiedCapture& capture : certificate.captures)
        add(printable(capture.file) + (capture.resolution.empty() ? "" : ", " + capture.resolution),
            capture.sha256);
    for (const auto& [digest, label] : profile_digests(certificate)) add(label, digest);
    return fmt::format(
        "<section class=\"card\"><h2>What was judged</h2><dl>\n{}{}</dl>\n<div class=\"scrolls\"><table>\n"
        "<thead><tr><th>File</th><th>SHA-256</th></tr></thead>\n<tbody>\n{}</tbody></table></div></"
        "section>\n",
        term_html("Tool", {fmt::format("lcdscope {} {}", certificate.version, condition_words(certificate))}),
        term_html("Errors", certificate.errors()), rows);
}

}  // namespace

std::string certificate_html(const Certificate& certificate) {
    const std::string title = "Conformance certificate" +
                              (certificate.driver.empty() ? "" : " for " + printable(certificate.driver));
    std::string body = verdict_header(certificate.verdict, title, outcome_words(certificate));
    if (certificate.modules.size() > 1) body += matrix_html(certificate);
    body += screens_html(certificate) + provenance_html(certificate);
    for (const ModuleCertificate& module : certificate.modules)
        body += module_html(module, certificate.strict);
    return render_page({.title = title + ": " + outcome_words(certificate),
                        .body = body,
                        .style = std::string(html_asset("certificate.css"))});
}

}  // namespace lcdscope
