#include <fmt/format.h>

#include <algorithm>
#include <csignal>

#include "captures/support/text.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/guard_files.hpp"

namespace lcdscope::cli {
namespace {

constexpr int usage_exit = 2;

struct Subcommand {
    const char* name;
    const char* summary;
    const char* examples;
    Command* define;
};

constexpr auto subcommands = std::to_array<Subcommand>({
    {"check", "The screen, the findings and a verdict",
     "lcdscope check boot.sr\n  lcdscope check boot.sr --module mop-al242a --expect boot.expect --html "
     "boot.html",
     check_command},
    {"certify", "Every requirement of a module, or of all, against a driver",
     "lcdscope certify boot.sr --module mop-al242a --html certificate.html\n  lcdscope certify captures/ "
     "--module all",
     certify_command},
    {"suite", "The scenarios of the conformance suite, and its C files",
     "lcdscope suite --size 20x4\n  lcdscope suite --write suite/", suite_command},
    {"decode", "One line per operation, or per bus cycle",
     "lcdscope decode boot.sr\n  lcdscope decode boot.sr --transactions --format csv", decode_command},
    {"screen", "The screen as an expectation file or a picture",
     "lcdscope screen boot.sr > boot.expect\n  lcdscope screen boot.sr --at 120ms -o boot.png",
     screen_command},
    {"diff", "Where two captures' screens and memories part", "lcdscope diff good.sr bad.sr", diff_command},
    {"info", "Format, resolution, channels, and the bus and pins found", "lcdscope info boot.sr",
     info_command},
    {"modules", "The modules, or one module's limits, sources and errata",
     "lcdscope modules\n  lcdscope modules mop-ao204a", modules_command},
    {"rules", "The rules, or one rule with its fix", "lcdscope rules\n  lcdscope rules busy.write",
     rules_command},
    {"live", "Check a display while an analyzer records it",
     "lcdscope live --driver fx2lafw --samplerate 24M --save boot.sr", live_command},
    {"run", "Check AVR firmware in a simulator, with the display attached",
     "lcdscope run sketch.elf\n  lcdscope run suite.elf --suite --boot 65ms --html certificate.html",
     run_command},
    {"demo", "Check a built-in capture that has a fault", "lcdscope demo\n  lcdscope demo --html demo.html",
     demo_command},
});

int run(int argc, char** argv) {
    CLI::App app(
        "Checks a logic-analyzer capture of a character display: what is on the screen, is it what\n"
        "was meant, and did the firmware keep to the datasheet?",
        "lcdscope");
    app.set_version_flag("--version", "lcdscope " LCDSCOPE_VERSION);
    app.get_formatter()->column_width(32);
    app.require_subcommand(0, 1);
    std::vector<std::pair<CLI::App*, Action>> actions;
    // Defining every subcommand's options would slow down each start.
    const std::string_view first = argc > 1 ? argv[1] : "";
    const bool named = std::ranges::count(subcommands, first, &Subcommand::name) > 0;
    for (const Subcommand& command : subcommands) {
        if (named && command.name != first) continue;
        CLI::App* const sub = app.add_subcommand(command.name, command.summary);
        sub->footer(fmt::format("Example:\n  {}", command.examples));
        actions.emplace_back(sub, command.define(*sub));
    }
    app.footer(
        "Example:\n  lcdscope check boot.sr\n\nExit code: 0 pass, 1 a violation or mismatch, 2 bad usage or "
        "unreadable input, 3 inconclusive.");
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& done) {
        return app.exit(done);
    } catch (const CLI::ParseError& error) {
        const std::string command =
            app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ";
        throw Error(fmt::format("{}; see lcdscope {}--help", printable(error.what()), command));
    }
    for (const auto& [sub, action] : actions) {
        if (!sub->parsed()) continue;
        guard_files(*sub);
        return action();
    }
    std::fputs(app.help().c_str(), stderr);
    return usage_exit;
}

}  // namespace
}  // namespace lcdscope::cli

int main(int argc, char** argv) {
    // Over a size limit a write then fails with an error, and the half-written file is removed.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        const int code = lcdscope::cli::run(argc, argv);
        lcdscope::cli::flush_stdout();
        return code;
    } catch (const std::exception& error) {
        std::fflush(stdout);
        std::fprintf(stderr, "lcdscope: %s\n", error.what());
        return lcdscope::cli::usage_exit;
    }
}
