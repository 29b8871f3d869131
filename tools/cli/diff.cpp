#include "conformance/report/comparison_text.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {

Action diff_command(CLI::App& app) {
    struct Arguments {
        std::string a;
        std::string b;
        CheckOptions options;
        std::string format;
    };
    const auto args = std::make_shared<Arguments>();
    app.add_option("A", args->a, "A capture")->required()->type_name("");
    app.add_option("B", args->b, "Another")->required()->type_name("");
    add_format_option(app, args->format, {"text", "json"});
    add_reading_options(app, args->options);
    add_replay_options(app, args->options);
    return [args] {
        const Comparison comparison =
            compare(args->a, args->b, args->options, progress_bar(args->a + " " + args->b));
        print(args->format == "json" ? comparison_json(comparison)
                                     : comparison_text(comparison, stdout_style()));
        const int doubt =
            std::max(warn_of_doubts(comparison.results[0]), warn_of_doubts(comparison.results[1]));
        return doubt != 0 ? doubt : exit_code(comparison.same() ? Verdict::pass : Verdict::fail);
    };
}

}  // namespace lcdscope::cli
