#include "bindings/avr/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bindings/avr/recording.hpp"
#include "bindings/avr/source_lines.hpp"
#include "bindings/avr/survey.hpp"
#include "captures/io/input.hpp"
#include "captures/support/text.hpp"
#include "conformance/batch/sha256.hpp"
#include "conformance/certify/simulated.hpp"
#include "conformance/rules/ledger/ids.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope::avr {
namespace {

using std::chrono::seconds;

constexpr std::size_t most_image_bytes = std::size_t{64} << 20;
constexpr Duration usual_time = seconds{2};
/// The suite initialises three times, and some drivers take over a second for each. It ends by falling
/// silent.
constexpr Duration suite_time = seconds{30};
constexpr Duration suite_silence = seconds{3};
constexpr Duration longest_time = std::chrono::hours{1};

Duration time_option(const char* flag, const std::string& text, Duration usual, Duration least) {
    try {
        const Duration time = text.empty() ? usual : parse_duration(text);
        if (time < least || time > longest_time)
            throw Error(fmt::format("it must be from {} to an hour", format_duration(least)));
        return time;
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", flag, error.what()));
    }
}

std::uint32_t clock_of(const std::string& text, const Image& image) {
    constexpr double slowest = 1e3;
    constexpr double fastest = 1e8;
    double hertz = image.clock >= slowest && image.clock <= fastest ? image.clock : Machine{}.clock;
    try {
        if (!text.empty()) hertz = sampled(parse_samplerate(text), "").samplerate();
    } catch (const Error&) {
        hertz = 0;
    }
    if (hertz < slowest || hertz > fastest)
        throw Error(
            fmt::format("--clock: {} is not a clock from 1 kHz to 100 MHz, such as 16M", excerpt(text)));
    return static_cast<std::uint32_t>(std::llround(hertz));
}

/// From the image to the trace of a board with its display, and what the trace alone would not show.
class Job {
public:
    Job(const std::string& path, const std::string& bytes, const RunOptions& options, bool suite, Depth depth)
        : path_(path), options_(options), bytes_(bytes) {
        if (lower_case(options.check.module) == "all")
            throw Error("--module: one display is attached at a time, so name one module");
        Plan plan(options.check);
        plan.power_on = Duration{};
        Board bare{.boot = time_option("--boot", options.boot, {}, {}),
                   .time = time_option("--time", options.time, suite ? suite_time : usual_time,
                                       std::chrono::microseconds{1})};
        if (suite && options.time.empty()) bare.quiet = suite_silence;
        try {
            bare.machine = machine();
            found_ = survey(bare, path, plan, depth);
        } catch (const WrongBus&) {
            throw;
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", printable(path), error.what()));
        }
        // How long the model holds its answer would head the list of the firmware's tightest margins.
        found_.plan.unmeasured.set(static_cast<std::size_t>(Quantity::read_hold), !suite);
        if (options.boot.empty()) excuse_power_on();
        found_.plan.amend = [this](std::vector<Finding>& findings) { amend(findings); };
    }
    Job(const Job&) = delete;

    const Plan& plan() const { return found_.plan; }
    std::string digest() const { return sha256(bytes_); }
    const std::string& machine_text() const { return machine_text_; }

    /// After the check.
    Supplied supplied() const {
        return {.power_on = options_.boot.empty() ? "no delay before the first instruction"
                                                  : "the delay given by --boot",
                .i2c_waveform = used_twi_ ? "the simulated TWI's waveform" : ""};
    }

    /// After the check: something was found, and a pin that the survey never saw at work may be behind it.
    bool survey_fell_short() const { return survey_fell_short_; }

    /// It must outlive the check's findings.
    std::unique_ptr<Source> open() {
        auto simulation = std::make_unique<Simulation>(found_.board);
        simulation_ = simulation.get();
        return record(std::move(simulation), path_, options_.save, options_.progress);
    }

    void complete(Result& result) const {
        result.pins_found = found_.pins_found;
        std::vector<std::string> assumed = found_.assumed;
        assumed.push_back(machine_text_);
        const Board& board = found_.board;
        if (options_.time.empty() && !board.quiet && !ended_)
            assumed.push_back(fmt::format("that the first {} show all it does (--time overrides)",
                                          format_duration(board.time)));
        for (std::size_t address = 0; address < board.other_chips.size(); ++address) {
            if (board.other_chips[address])
                assumed.push_back(fmt::format("some chip that answers at 0x{:02X}", address));
        }
        if (lacks_lines_) assumed.emplace_back("no source lines: those need the .elf, built with -g");
        result.assumed.insert(result.assumed.begin(), assumed.begin(), assumed.end());
    }

private:
    Machine machine() {
        const auto image = std::make_shared<const Image>(parse_image(bytes_));
        Machine machine{image, options_.mcu.empty() ? image->mcu : lower_case(options_.mcu),
                        clock_of(options_.clock, *image)};
        const bool guessed = machine.mcu.empty();
        if (guessed) machine.mcu = mcu_by_vectors(*image);
        if (machine.mcu.empty())
            throw Error("it does not say which MCU it is for; name that with --mcu, such as --mcu atmega8");
        machine_text_ = fmt::format(
            "an {}{} at {}{}", printable(machine.mcu), guessed ? ", from its vectors (--mcu overrides)," : "",
            format_rate(machine.clock), options_.clock.empty() ? " (--clock overrides)" : "");
        return machine;
    }

