#include "conformance/batch/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <set>

#include "captures/support/output_file.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/inputs.hpp"
#include "conformance/batch/junit.hpp"
#include "conformance/batch/sha256.hpp"
#include "conformance/batch/summary.hpp"
#include "conformance/report/html/html.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/text.hpp"

namespace lcdscope {
namespace {

/// All that the reports need of one result.
struct Rendered {
    SummaryRow row;
    std::string report;
    std::string page;
    std::string complaint;
    std::string first_rule;
};

/// The same for a capture on every run, and different for every path, even where letter case is ignored.
std::string page_name(const std::string& capture) {
    std::string name = std::filesystem::path(capture).filename().string().substr(0, 64);
    std::ranges::replace_if(
        name, [](unsigned char c) { return c >= 0x80 || std::isalnum(c) == 0; }, '-');
    return fmt::format("{}-{}.html", name, sha256(capture).substr(0, 12));
}

class BatchReporter {
public:
    BatchReporter(const BatchOutput& output, bool alone) : output_(output), alone_(alone) {
        if (output.html.empty()) return;
        html_.emplace(output.html);
        pages_ = std::filesystem::path(output.html).replace_extension().concat("_files");
    }

    /// On any thread.
    Rendered render(const Checked& checked) const {
        const Result& result = checked.result;
        const bool error = result.verdict == Verdict::error;
        const bool text = output_.format == "text";
        Rendered out{summary_row(checked)};
        out.complaint = error ? result.error : alone_ || !text ? checked.update : "";
        out.first_rule = error || result.findings.empty() ? "error" : result.findings[0].rule;
        if (output_.format == "json") {
            out.report = result_json(result);
        } else if (!text) {
            const auto warns = [](const Finding& f) { return f.severity <= Severity::warning; };
            if (result.verdict != Verdict::pass || std::ranges::any_of(result.findings, warns))
                out.report = text_report(result);
        } else if (!error && (alone_ || result.verdict != Verdict::pass)) {
            out.report = text_report(result, output_.style);
        }
        if (html_ && !error) add_page(result, out);
        return out;
    }

    void deliver(Rendered& out) {
        if (output_.format == "json") {
            output_.write((rows_.empty() ? json_head() + "\n" : ",\n") + out.report);
        } else if (output_.format == "junit") {
            cases_.push_back({"lcdscope.check", out.row.file, out.row.verdict, out.first_rule,
                              fmt::format("{}: {}", to_string(out.row.verdict), out.row.summary),
                              out.report});
        } else if (!out.report.empty()) {
            output_.write(alone_ ? out.report
                                 : fmt::format("{}\n{}\n",
                                               output_.style.paint(Style::Ink::bold, printable(out.row.file)),
                                               out.report));
        }
        if (!out.complaint.empty() && complaints_.insert(out.complaint).second)
            output_.complain(out.complaint);
        if (!out.page.empty()) write_page(out);
        rows_.push_back(std::move(out.row));
    }

    Verdict finish(std::size_t skipped) {
        if (output_.format == "json") output_.write((rows_.empty() ? json_head() : "") + "\n]}\n");
        if (output_.format == "junit") output_.write(junit_report("lcdscope check", cases_));
        if (output_.format == "text" && !alone_) output_.write(summary_text(rows_, skipped, output_.style));
        const Verdict verdict = gravest_verdict(rows_);
        if (html_ && !alone_) html_->write(summary_html(rows_, skipped));
        if (html_ && (!alone_ || verdict != Verdict::error)) html_->commit();
        return verdict;
    }

private:
    static std::string json_head() {
        const std::string empty = report_json({});
        return empty.substr(0, empty.rfind('[') + 1);
    }

    void add_page(const Result& result, Rendered& out) const {
        out.page = render_html(result);
        out.row.page = (pages_.filename() / page_name(result.file)).string();
        for (int row = 0; result.screen.pixels.empty() && row < result.screen.geometry.rows; ++row)
            out.row.screen += (row == 0 ? "" : "\n") + row_text(result.screen, row);
    }

    void write_page(const Rendered& out) {
        if (alone_) return html_->write(out.page);
        std::error_code error;
        std::filesystem::create_directory(pages_, error);
        if (error) throw Error(fmt::format("{}: {}", printable(pages_.string()), error.message()));
        write_file((pages_.parent_path() / out.row.page).string(), out.page);
    }

    const BatchOutput& output_;
    bool alone_;
    std::optional<OutputFile> html_;
    std::filesystem::path pages_;
    std::vector<SummaryRow> rows_;
    std::vector<TestCase> cases_;
    std::set<std::string> complaints_;
};

}  // namespace

Verdict report_batch(const std::vector<std::string>& paths, CheckOptions options, const BatchOptions& batch,
                     const BatchOutput& output) {
    options.record = !output.html.empty();
    BatchReporter reporter(output, paths.size() == 1 && !is_batch_folder(paths[0]));
    return reporter.finish(check_each(paths, options, batch, [&](const Checked& checked) {
        return [&, out = reporter.render(checked)]() mutable { reporter.deliver(out); };
    }));
}

Verdict report_one(const Result& result, const BatchOutput& output) {
    BatchReporter reporter(output, true);
    Rendered out = reporter.render({result});
    reporter.deliver(out);
    return reporter.finish(0);
}

}  // namespace lcdscope
