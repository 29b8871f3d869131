#pragma once

#include <CLI/CLI.hpp>
#include <functional>

#include "conformance/engine/check.hpp"
#include "conformance/report/terminal.hpp"

namespace lcdscope::cli {

/// Runs a subcommand whose arguments have been parsed, and returns the exit code. May throw Error.
using Action = std::function<int()>;
/// Adds a subcommand's arguments to `app`.
using Command = Action(CLI::App& app);

Command check_command, certify_command, suite_command, decode_command, screen_command, diff_command,
    info_command, modules_command, rules_command, live_command, run_command, demo_command;

/// How to read a capture: module, bus, pins, rate.
void add_reading_options(CLI::App& app, CheckOptions& options);
/// What else bears on the replay: timing table, power-on.
void add_replay_options(CLI::App& app, CheckOptions& options);
/// Those, and how to judge it: expectation, ignored rules, strictness.
void add_judging_options(CLI::App& app, CheckOptions& options);
/// --format; the first choice is the default.
void add_format_option(CLI::App& app, std::string& format, const std::vector<std::string>& choices);

/// Colour only on a terminal, and not under NO_COLOR.
Style stdout_style();
/// Throws Error if standard output cannot take it.
void print(std::string_view text);
void flush_stdout();

/// Prints the report of one result in `format`, writes the page if `html` names one, and gives the exit code.
int report(const Result& result, const std::string& format, const std::string& html);

/// Says on standard error what would make a listing or a picture misleading. Returns the exit code.
int warn_of_doubts(const Result& result);

/// Runs to the end, with a progress bar on a terminal if that takes a while.
Result finish_with_progress(Run& run, const std::string& name);
/// Draws on standard error, if that is a terminal, and clears its line when it is destroyed.
OnProgress progress_bar(const std::string& name);

}  // namespace lcdscope::cli
