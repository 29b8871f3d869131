#include "captures/stream/merged_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/stream/reader.hpp"
#include "captures/support/error.hpp"

namespace lcdscope {
namespace {

class MergedReader : public Reader {
public:
    MergedReader(Tracks tracks, TimeGrid grid, const ReadOptions& options)
        : Reader(options.count_edges), from_(std::move(tracks)), grid_(std::move(grid)) {
        if (from_.tracks.empty()) fail(from_.cut.value_or("the capture has no logic channels"));
        if (from_.tracks.size() > max_stream_channels) {
            fail(fmt::format("it has more than the limit of {} channels", max_stream_channels));
        }
        header_ = std::move(from_.header);
        header_.timebase = with_user_resolution(grid_.timebase(), options);
        truncated_ = from_.cut;
        undefined_ = first_channels(from_.tracks.size());
        ahead_.resize(from_.tracks.size());
        for (std::size_t n = 0; n < ahead_.size(); ++n) advance(n);
        if (earliest() >= stop_) fail(truncated_.value_or("it holds no samples"));
    }

    std::optional<double> progress() const override {
        std::optional<double> least;
        for (const auto& track : from_.tracks) {
            if (track->progress) least = std::min(least.value_or(1), *track->progress);
        }
        return least;
    }

private:
    static constexpr std::int64_t never = INT64_MAX;

    bool read_more() override {
        while (!full()) {
            const std::int64_t time = earliest();
            if (time >= stop_) {
                end_ = ticks(std::max(stop_ == never ? last_end_ : stop_, last_time_));
                return false;
            }
            for (std::size_t n = 0; n < ahead_.size(); ++n) {
                if (ahead_[n].time != time) continue;
                const Levels bit = Levels{1} << n;
                high_ = (high_ & ~bit) | (ahead_[n].level == ChannelTrack::Level::high ? bit : 0);
                undefined_ =
                    (undefined_ & ~bit) | (ahead_[n].level == ChannelTrack::Level::undefined ? bit : 0);
                advance(n);
            }
            add(ticks(time), high_, undefined_);
            last_time_ = time;
        }
        return true;
    }

    std::int64_t earliest() const { return std::ranges::min(ahead_, {}, &ChannelTrack::Change::time).time; }

    void advance(std::size_t n) {
        ChannelTrack& track = *from_.tracks[n];
        ahead_[n] = track.next().value_or(ChannelTrack::Change{never, {}});
        if (ahead_[n].time != never) return;
        last_end_ = std::max(last_end_, track.end);
        if (track.cut && track.end < stop_) {
            stop_ = track.end;
            truncated_ = track.cut;
        }
    }

    Ticks ticks(std::int64_t time) {
        const std::optional<Ticks> result = grid_.ticks(time);
        if (!result) fail("a time is beyond the limit of 2^61 ticks");
        return *result;
    }

    [[noreturn]] void fail(std::string_view cause) const {
        throw Error(fmt::format("{}: {}", from_.name, cause));
    }

    Tracks from_;
    TimeGrid grid_;
    std::vector<ChannelTrack::Change> ahead_;
    Levels high_ = 0;
    Levels undefined_ = 0;
    std::int64_t stop_ = never;
    std::int64_t last_end_ = -max_ticks;
    std::int64_t last_time_ = -max_ticks;
};

}  // namespace

std::unique_ptr<Source> open_merged(Tracks tracks, TimeGrid grid, const ReadOptions& options) {
    return std::make_unique<MergedReader>(std::move(tracks), std::move(grid), options);
}

}  // namespace lcdscope
