#include "conformance/batch/report.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/console.hpp"

namespace lcdscope::cli {

Action check_command(CLI::App& app) {
    struct Arguments : BatchArguments {
        bool update = false;
    };
    const auto args = std::make_shared<Arguments>();
    add_batch_arguments(app, *args,
                        "Also write the report as one self-contained page or, for\nseveral captures, an "
                        "index to a page for each");
    app.add_flag("--update", args->update, "Write NAME.expect beside each capture, from its screen");
    return [args] {
        Console console(*args);
        const BatchOutput output{args->format, console.style(), args->html,
                                 [&](std::string_view text) { console.write(text); },
                                 [&](const std::string& message) { console.complain(message); }};
        const Verdict verdict =
            report_batch(args->paths, args->options, {args->jobs, args->update, console.progress()}, output);
        console.commit();
        return exit_code(verdict);
    };
}

}  // namespace lcdscope::cli
