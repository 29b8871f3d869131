#include "captures/testing/fixtures.hpp"

#include <libdeflate.h>

#include <random>

#include "captures/stream/reader.hpp"

namespace lcdscope {

void PrintTo(const Edge& edge, std::ostream* out) {
    *out << edge.time << ":" << edge.high << "/" << edge.undefined;
}

Reading drain(Source& source) {
    Reading reading{read_all(source), {}, source.edge_counts(), source.truncated()};
    for (const Channel& channel : reading.header.channels) reading.names.push_back(channel.name);
    return reading;
}

Reading read_bytes(std::string_view bytes, ReadOptions options, const std::string& name) {
    options.count_edges = true;
    return drain(*open_capture_bytes(bytes, name, options));
}

std::string read_error(std::string_view bytes, const std::string& name) {
    try {
        read_bytes(bytes, {}, name);
    } catch (const NotACapture& error) {
        return std::string("not a capture: ") + error.what();
    } catch (const Error& error) {
        return error.what();
    }
    return "";
}

std::string zip_of(const std::vector<std::pair<std::string, std::string>>& members) {
    std::string all;
    ZipWriter zip([&](std::string_view bytes) { all += bytes; });
    for (const auto& [name, bytes] : members) zip.add(name, bytes);
    zip.finish();
    return all;
}

std::string gzip_of(std::string_view bytes) {
    libdeflate_compressor* compressor = libdeflate_alloc_compressor(6);
    std::string out(libdeflate_gzip_compress_bound(compressor, bytes.size()), '\0');
    out.resize(libdeflate_gzip_compress(compressor, bytes.data(), bytes.size(), out.data(), out.size()));
    libdeflate_free_compressor(compressor);
    return out;
}

Waveform random_capture(std::size_t channels, std::size_t edges, Ticks gap) {
    std::mt19937_64 random(channels);
    Waveform waveform{{"test", {}, sampled({1, 24'000'000}, "test")}};
    for (std::size_t n = 0; n < channels; ++n)
        waveform.header.channels.push_back({"ch " + std::to_string(n), "", n});
    for (Levels levels = 0; waveform.edges.size() < edges;
         levels ^= (random() | 1) & first_channels(channels)) {
        waveform.edges.push_back({waveform.end, levels});
        waveform.end += 1 + static_cast<Ticks>(random() % gap);
    }
    return waveform;
}

ScratchFolder::ScratchFolder() {
    std::string pattern = testing::TempDir() + "lcdscope-XXXXXX";
    path = ::mkdtemp(pattern.data());
}

}  // namespace lcdscope
