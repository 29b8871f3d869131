#include "captures/sigrok/live.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

#include "captures/formats/writers.hpp"
#include "captures/stream/replay.hpp"
#include "captures/support/text.hpp"
#include "conformance/report/text.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/live_view.hpp"
#include "tools/cli/progress.hpp"

namespace lcdscope::cli {
namespace {

std::atomic<bool> interrupted;

void interrupt(int /*signal*/) { interrupted = true; }

struct LiveArguments {
    DeviceOptions device;
    std::string time;
    std::string save;
    std::string replay;
    CheckOptions options;
    std::string format;
    std::string html;
};

std::unique_ptr<Source> open_live_source(LiveArguments& args, const Plan& plan) {
    if (!args.time.empty()) args.device.duration = parse_duration(args.time);
    if (args.device.duration <= Duration{} && !args.time.empty())
        throw Error("--time: the time must be more than 0");
    args.device.period = plan.read.sample_period;
    args.device.tell = [](const std::string& line) {
        std::fprintf(stderr, "lcdscope: %s\n", printable(line).c_str());
    };
    auto source = args.replay.empty() ? open_device(args.device, interrupted)
                                      : replay_in_real_time(open_capture(args.replay, plan.read),
                                                            args.device.duration, interrupted);
    return args.save.empty() ? std::move(source) : tee_to_sr(std::move(source), args.save);
}

Result watch(Run& run, LiveView& view) {
    try {
        while (run.advance()) view.update(run);
    } catch (const Error&) {
        // The recording is worth keeping even if no display could be made out in it.
        interrupted = true;
        while (!run.source().next().empty()) {
        }
        throw;
    }
    view.erase();
    try {
        return run.finish();
    } catch (const Error&) {
        const auto stopped = run.source().truncated();
        if (!stopped || run.source().header().origin != Origin::device) throw;
        throw Error("no display traffic had been seen when " + *stopped);
    }
}

}  // namespace

Action live_command(CLI::App& app) {
    const auto args = std::make_shared<LiveArguments>();
    auto* const driver =
        app.add_option("--driver", args->device.driver, "A libsigrok driver (default fx2lafw)")
            ->type_name("NAME[:conn=...]");
    app.add_option("--channels", args->device.channels, "Record only these: D0=RS,D1=E,D2")
        ->type_name("LIST")
        ->delimiter(',');
    app.add_option("--replay", args->replay, "Play a capture at its own pace, in place of a device")
        ->type_name("FILE")
        ->excludes(driver);
    app.add_option("--time", args->time, "Stop after this long, not on Ctrl-C: 10s")->type_name("TIME");
    app.add_option("--save", args->save, "Keep the recording as a sigrok session")->type_name("FILE.sr");
    add_format_option(app, args->format, {"text", "json"});
    app.add_option("--html", args->html, "Also write the report as one self-contained page")
        ->type_name("FILE");
    add_reading_options(app, args->options);
    add_judging_options(app, args->options);
    return [args] {
        args->options.record = !args->html.empty();
        const Plan plan(args->options);
        std::signal(SIGINT, interrupt);
        std::signal(SIGTERM, interrupt);
        LiveView view(is_terminal(STDOUT_FILENO) && args->format == "text", stdout_style());
        const std::string name = !args->save.empty()     ? args->save
                                 : !args->replay.empty() ? args->replay
                                                         : args->device.driver;
        Run run(open_live_source(*args, plan), name, plan, &view);
        return report(watch(run, view), args->format, args->html);
    };
}

}  // namespace lcdscope::cli
