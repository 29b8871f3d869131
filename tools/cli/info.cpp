#include "conformance/engine/info.hpp"

#include "conformance/report/info_text.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {

Action info_command(CLI::App& app) {
    struct Arguments {
        std::string path;
        CheckOptions options;
        std::string format;
    };
    const auto args = std::make_shared<Arguments>();
    app.add_option("FILE", args->path, "A capture, or - for standard input")->required()->type_name("");
    add_format_option(app, args->format, {"text", "json"});
    add_reading_options(app, args->options);
    return [args] {
        const Info info = inspect(args->path, args->options, progress_bar(args->path));
        print(args->format == "json" ? info_json(info) : info_text(info));
        return 0;
    };
}

}  // namespace lcdscope::cli
