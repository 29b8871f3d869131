// Every parser of captures/. An input is a file, unless it starts with "zip\n": then it is members, each a
// name, a line end and its bytes, with "\n@@" between them. They are zipped here, so no CRC stands in the
// way.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "captures/io/text_file.hpp"
#include "captures/io/zip_writer.hpp"
#include "captures/stream/analog.hpp"
#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

std::string zipped(std::string_view members) {
    std::string archive;
    ZipWriter zip([&](std::string_view bytes) { archive += bytes; });
    while (!members.empty()) {
        const std::string_view member = members.substr(0, members.find("\n@@"));
        const std::string_view name = member.substr(0, member.find('\n'));
        zip.add(name, member.substr(std::min(name.size() + 1, member.size())));
        members.remove_prefix(std::min(member.size() + 3, members.size()));
    }
    zip.finish();
    return archive;
}

/// Aborts unless the stream keeps the promises of source.hpp.
void check_stream(Source& source) {
    std::optional<Edge> last;
    for (auto edges = source.next(); !edges.empty(); edges = source.next()) {
        for (const Edge& edge : edges) {
            if ((edge.high & edge.undefined) != 0 || std::abs(edge.time) > max_ticks) std::abort();
            if (last && edge.time <= last->time) std::abort();
            if (last && edge.high == last->high && edge.undefined == last->undefined) std::abort();
            last = edge;
        }
    }
    if (!last || source.end() < last->time || source.header().timebase.tick.num <= 0) std::abort();
    if (source.edge_counts().size() != source.header().channels.size()) std::abort();
}

/// The same for the analog traces, which the rules read once more.
void check_traces(const Header& header) {
    if (!header.analog) return;
    for (const Trace& trace : header.analog->traces) {
        if (trace.channel >= header.channels.size() || trace.shape.low > trace.shape.high ||
            trace.shape.step < 1)
            std::abort();
    }
    const auto stream = header.analog->open();
    Ticks last = -max_ticks;
    for (VoltsBlock block; stream->next(block); last = block.times.back()) {
        if (block.times.empty() || block.times[0] < last || !std::ranges::is_sorted(block.times))
            std::abort();
        if (block.volts.size() != header.analog->traces.size()) std::abort();
        for (const std::vector<float>& volts : block.volts) {
            if (volts.size() != block.times.size() ||
                !std::ranges::all_of(volts, [](float v) { return std::isfinite(v); }))
                std::abort();
        }
    }
}

void read_any(std::string_view input) {
    const std::string bytes = input.starts_with("zip\n") ? zipped(input.substr(4)) : std::string(input);
    // These go to the parsers of libsigrok and GTKWave, not ours.
    if (bytes.starts_with(std::string(7, '\0')) || bytes.starts_with(std::string_view("\xFE\0", 2))) return;
    if (bytes.find("trace32 ") != std::string::npos || bytes.find("Version\x11") != std::string::npos) return;
    try {
        const auto source = open_capture_bytes(bytes, "fuzz", {.count_edges = true, .threads = 1});
        check_stream(*source);
        check_traces(source->header());
    } catch (const Error& error) {
        if (!std::string_view(error.what()).starts_with("fuzz: ")) std::abort();
    }
    try {
        if (printable(decode_text(input, "fuzz")).find('\x1b') != std::string::npos) std::abort();
    } catch (const Error&) {
        return;
    }
}

}  // namespace
}  // namespace lcdscope

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    lcdscope::read_any({reinterpret_cast<const char*>(data), size});
    return 0;
}
