#include "conformance/batch/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <map>

#include "captures/support/cores.hpp"
#include "captures/support/input_guard.hpp"
#include "captures/support/output_file.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/companions.hpp"
#include "conformance/batch/inputs.hpp"
#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {
namespace {

/// Why the screen is not fit to be an expectation; empty if it is.
std::string unfit_screen(const Result& result) {
    if (const Finding* doubt = capture_doubt(result)) return doubt->message;
    if (!result.alternatives.empty()) return "the capture can be read in more than one way";
    for (const Finding& finding : result.findings) {
        const bool garbles = is(finding, "wiring protocol");
        if (garbles && (finding.severity == Severity::violation || result.screen_if_mended))
            return finding.message;
    }
    const bool known = !result.screen.pixels.empty() ||
                       std::ranges::any_of(result.screen.cells, [](const Cell& cell) { return !!cell.code; });
    return known ? "" : "the capture sets no cell";
}

class BatchRun {
public:
    BatchRun(const std::vector<std::string>& paths, const CheckOptions& options, const BatchOptions& batch)
        : inputs_(find_inputs(paths, options)),
          batch_(batch),
          own_expectation_(options.expectation || !options.expect.empty()),
          // Cores that no other file needs help to inflate this one.
          threads_(std::max<std::size_t>(1, thread_count(batch.jobs) / inputs_.size())) {
        if (!batch.update) return;
        if (own_expectation_)
            throw Error("--update writes the files beside the captures; leave out --expect");
        for (const BatchInput& input : inputs_) {
            if (input.path == "-")
                throw Error("--update needs files; for standard input use lcdscope screen -");
            if (input.named || has_capture_extension(input.path) || input.path.ends_with(".csv"))
                ++stems_[capture_stem(input.path)];
        }
    }

    std::size_t size() const { return inputs_.size(); }

    /// Empty for a file that is skipped.
    std::optional<Checked> take(std::size_t index) {
        const BatchInput& input = inputs_[index];
        std::optional<Checked> checked;
        try {
            if (auto source = open_batch_input(input, threads_)) checked = judge(input, std::move(source));
        } catch (const Error& error) {
            checked = {error_result(input.path, error.what())};
        } catch (const std::exception& error) {
            checked = {error_result(input.path, printable(input.path) + ": " + error.what())};
        }
        ++done_;
        return checked;
    }

private:
    Checked judge(const BatchInput& input, std::unique_ptr<Source> source) const {
        const bool beside = !own_expectation_ && input.path != "-";
        const Companions companions = beside ? find_companions(input.path) : Companions{};
        return batch_.update ? update(input, companions) : Checked{run(input, companions, std::move(source))};
    }

    Result run(const BatchInput& input, const Companions& companions,
               std::unique_ptr<Source> source = nullptr) const {
        Plan plan = input.folder->plan;
        if (companions.any()) plan.expectation = load_companions(companions);
        Run run(source ? std::move(source) : open_batch_input(input, threads_), input.path, plan);
        while (run.advance()) {
            if (!batch_.progress) continue;
            const double files = static_cast<double>(done_) / static_cast<double>(size());
            batch_.progress(size() == 1 ? run.source().progress() : files, input.path);
        }
        Result result = run.finish();
        for (const std::string& file : input.folder->settings)
            result.assumed.push_back("the options in " + printable(file));
        if (companions.any()) result.assumed.push_back("the expectation in " + companions.names());
        return result;
    }

    /// A plain expectation that still matches keeps its wildcards, and a TOML one is never rewritten.
    Checked update(const BatchInput& input, Companions companions) const {
        std::optional<Result> result;
        try {
            result = run(input, companions);
        } catch (const Error&) {
            if (companions.plain.empty()) throw;
        }
        if (result && companions.any() && result->mismatches.empty()) return {*result};
        if (!companions.toml.empty())
            return {result ? *result : run(input, companions),
                    fmt::format("kept {}: edit it by hand", companions.names())};
        if (!result) result = run(input, {});
        if (const std::string why = unfit_screen(*result); !why.empty()) {
            if (companions.any()) result = run(input, companions);
            result->verdict = std::max(result->verdict, Verdict::inconclusive);
            return {*result, "no expectation written: " + why};
        }
        const auto stem = stems_.find(capture_stem(input.path));
        const bool by_stem =
            stem != stems_.end() && stem->second == 1 && companions.plain != input.path + ".expect";
        companions.plain = (by_stem ? stem->first : input.path) + ".expect";
        forget_input(companions.plain);
        write_file(companions.plain, expectation_text(result->screen));
        return {run(input, companions), "wrote " + companions.names()};
    }

    std::vector<BatchInput> inputs_;
    const BatchOptions& batch_;
    bool own_expectation_;
    unsigned threads_;
    /// How many captures would share each NAME.expect.
    std::map<std::string, int> stems_;
    std::atomic<std::size_t> done_ = 0;
};

}  // namespace

std::size_t check_each(const std::vector<std::string>& paths, const CheckOptions& options,
                       const BatchOptions& batch, const std::function<Delivery(Checked)>& render) {
    BatchRun run(paths, options, batch);
    std::size_t skipped = 0;
    run_in_order(run.size(), batch.jobs, [&](std::size_t index) -> Delivery {
        std::optional<Checked> checked = run.take(index);
        if (checked) return render(std::move(*checked));
        return [&] { ++skipped; };
    });
    return skipped;
}

std::vector<Result> check_all(const std::vector<std::string>& paths, const CheckOptions& options,
                              const BatchOptions& batch) {
    std::vector<Result> results;
    check_each(paths, options, batch, [&](Checked checked) {
        return [&, result = std::move(checked.result)]() mutable { results.push_back(std::move(result)); };
    });
    return results;
}

std::vector<Finding> all_findings(const Result& result) {
    std::vector<Finding> findings;
    for (const Finding& finding : result.findings) {
        findings.push_back(finding);
        findings.back().consequences.clear();
        findings.insert(findings.end(), finding.consequences.begin(), finding.consequences.end());
    }
    return findings;
}

const Finding* capture_doubt(const Result& result) {
    const auto doubt = std::ranges::find_if(result.findings, [](const Finding& finding) {
        return finding.premise != Premise::none && (finding.bars_pass || finding.premise == Premise::whole);
    });
    return doubt == result.findings.end() ? nullptr : &*doubt;
}

}  // namespace lcdscope
