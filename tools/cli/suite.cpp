#include "conformance/suite/scenarios.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {

Action suite_command(CLI::App& app) {
    struct Arguments {
        std::string folder;
        std::string size;
        std::string format;
    };
    const auto args = std::make_shared<Arguments>();
    app.add_option("-o,--write,--output", args->folder,
                   "Write the C files, a starter adapter and an example there")
        ->type_name("FOLDER");
    app.add_option("--size", args->size, "Show each scenario's screen on this glass")->type_name("COLSxROWS");
    add_format_option(app, args->format, {"text", "json"});
    return [args] {
        const Geometry glass = args->size.empty() ? Geometry{} : parse_geometry(args->size);
        if (!args->folder.empty()) {
            print(write_suite(args->folder));
        } else if (args->format == "json") {
            print(scenarios_json(glass));
        } else {
            print(scenarios_text(args->size.empty() ? nullptr : &glass));
            print("\nlcdscope suite --write FOLDER writes the C files that play them.\n");
        }
        return 0;
    };
}

}  // namespace lcdscope::cli
