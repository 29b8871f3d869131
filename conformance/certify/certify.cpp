#include "conformance/certify/certify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <utility>

#include "captures/io/input.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/inputs.hpp"
#include "conformance/batch/sha256.hpp"
#include "conformance/certify/finder.hpp"
#include "conformance/certify/requirements.hpp"
#include "conformance/certify/simulated.hpp"
#include "conformance/engine/packets.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/engine/verdict.hpp"

namespace lcdscope {
namespace {

/// One capture against one module.
struct ModuleTrial {
    CertifiedResult outcome;
    std::vector<Requirement> requirements;
};

struct Trials {
    CertifiedCapture capture;
    std::vector<ModuleTrial> by_module;
};

class SuiteCoverage final : public Coverage {
public:
    void on_step(const Step& step, const Display& display) override {
        Coverage::on_step(step, display);
        finder.on_step(step, display);
    }

    ScenarioFinder finder;
};

bool wants_all(const CertifyOptions& options) { return lower_case(options.check.module) == "all"; }

CheckOptions shared_options(const CertifyOptions& options) {
    CheckOptions check = options.check;
    if (!wants_all(options)) return check;
    if (!check.timing.empty())
        throw Error("--timing names a table of one module; leave it out with --module all");
    // Naming a module keeps that of a lcdscope.toml, and its timing table, from being taken.
    check.module = builtin_profile_ids().back();
    return check;
}

/// A pipe can be read only once, and every module and the digest need all of it.
std::optional<std::string> held_in_memory(const BatchInput& input) {
    std::error_code ignored;
    if (!input.error.empty() || (input.path != "-" && !std::filesystem::is_other(input.path, ignored)))
        return std::nullopt;
    constexpr std::size_t most_bytes = std::size_t{1} << 30;
    return open_input(input.path).rest(most_bytes);
}

class Certifier {
public:
    Certifier(const CertifyOptions& options, std::size_t inputs) : options_(options), inputs_(inputs) {
        certificate_.version = LCDSCOPE_PAGE_VERSION;
        certificate_.driver = options.name;
        if (!wants_all(options)) return;
        for (const std::string& id : builtin_profile_ids()) {
            if (load_profile(id)->geometry) modules_.push_back(id);
        }
    }

    /// On any thread. No trials for a file that is no capture.
    Trials examine(const BatchInput& input, std::optional<std::string_view> bytes) {
        Trials trials{{input.path}};
        for (std::size_t n = 0; n < std::max<std::size_t>(modules_.size(), 1); ++n) {
            std::optional<ModuleTrial> trial = try_module(input, bytes, n, trials.capture);
            if (!trial) break;
            trials.by_module.push_back(std::move(*trial));
        }
        ++done_;
        return trials;
    }

    void add(const BatchInput& input, Trials trials) {
        if (trials.by_module.empty()) return;
        note_conditions(input.folder->options);
        certificate_.captures.push_back(trials.capture);
        for (ModuleTrial& trial : trials.by_module) {
            if (trial.outcome.result.profile) add_to_module(trial);
            certificate_.results.push_back(std::move(trial.outcome));
        }
    }

    void add(std::unique_ptr<Source> source, const CertifiedCapture& capture, const Plan& plan) {
        const BatchInput input{capture.file, true,
                               std::make_shared<FolderPlan>(FolderPlan{options_.check, plan})};
        add(input, {capture, {judge(std::move(source), input.path, plan)}});
    }

    Certificate finish() && {
        // A capture that fits no module has been left out of every verdict.
        std::vector<CertifiedResult>& results = certificate_.results;
        const std::size_t each = std::max<std::size_t>(modules_.size(), 1);
        for (std::size_t first = 0; first < results.size(); first += each) {
            if (std::ranges::none_of(std::span(results).subspan(first, each), &CertifiedResult::applicable))
                results[first].applicable = true;
        }
        certificate_.verdict = results.empty() ? Verdict::error : Verdict::pass;
        for (const CertifiedResult& entry : results) {
            if (entry.applicable && entry.result.verdict == Verdict::error)
                certificate_.verdict = Verdict::error;
        }
        for (ModuleCertificate& module : certificate_.modules) {
            if (!module.verdict) continue;
            module.verdict = std::max(*module.verdict, verdict_of(module.requirements, certificate_.strict));
            certificate_.verdict = std::max(certificate_.verdict, *module.verdict);
        }
        return std::move(certificate_);
    }

private:
    std::optional<ModuleTrial> try_module(const BatchInput& input, std::optional<std::string_view> bytes,
                                          std::size_t n, CertifiedCapture& capture) const {
        Plan plan = input.folder->plan;
        const auto failed = [&](const std::exception& error, bool applicable) {
            ModuleTrial trial{{error_result(input.path, error.what()), applicable}};
            trial.outcome.result.profile = plan.profile;
            return trial;
        };
        try {
            if (!modules_.empty()) {
                CheckOptions options = input.folder->options;
                options.module = modules_[n];
                options.timing.clear();
                plan = options;
            }
            if (bytes && !input.folder->error.empty()) throw Error(input.folder->error);
            auto source = bytes ? open_capture_bytes(*bytes, input.path, plan.read)
                                : open_batch_input(input, inputs_ == 1 ? options_.batch.jobs : 1);
            if (!source) return std::nullopt;
            if (capture.sha256.empty())
                capture.sha256 = bytes ? sha256(*bytes) : sha256_of_capture(input.path);
            capture.resolution = describe_resolution(source->header());
            return judge(std::move(source), input.path, plan);
        } catch (const WrongBus& error) {
            return failed(error, modules_.empty());
        } catch (const Error& error) {
            return failed(error, true);
        }
    }

