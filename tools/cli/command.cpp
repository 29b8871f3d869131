#include "tools/cli/command.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "captures/support/output_file.hpp"
#include "conformance/report/html/html.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/text.hpp"
#include "conformance/rules/ledger/ids.hpp"
#include "tools/cli/progress.hpp"

namespace lcdscope::cli {
namespace {

constexpr const char* judging_group = "Judging it";

[[noreturn]] void fail_stdout() { throw Error(fmt::format("standard output: {}", std::strerror(errno))); }

}  // namespace

void add_reading_options(CLI::App& app, CheckOptions& options) {
    const auto add = [&](const char* name, std::string& value, const char* type, const char* help) {
        app.add_option(name, value, help)
            ->type_name(type)
            ->group("Reading the capture (found or inferred unless given)");
    };
    add("--module", options.module, "ID|FILE", "A module from 'lcdscope modules', or your own TOML profile");
    add("--size", options.size, "COLSxROWS", "The glass: 16x2, 20x4, 40x4, 16x1-split, ...");
    add("--bus", options.bus, "BUS",
        "6800-4, 6800-8, 8080-4, 8080-8, ws0010-spi, ssd1311-spi,\nssd1311-i2c, i2c, spi-rs, pcf8574, "
        "mcp23008 or "
        "74hc595");
    add("--pins", options.pins, "PIN=CHANNEL,...",
        "Some or all of rs rw e e2 d0..d7 cs wr rd res vdd scl sda\nsck mosi miso latch backlight, by "
        "channel name or index");
    add("--address", options.address, "HEX", "The display's 7-bit I2C address");
    add("--wiring", options.wiring, "NAME|LIST",
        "A backpack's wiring: ywrobot, mjkdz, adafruit, ... "
        "or\nrs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,backlight=3");
    add("--samplerate", options.samplerate, "RATE", "Overrides the file's resolution: 24M");
    add("--glitch", options.glitch, "TIME|off", "The longest pulse that is a spike: 100ns");
    add("--invert", options.invert, "PIN,...", "Pins that were probed upside down: rs,e, or all, or none");
    add("--input-format", options.input_format, "FORMAT",
        "For a file with no header: binary, binary:2, or a libsigrok\ninput module");
}

void add_replay_options(CLI::App& app, CheckOptions& options) {
    app.add_option("--timing", options.timing, "One of the module's timing tables: 3v")
        ->type_name("NAME")
        ->group(judging_group);
    app.add_option("--power-on", options.power_on, "When the display was powered, on the capture's time axis")
        ->type_name("TIME")
        ->group(judging_group);
}

void add_judging_options(CLI::App& app, CheckOptions& options) {
    add_replay_options(app, options);
    app.add_option("--vdd", options.vdd, "The display's supply, unless an analog vdd channel shows it")
        ->type_name("VOLTS")
        ->group(judging_group);
    app.add_option("--expect", options.expect, "The screen that is meant, as text or TOML")
        ->type_name("FILE")
        ->group(judging_group);
    app.add_option("--ignore", options.ignore, "Leave out a rule or a group: busy.margin, timing")
        ->type_name("RULE")
        ->allow_extra_args(false)
        ->group(judging_group);
    app.add_flag("--strict", options.strict, "A warning fails; an unresolved limit is inconclusive")
        ->group(judging_group);
}

void add_format_option(CLI::App& app, std::string& format, const std::vector<std::string>& choices) {
    format = choices[0];
    app.add_option("--format", format, fmt::format("{} (default {})", fmt::join(choices, ", "), format))
        ->check(CLI::IsMember(choices).description(""))
        ->type_name("FORMAT");
}

Style stdout_style() {
    const char* const no_colour = std::getenv("NO_COLOR");
    return {is_terminal(STDOUT_FILENO) && (no_colour == nullptr || *no_colour == '\0')};
}

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_stdout();
}

void flush_stdout() {
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) fail_stdout();
}

int report(const Result& result, const std::string& format, const std::string& html) {
    print(format == "json" ? report_json(std::array{result_json(result)})
                           : text_report(result, stdout_style()));
    if (!html.empty()) write_file(html, render_html(result));
    return exit_code(result.verdict);
}

int warn_of_doubts(const Result& result) {
    for (const Finding& finding : result.findings) {
        if (!is(finding, "capture") || finding.severity == Severity::note) continue;
        std::fprintf(stderr, "lcdscope: %s: %s: %s; %s\n", finding.rule.c_str(), finding.message.c_str(),
                     finding.detail.c_str(), finding.fix.c_str());
    }
    const auto open = [](const Finding& finding) { return is(finding, "capture") && finding.bars_pass; };
    return result.alternatives.empty() && std::ranges::none_of(result.findings, open)
               ? 0
               : exit_code(Verdict::inconclusive);
}

OnProgress progress_bar(const std::string& name) {
    return [name, bar = std::make_shared<Progress>()](std::optional<double> share) {
        if (bar->due()) bar->show(share, name);
    };
}

Result finish_with_progress(Run& run, const std::string& name) {
    const OnProgress progress = progress_bar(name);
    while (run.advance()) progress(run.source().progress());
    return run.finish();
}

}  // namespace lcdscope::cli