    /// The fuses and a boot loader delay the first instruction, and the image says nothing of either.
    void excuse_power_on() {
        Profile lenient = *found_.plan.profile;
        if (lenient.init.power_on) lenient.init.power_on->advisory = true;
        for (TimingTable& table : lenient.timing) {
            if (table.power_on) table.power_on->advisory = true;
        }
        found_.plan.profile = std::make_shared<const Profile>(std::move(lenient));
        found_.board.display->maybe_powered_earlier = true;
    }

    void amend(std::vector<Finding>& findings) {
        ended_ = simulation_->mcu().stopped();
        used_twi_ = simulation_->mcu().used_twi();
        for (const Finding& own : simulation_->bench().findings()) {
            // The engine sees the same lines as undefined, but cannot tell why.
            for (Finding& seen : findings) {
                if (is(seen, "protocol.undefined-level") && !is(own, "timing")) seen.follows = own.rule;
            }
            findings.push_back(own);
        }
        for (Finding& finding : findings) {
            if (!is(finding, "init.power-on") || !options_.boot.empty() || !finding.measured) continue;
            finding.fix = fmt::format(
                "the fuses or the boot loader must add {} before the first instruction; say what they add "
                "with --boot, or {}",
                rounded_up(*finding.limit - finding.measured->shortest), finding.fix);
        }
        const auto is_fault = [](const Finding& finding) { return finding.severity != Severity::note; };
        survey_fell_short_ =
            (simulation_->pins_raised() & ~found_.pins_seen).any() && std::ranges::any_of(findings, is_fault);
        if (!survey_fell_short_) add_source_lines(findings);
    }

    /// The run is played again, slowly, up to the moments in question.
    void add_source_lines(std::vector<Finding>& findings) {
        std::multimap<Ticks, std::vector<CodeLine>*> wanted;
        for (Finding& finding : findings) {
            if (finding.severity == Severity::note || finding.premise != Premise::none) continue;
            const auto [before, access] = std::minmax(finding.from, finding.to);
            wanted.emplace(finding.measured ? access : finding.time, &finding.code);
            if (finding.measured && before < access) wanted.emplace(before, &finding.code_before);
        }
        const Image& image = *found_.board.machine.image;
        lacks_lines_ = !wanted.empty();
        if (wanted.empty() || image.elf.empty()) return;
        Simulation replay(found_.board);
        for (const auto& [time, lines] : wanted) {
            if (Duration{time} > found_.board.boot)
                *lines = source_lines(image, replay.code_at(Duration{time}));
            lacks_lines_ &= lines->empty();
        }
    }

    const std::string& path_;
    const RunOptions& options_;
    const std::string& bytes_;
    std::string machine_text_;
    Survey found_;
    const Simulation* simulation_ = nullptr;
    bool ended_ = false;
    bool used_twi_ = false;
    bool survey_fell_short_ = false;
    bool lacks_lines_ = false;
};

/// Most firmware shows its display in its first moments, which saves simulating all of it twice.
template <class Judge>
auto judge_image(const std::string& path, const RunOptions& options, bool suite, Judge judge) {
    const std::string bytes = open_input(path).rest(most_image_bytes);
    Job quick(path, bytes, options, suite, Depth::until_found);
    auto outcome = judge(quick);
    if (!quick.survey_fell_short()) return outcome;
    Job thorough(path, bytes, options, suite, Depth::whole_run);
    return judge(thorough);
}

}  // namespace

Result run(const std::string& path, const RunOptions& options) {
    return judge_image(path, options, false, [&](Job& job) {
        Result result = check(job.open(), path, job.plan());
        job.complete(result);
        return result;
    });
}

Certificate run_suite(const std::string& path, const RunOptions& options) {
    return judge_image(path, options, true, [&](Job& job) {
        const CertifiedCapture capture{path, job.digest(), "simulated on " + job.machine_text()};
        CertifyOptions wanted{.check = options.check, .suite = true};
        wanted.name = options.name;
        Certificate certificate = certify_simulated(job.open(), capture, job.plan(), wanted);
        mark_assumptions(certificate, job.supplied());
        job.complete(certificate.results[0].result);
        if (!options.boot.empty()) certificate.conditions.push_back("--boot " + printable(options.boot));
        return certificate;
    });
}

}  // namespace lcdscope::avr
