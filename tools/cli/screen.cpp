#include <fmt/format.h>

#include <filesystem>

#include "captures/support/output_file.hpp"
#include "captures/support/text.hpp"
#include "conformance/report/picture/picture.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {
namespace {

/// Keeps the display as it was at a moment.
class Snapshot final : public Observer {
public:
    explicit Snapshot(Duration at) : at_(at) {}

    void on_start(const Header& header, const Setup& /*setup*/, const Profile& profile) override {
        until_ = header.timebase.ticks(at_);
        display_.chips.fill(running_controller(profile.chip));
    }
    void on_step(const Step& step, const Display& display) override {
        if (step.operation.latch <= until_) display_ = display;
    }

    /// Winds the result's screen and history back to that moment.
    void rewind(Result& result) const {
        result.screen = screen_of(display_, result.screen.geometry);
        result.display = display_;
        result.end = std::min(result.end, until_);
        for (Stretch& stretch : result.history)
            std::erase_if(stretch.steps, [&](const Step& s) { return s.operation.latch > until_; });
        std::erase_if(result.history, [](const Stretch& stretch) { return stretch.steps.empty(); });
    }

private:
    Duration at_;
    Ticks until_ = 0;
    Display display_;
};

std::string render(const Result& result, const std::string& extension) {
    if (extension == ".png") return render_png(result.screen, *result.profile);
    if (extension == ".svg") return render_svg(result.screen, *result.profile);
    return extension == ".gif" ? render_gif(result) : expectation_text(result.screen);
}

}  // namespace

Action screen_command(CLI::App& app) {
    struct Arguments {
        std::string path;
        CheckOptions options;
        std::string at;
        std::string output;
    };
    const auto args = std::make_shared<Arguments>();
    app.add_option("FILE", args->path, "A capture, or - for standard input")->required()->type_name("");
    app.add_option("--at", args->at, "The screen at this moment, not at the end: 120ms")->type_name("TIME");
    app.add_option("-o,--output", args->output, "Write a .png, a .svg, a .gif of the run, or a .expect")
        ->type_name("FILE");
    add_reading_options(app, args->options);
    add_replay_options(app, args->options);
    return [args] {
        const std::string extension = lower_case(std::filesystem::path(args->output).extension().string());
        constexpr std::array<std::string_view, 6> extensions{"", ".expect", ".txt", ".png", ".svg", ".gif"};
        if (std::ranges::count(extensions, extension) == 0) {
            throw Error(fmt::format("{}: the name must end in .png, .svg, .gif, .expect or .txt",
                                    printable(args->output)));
        }
        args->options.record = extension == ".gif";
        std::optional<Snapshot> snapshot;
        if (!args->at.empty()) snapshot.emplace(parse_duration(args->at));
        Run run(args->path, args->options, snapshot ? &*snapshot : nullptr);
        Result result = finish_with_progress(run, args->path);
        if (snapshot) snapshot->rewind(result);
        const std::string bytes = render(result, extension);
        args->output.empty() ? print(bytes) : write_file(args->output, bytes);
        return warn_of_doubts(result);
    };
}

}  // namespace lcdscope::cli
