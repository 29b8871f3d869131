#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "captures/support/time.hpp"

namespace lcdscope {

/// One bit per channel of a stream.
using Levels = std::uint64_t;
inline constexpr std::size_t max_stream_channels = 64;

/// The levels from `time` on. A stream's first edge is its starting state; after it times rise strictly
/// and each edge differs from the one before.
struct Edge {
    Ticks time = 0;
    Levels high = 0;
    /// Channels at x or z. Their bit in `high` is 0.
    Levels undefined = 0;

    bool operator==(const Edge&) const = default;
};

/// A use that the owner gave a channel in the analyzer's own program, in that program's words.
struct Role {
    /// "HD44780", "I2C", "SPI".
    std::string protocol;
    /// "RS Signal", "SDA", "Clock".
    std::string line;
};

struct Channel {
    /// "RS"; a bit of a vector is "data[4]".
    std::string name;
    /// The simulator's path to it, "tb.dut"; empty in other formats.
    std::string scope;
    /// The analyzer's own number for it, which skips disabled probes; else its place in the file.
    std::size_t index = 0;
    std::vector<Role> roles;
    /// The name of the analog trace that shows this line, if one does.
    std::string trace;
};

/// Where a capture's edges come from.
enum class Origin : std::uint8_t {
    file,
    device,
    /// Drawn from a table of I²C packets. Only the time of each byte is real.
    packets,
    /// The same from a log without times, so that only their order is real.
    untimed_packets,
};

struct Analog;

struct Header {
    /// "sigrok session, version 2".
    std::string format;
    std::vector<Channel> channels;
    Timebase timebase;
    Origin origin = Origin::file;
    /// Null without analog traces.
    std::shared_ptr<const Analog> analog;
};

/// A capture as one stream of edges. Every member may throw Error.
class Source {
public:
    virtual ~Source() = default;

    virtual const Header& header() const = 0;
    /// Bit n of an edge is header().channels[n]. A capture of over max_stream_channels streams its first
    /// ones, unless this call, before the first next(), makes bit n that of channels[positions[n]].
    virtual void select(std::span<const std::size_t> positions);
    /// The next edges, valid until the next call; empty at the end.
    virtual std::span<const Edge> next() = 0;

    /// The share read so far, 0 to 1, where the size is known.
    virtual std::optional<double> progress() const { return std::nullopt; }
    /// After the last edge: the time at which the recording stopped.
    virtual Ticks end() const = 0;
    /// After the last edge: where and how the file was cut off, if it was.
    virtual std::optional<std::string> truncated() const { return std::nullopt; }
    /// After the last edge, with ReadOptions::count_edges: the edges of every channel, streamed or not.
    virtual std::vector<std::uint64_t> edge_counts() const { return {}; }
};

struct ReadOptions {
    /// Overrides the file's resolution, and gives one to formats that have none.
    std::optional<Ratio> sample_period;
    /// Names the format where content cannot: "binary", "binary:2" (bytes a sample), or a libsigrok module.
    std::string format;
    bool count_edges = false;
    /// Threads that the reader may use; 0 for every core.
    unsigned threads = 0;
};

/// Opens a file, a Logic 2 export folder or "-" (standard input). The format is recognised by content.
std::unique_ptr<Source> open_capture(const std::string& path, const ReadOptions& options = {});
/// Reads a capture held in memory, which must outlive the source. `name` is for messages.
std::unique_ptr<Source> open_capture_bytes(std::string_view bytes, const std::string& name,
                                           const ReadOptions& options = {});
/// Whether `path` is a folder that is one capture (a Logic 2 export).
bool is_capture_folder(const std::string& path);

}  // namespace lcdscope
