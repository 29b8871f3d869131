#pragma once

#include <filesystem>

#include "conformance/engine/options.hpp"

namespace lcdscope {

inline constexpr std::string_view settings_name = "lcdscope.toml";

/// `options`, with what they leave open filled in from the text of a lcdscope.toml. Ignored rules add up.
/// Paths in it are relative to `path`'s folder. Throws Error, with the line.
CheckOptions with_settings(CheckOptions options, const std::string& text, const std::string& path);

/// The lcdscope.toml files that bear on a folder, nearest first: its own, then those above it as far as the
/// root of the repository.
std::vector<std::string> settings_files(const std::filesystem::path& folder);

}  // namespace lcdscope
