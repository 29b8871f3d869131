#include "conformance/report/json.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {

Action check_command(CLI::App& app) {
    struct Arguments {
        std::string path;
        CheckOptions options;
        std::string format;
        std::string html;
    };
    const auto args = std::make_shared<Arguments>();
    app.add_option("PATH", args->path, "A capture, or - for standard input")->required()->type_name("");
    add_format_option(app, args->format, {"text", "json"});
    app.add_option("--html", args->html, "Also write the report as one self-contained page")
        ->type_name("FILE");
    add_reading_options(app, args->options);
    add_judging_options(app, args->options);
    return [args] {
        args->options.record = !args->html.empty();
        const Plan plan(args->options);
        Result result;
        try {
            Run run(args->path, plan);
            result = finish_with_progress(run, args->path);
        } catch (const Error& error) {
            if (args->format == "json")
                print(report_json(std::array{result_json(error_result(args->path, error.what()))}));
            throw;
        }
        return report(result, args->format, args->html);
    };
}

}  // namespace lcdscope::cli
