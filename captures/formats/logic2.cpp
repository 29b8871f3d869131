// Saleae Logic 2 binary exports: one digital_N.bin for each channel, listing the times at which it flips.
#include "captures/formats/logic2.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "captures/stream/merged_reader.hpp"

namespace lcdscope {
namespace {

class Logic2Track : public ChannelTrack {
public:
    explicit Logic2Track(Input input) : input_(std::move(input)) {
        const std::string_view head = input_.peek(16);
        if (head.size() < 16 || !head.starts_with("<SALEAE>")) fail("this is not a Logic 2 binary export");
        version_ = number_at<std::int32_t>(head, 8);
        if (number_at<std::int32_t>(head, 12) != 0)
            fail("this is no export of a channel; in Logic 2 choose Export Raw Data");
        if (version_ != 0 && version_ != 1)
            fail("this version is not one that lcdscope reads; export CSV instead");
        input_.consume(16);
        pieces_ = version_ == 0 ? 1 : input_.take<std::uint64_t>().value_or(0);
        if (pieces_ == 0 || !read_piece()) fail("it holds no samples");
    }

    std::optional<Change> next() override {
        if (std::exchange(starting_, false)) return Change{time_, level(high_)};
        if (flips_ > 0) {
            const auto seconds = input_.take<double>();
            if (!seconds) return stop_early();
            advance_to(*seconds);
            if (--flips_ % 1024 == 0) progress = input_.progress();
            high_ = !high_;
            return Change{time_, level(high_)};
        }
        end = time_ = std::max(end, time_);
        if (pieces_ == 0) return std::nullopt;
        const Change gap{end, Level::undefined};
        return read_piece() ? gap : stop_early();
    }

    /// Appends the first flips' times, without consuming them.
    void preview(std::vector<Picoseconds>& times) {
        const std::string_view bytes = input_.peek(std::min<std::uint64_t>(flips_, 1024) * sizeof(double));
        for (std::size_t at = 0; at + sizeof(double) <= bytes.size(); at += sizeof(double)) {
            if (const auto time = logic2_time(number_at<double>(bytes, at))) times.push_back(*time);
        }
    }

    std::optional<Ratio> period;

private:
    bool read_piece() {
        const std::size_t size = version_ == 0 ? 28 : 36;
        const std::string_view head = input_.peek(size);
        if (head.size() < size) return false;
        high_ = number_at<std::uint32_t>(head, 0) != 0;
        if (version_ == 1) period = period_of(fmt::format("{}", number_at<double>(head, 4)));
        advance_to(number_at<double>(head, size - 24));
        end = logic2_time(number_at<double>(head, size - 16)).value_or(time_);
        flips_ = number_at<std::uint64_t>(head, size - 8);
        input_.consume(size);
        --pieces_;
        starting_ = true;
        return true;
    }

    void advance_to(double seconds) {
        const auto time = logic2_time(seconds);
        if (!time) fail(fmt::format("{} s is not a valid time", seconds));
        if (*time < time_) fail(fmt::format("time goes backwards, to {} s", seconds));
        time_ = *time;
    }

    std::optional<Change> stop_early() {
        end = time_ + 1;
        cut = fmt::format("{} ends at byte {}, before its last edge",
                          std::filesystem::path(input_.name()).filename().string(), input_.offset());
        return std::nullopt;
    }

    [[noreturn]] void fail(std::string_view cause) const {
        input_.fail(fmt::format("byte {}: {}", input_.offset(), cause));
    }

    Input input_;
    int version_ = 0;
    std::uint64_t pieces_ = 0;
    std::uint64_t flips_ = 0;
    Picoseconds time_ = -max_ticks;
    bool high_ = false;
    bool starting_ = false;
};

}  // namespace

std::optional<Picoseconds> logic2_time(double seconds) {
    const long double time = static_cast<long double>(seconds) * one_picosecond.den;
    return 2 * std::abs(time) < max_ticks ? std::optional<Picoseconds>(std::llrint(time)) : std::nullopt;
}

std::unique_ptr<Source> open_logic2_digital(std::string name, std::map<std::size_t, Input>& inputs,
                                            const ReadOptions& options) {
    Tracks tracks{nullptr, std::move(name), {logic2_binary_format}};
    std::vector<Picoseconds> times;
    std::optional<Ratio> period;
    for (auto& [channel, input] : inputs) {
        auto track = std::make_unique<Logic2Track>(std::move(input));
        track->preview(times);
        if (track->period) period = track->period;
        tracks.header.channels.push_back({fmt::format("Channel {}", channel), "", channel});
        tracks.tracks.push_back(std::move(track));
    }
    if (period)
        return open_merged(std::move(tracks), {one_picosecond, counted_timebase(period, {})}, options);
    std::sort(times.begin(), times.end());
    const bool whole_nanoseconds =
        std::ranges::all_of(times, [](Picoseconds time) { return time % 1000 == 0; });
    return open_merged(std::move(tracks), {times, whole_nanoseconds ? 1000 : 2}, options);
}

}  // namespace lcdscope
