#include "conformance/report/modules_text.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {

Action modules_command(CLI::App& app) {
    const auto id = std::make_shared<std::string>();
    const auto format = std::make_shared<std::string>();
    app.add_option("ID", *id, "A module's id, or your own TOML profile")->type_name("");
    add_format_option(app, *format, {"text", "json"});
    return [id, format] {
        const bool json = *format == "json";
        if (id->empty()) {
            print(json ? module_list_json() : module_list_text());
        } else {
            const auto profile = load_profile(*id);
            print(json ? module_json(*profile) : module_text(*profile));
        }
        return 0;
    };
}

}  // namespace lcdscope::cli
