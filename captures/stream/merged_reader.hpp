#pragma once

#include "captures/stream/lattice.hpp"

namespace lcdscope {

/// One channel of a format that stores each by itself.
class ChannelTrack {
public:
    enum class Level { low, high, undefined };
    struct Change {
        std::int64_t time;
        Level level;
    };

    virtual ~ChannelTrack() = default;

    /// The starting level, then each change. Times do not fall.
    virtual std::optional<Change> next() = 0;

    /// Where its data ends, once next() has given none.
    std::int64_t end = 0;
    std::optional<std::string> cut;
    std::optional<double> progress;

protected:
    static Level level(bool high) { return high ? Level::high : Level::low; }
};

/// What open_merged() needs. `owner` is whatever the tracks read from.
struct Tracks {
    std::shared_ptr<const void> owner;
    std::string name;
    Header header;
    /// One for each channel.
    std::vector<std::unique_ptr<ChannelTrack>> tracks;
    std::optional<std::string> cut;
};

/// Merges tracks into one stream, which ends where the first track that was cut off does.
std::unique_ptr<Source> open_merged(Tracks tracks, TimeGrid grid, const ReadOptions& options);

}  // namespace lcdscope
