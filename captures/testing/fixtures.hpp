#pragma once

#include <gmock/gmock.h>

#include <filesystem>

#include "captures/formats/writers.hpp"
#include "captures/support/error.hpp"

namespace lcdscope {

using Edges = std::vector<Edge>;
using Names = std::vector<std::string>;

void PrintTo(const Edge& edge, std::ostream* out);

/// All that reading a capture gives.
struct Reading : Waveform {
    Names names;
    std::vector<std::uint64_t> counts;
    std::optional<std::string> truncated;
};

Reading drain(Source& source);
Reading read_bytes(std::string_view bytes, ReadOptions options = {}, const std::string& name = "test");
/// The message that reading ends in, led by "not a capture: " for NotACapture; empty if it succeeds.
std::string read_error(std::string_view bytes, const std::string& name = "test");

std::string zip_of(const std::vector<std::pair<std::string, std::string>>& members);
std::string gzip_of(std::string_view bytes);
/// A 24 MHz capture with random levels, `gap` samples apart at most.
Waveform random_capture(std::size_t channels, std::size_t edges, Ticks gap);

template <class... Numbers>
std::string bytes_of(Numbers... numbers) {
    std::string bytes;
    append_numbers(bytes, numbers...);
    return bytes;
}

/// A folder that lasts for one test.
class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() { std::filesystem::remove_all(path); }

    std::string operator/(const std::string& name) const { return path / name; }

    std::filesystem::path path;
};

}  // namespace lcdscope
