#include "conformance/suite/scenarios.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope {
std::span<const EmbeddedFile> host_kit_files();
std::span<const EmbeddedFile> arduino_kit_files();
std::span<const EmbeddedFile> stm32_kit_files();
std::span<const EmbeddedFile> pico_kit_files();
std::span<const EmbeddedFile> pico_pico_kit_files();
std::span<const EmbeddedFile> pico_hardware_kit_files();
}  // namespace lcdscope

namespace lcdscope::cli {

Action suite_command(CLI::App& app) {
    struct Arguments {
        std::string folder;
        std::string size;
        std::string format;
    };
    const auto args = std::make_shared<Arguments>();
    app.add_option("-o,--write,--output", args->folder,
                   "Write the C files, a starter adapter, shims and examples there")
        ->type_name("FOLDER");
    app.add_option("--size", args->size, "Show each scenario's screen on this glass")->type_name("COLSxROWS");
    add_format_option(app, args->format, {"text", "json"});
    return [args] {
        const Geometry glass = args->size.empty() ? Geometry{} : parse_geometry(args->size);
        if (!args->folder.empty()) {
            const std::array<KitFolder, 6> kit{{{"", host_kit_files()},
                                                {"arduino", arduino_kit_files()},
                                                {"stm32", stm32_kit_files()},
                                                {"pico", pico_kit_files()},
                                                {"pico/pico", pico_pico_kit_files()},
                                                {"pico/hardware", pico_hardware_kit_files()}}};
            print(write_suite(args->folder, kit));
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
