#pragma once

#include <functional>

#include "captures/io/zip.hpp"
#include "captures/stream/source.hpp"

namespace lcdscope {

/// Opens an input once more, from its start.
using Reopen = std::function<Input()>;

/// An input whose format is still to be found.
struct Candidate {
    Input input;
    /// Set if the input is a zip archive.
    std::unique_ptr<Zip> zip;
    const ReadOptions& options;
    /// Null for a pipe.
    Reopen reopen;

    /// For a text format that reads the input several times. A pipe is first copied to a temporary file.
    const Reopen& rereadable();
};

/// `input` as a candidate: inflated, if it is gzipped.
Candidate candidate_of(Input input, const ReadOptions& options);

// Each returns null, having consumed nothing, unless the candidate is of its format.
std::unique_ptr<Source> open_sr(Candidate& candidate);
std::unique_ptr<Source> open_dsl(Candidate& candidate);
std::unique_ptr<Source> open_sal(Candidate& candidate);
std::unique_ptr<Source> open_logic2_file(Candidate& candidate);
/// Through GTKWave's fst2vcd.
std::unique_ptr<Source> open_fst(Candidate& candidate);
std::unique_ptr<Source> open_vcd(Candidate& candidate);
std::unique_ptr<Source> open_lac(Candidate& candidate);
std::unique_ptr<Source> open_packet_table(Candidate& candidate);
std::unique_ptr<Source> open_bus_pirate(Candidate& candidate);
std::unique_ptr<Source> open_csv(Candidate& candidate);
/// Raw samples have no mark: it takes a sample rate from the user, and a name that suggests nothing else.
std::unique_ptr<Source> open_unmarked_binary(Candidate& candidate);

/// `options.format` is "binary" or "binary:N".
std::unique_ptr<Source> open_binary(Input input, const ReadOptions& options);
std::unique_ptr<Source> open_logic2_folder(const std::string& path, const ReadOptions& options);
/// Through the input module of libsigrok called `module`.
std::unique_ptr<Source> open_with_sigrok(Input input, const std::string& module, const ReadOptions& options);

}  // namespace lcdscope