    ModuleTrial judge(std::unique_ptr<Source> source, const std::string& name, Plan plan) const {
        const std::vector<std::string> ignore = std::exchange(plan.ignore, {});
        // It is the suite that clears and rewrites, not the driver.
        if (options_.suite) plan.ignore = {"state.flicker"};
        const auto coverage =
            options_.suite ? std::make_shared<SuiteCoverage>() : std::make_shared<Coverage>();
        Run run(std::move(source), name, plan, coverage.get());
        while (run.advance()) {
            const double files = static_cast<double>(done_) / static_cast<double>(inputs_);
            if (options_.batch.progress)
                options_.batch.progress(inputs_ == 1 ? run.source().progress() : files, name);
        }
        ModuleTrial trial{{run.finish()}};
        Result& result = trial.outcome.result;
        trial.requirements = requirements_of(result, *coverage, plan.expectation != nullptr);
        if (options_.suite) {
            const ScenarioFinder& finder = static_cast<const SuiteCoverage&>(*coverage).finder;
            std::ranges::move(finder.conclude(result, modules_.empty() ? plan.size : std::nullopt),
                              std::back_inserter(trial.requirements));
        }
        for (Requirement& row : trial.requirements) {
            const auto matches = [&](const std::string& pattern) { return rule_matches(pattern, row.rule); };
            if (row.key == "power_on" && row.count > 0 && plan.power_on)
                row.assumption = "the time given by --power-on";
            row.ignored = row.key != "capture" && !row.rule.empty() && std::ranges::any_of(ignore, matches);
        }
        if (!ignore.empty()) result.findings = arrange_findings(all_findings(result), ignore);
        result.verdict = verdict_of(trial.requirements, plan.strict);
        result.writers = std::vector<Writers>();
        return trial;
    }

    void add_to_module(const ModuleTrial& trial) {
        const Result& result = trial.outcome.result;
        std::vector<ModuleCertificate>& modules = certificate_.modules;
        auto module = std::ranges::find_if(modules, [&](const ModuleCertificate& m) {
            const bool same_table = m.timing == result.timing || m.timing.empty() || result.timing.empty();
            return m.profile->texts == result.profile->texts && same_table;
        });
        if (module == modules.end()) module = modules.insert(module, {result.profile});
        if (module->timing.empty()) module->timing = result.timing;
        if (result.verdict == Verdict::error) module->remarks.push_back(result.error);
        if (!trial.outcome.applicable) return;
        module->verdict = std::max(module->verdict.value_or(Verdict::pass),
                                   result.verdict == Verdict::error ? Verdict::error : Verdict::pass);
        merge_requirements(module->requirements, trial.requirements);
    }

    void note_conditions(const CheckOptions& options) {
        const auto note = [&](std::string_view flag, const std::string& value) {
            const std::string condition = fmt::format("{} {}", flag, printable(value));
            if (!value.empty() && std::ranges::count(certificate_.conditions, condition) == 0)
                certificate_.conditions.push_back(condition);
        };
        note("--size", options.size);
        note("--samplerate", options.samplerate);
        note("--power-on", options.power_on);
        note("--vdd", options.vdd);
        for (const std::string& rule : options.ignore) note("--ignore", rule);
        certificate_.strict |= options.strict;
    }

    const CertifyOptions& options_;
    std::size_t inputs_;
    /// Empty unless all are wanted.
    std::vector<std::string> modules_;
    std::atomic<std::size_t> done_ = 0;
    Certificate certificate_;
};

}  // namespace

Certificate certify(const std::vector<std::string>& paths, const CertifyOptions& options) {
    const std::vector<BatchInput> inputs = find_inputs(paths, shared_options(options));
    Certifier certifier(options, inputs.size());
    run_in_order(inputs.size(), options.batch.jobs, [&](std::size_t index) -> Delivery {
        const BatchInput& input = inputs[index];
        return [&, trials = certifier.examine(input, held_in_memory(input))]() mutable {
            certifier.add(input, std::move(trials));
        };
    });
    return std::move(certifier).finish();
}

Certificate certify_bytes(std::string_view bytes, const std::string& name, const CertifyOptions& options) {
    const CheckOptions check = shared_options(options);
    const BatchInput input{name, true, std::make_shared<FolderPlan>(FolderPlan{check, check})};
    Certifier certifier(options, 1);
    certifier.add(input, certifier.examine(input, bytes));
    return std::move(certifier).finish();
}

Certificate certify_simulated(std::unique_ptr<Source> source, const CertifiedCapture& capture,
                              const Plan& plan, const CertifyOptions& options) {
    Certifier certifier(options, 1);
    certifier.add(std::move(source), capture, plan);
    return std::move(certifier).finish();
}

}  // namespace lcdscope
