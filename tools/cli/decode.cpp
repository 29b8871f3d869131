#include "conformance/report/listing.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {

Action decode_command(CLI::App& app) {
    struct Arguments {
        std::string path;
        CheckOptions options;
        std::string format;
        bool transactions = false;
    };
    const auto args = std::make_shared<Arguments>();
    app.add_option("FILE", args->path, "A capture, or - for standard input")->required()->type_name("");
    app.add_flag("--transactions", args->transactions, "One line per bus cycle, with its measured intervals");
    add_format_option(app, args->format, {"text", "csv", "jsonl"});
    add_reading_options(app, args->options);
    add_replay_options(app, args->options);
    return [args] {
        using Format = Listing::Format;
        Listing listing(args->format == "csv"     ? Format::csv
                        : args->format == "jsonl" ? Format::jsonl
                                                  : Format::text,
                        args->transactions, print);
        return warn_of_doubts(check(args->path, args->options, &listing));
    };
}

}  // namespace lcdscope::cli
