#pragma once

// Keeps a command from writing over what it reads. Files are told apart by device and inode, so no other
// path or link gets round it. It is off in the libraries, whose callers may well rewrite what they once read.

#include <string>

namespace lcdscope {

/// From now on, OutputFile refuses every file that has been noted.
void start_guarding_inputs();

/// "-" is standard input. Only regular files count. Safe on any thread, as all of these are.
void note_input(const std::string& path);
/// For a file that was only looked at, or that the command is meant to rewrite.
void forget_input(const std::string& path);

/// Throws Error if `output` is a file that has been noted.
void refuse_if_input(const std::string& output);

}  // namespace lcdscope
