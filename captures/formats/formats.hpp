#pragma once

#include "captures/io/zip.hpp"
#include "captures/stream/source.hpp"

namespace lcdscope {

/// An input whose format is still to be found.
struct Candidate {
    Input input;
    /// Set if the input is a zip archive.
    std::unique_ptr<Zip> zip;
    const ReadOptions& options;
};

// Each returns null, having consumed nothing, unless the candidate is of its format.
std::unique_ptr<Source> open_sr(Candidate& candidate);
std::unique_ptr<Source> open_dsl(Candidate& candidate);
std::unique_ptr<Source> open_sal(Candidate& candidate);
std::unique_ptr<Source> open_logic2_file(Candidate& candidate);
std::unique_ptr<Source> open_vcd(Candidate& candidate);
std::unique_ptr<Source> open_lac(Candidate& candidate);
std::unique_ptr<Source> open_csv(Candidate& candidate);
/// Raw samples have no mark: it takes a sample rate from the user, and a name that suggests nothing else.
std::unique_ptr<Source> open_unmarked_binary(Candidate& candidate);
std::unique_ptr<Source> open_sigrok_only(Candidate& candidate);

/// `options.format` is "binary" or "binary:N".
std::unique_ptr<Source> open_binary(Input input, const ReadOptions& options);
std::unique_ptr<Source> open_logic2_folder(const std::string& path, const ReadOptions& options);
/// Through the input module of libsigrok called `module`.
std::unique_ptr<Source> open_with_sigrok(Input input, const std::string& module, const ReadOptions& options);

}  // namespace lcdscope
