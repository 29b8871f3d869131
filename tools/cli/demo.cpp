#include "captures/support/embedded.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope {
std::span<const EmbeddedFile> demo_files();
}

namespace lcdscope::cli {

Action demo_command(CLI::App& app) {
    const auto format = std::make_shared<std::string>();
    const auto html = std::make_shared<std::string>();
    add_format_option(app, *format, {"text", "json"});
    app.add_option("--html", *html, "Also write the report as one self-contained page")->type_name("FILE");
    return [format, html] {
        const EmbeddedFile& file = demo_files()[0];
        const std::string name(file.name);
        const bool text = *format == "text";
        if (text) print("A simulated capture of firmware that forgets to wait after Clear Display:\n\n");
        report(check(open_capture_bytes(file.bytes, name), name, CheckOptions{.record = !html->empty()}),
               *format, *html);
        if (text) print("\nNow check one of your own: lcdscope check FILE\n");
        return 0;  // The fault is the exhibit, not a failure of this run.
    };
}

}  // namespace lcdscope::cli
