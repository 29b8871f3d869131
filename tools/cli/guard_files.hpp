#pragma once

#include <CLI/CLI.hpp>

namespace lcdscope::cli {

/// Before any work is done: throws Error if an output of the parsed subcommand is one of its inputs, or
/// another of its outputs. Inputs that only turn up later, such as a profile's parent, are guarded from then.
void guard_files(const CLI::App& command);

}  // namespace lcdscope::cli
