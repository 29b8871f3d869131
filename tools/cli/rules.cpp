#include "conformance/report/json.hpp"
#include "conformance/report/text.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {

Action rules_command(CLI::App& app) {
    const auto pattern = std::make_shared<std::string>();
    const auto format = std::make_shared<std::string>();
    app.add_option("ID", *pattern, "A rule, or a group such as timing")->type_name("");
    add_format_option(app, *format, {"text", "json"});
    return [pattern, format] {
        print(*format == "json" ? rules_json(*pattern) : rules_text(*pattern, stdout_style()));
        return 0;
    };
}

}  // namespace lcdscope::cli
