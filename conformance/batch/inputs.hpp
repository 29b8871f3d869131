#pragma once

#include "conformance/engine/options.hpp"

namespace lcdscope {

/// What the captures of one folder are checked with.
struct FolderPlan {
    /// The caller's, filled in from `settings`.
    CheckOptions options;
    Plan plan;
    std::vector<std::string> settings;
    /// Why the settings are of no use, if so.
    std::string error;
};

/// A file that may be a capture.
struct BatchInput {
    std::string path;
    /// By the user, so that it is an error if it is no capture.
    bool named = false;
    std::shared_ptr<const FolderPlan> folder;
    /// For a folder that cannot be listed or holds no capture.
    std::string error;
};

/// The files named and those below the folders named, each once, in sorted order. Hidden files and links to
/// folders are left out. Throws Error for a mistake in `options`.
std::vector<BatchInput> find_inputs(const std::vector<std::string>& paths, const CheckOptions& options);

/// Null for a file that was not named and is no capture. Throws Error.
std::unique_ptr<Source> open_batch_input(const BatchInput& input, unsigned threads);

/// Whether `path` is a folder of captures, as opposed to one capture.
bool is_batch_folder(const std::string& path);
bool has_capture_extension(const std::string& path);

}  // namespace lcdscope
