// In the WebAssembly build, what stands in for the subcommands that need USB or a simulator.

#include <fmt/format.h>

#include "captures/support/error.hpp"
#include "tools/cli/command.hpp"

namespace lcdscope::cli {
namespace {

/// Takes any arguments, so that the answer is the cause and not a complaint about the first option.
Action native_only_command(CLI::App& app) {
    app.description("(Only in the native lcdscope)")->footer("")->allow_extras();
    return [name = app.get_name()]() -> int {
        throw Error(fmt::format("{} needs the native lcdscope; this one is compiled to WebAssembly", name));
    };
}

}  // namespace

Action live_command(CLI::App& app) { return native_only_command(app); }
Action run_command(CLI::App& app) { return native_only_command(app); }

}  // namespace lcdscope::cli
