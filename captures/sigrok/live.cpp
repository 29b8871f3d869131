#include "captures/sigrok/live.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <thread>
#include <utility>

#include "captures/sigrok/device.hpp"
#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/error.hpp"

namespace lcdscope {
namespace {

/// libsigrok runs on a thread of its own, so that drawing the screen never makes it miss a USB transfer.
class DeviceReader : public Reader {
public:
    DeviceReader(const DeviceOptions& options, const std::atomic<bool>& stop)
        : Reader(false),
          stop_(stop),
          session_([this](auto edges, Ticks samples) { receive(edges, samples); }),
          device_(session_.context(), options) {
        keeps_repeats_ = true;
        header_ = {options.driver + " device", session_.attach(device_.get()),
                   sampled(device_.period(), "the device's sample rate"), Origin::device};
        set_channel_bits(header_.channels);
        limit_ = device_.sample_limit();
    }
    DeviceReader(const DeviceReader&) = delete;
    DeviceReader& operator=(const DeviceReader&) = delete;
    ~DeviceReader() override {
        if (!thread_.joinable()) return;
        std::unique_lock lock(mutex_);
        abandoned_ = true;
        changed_.notify_all();
        while (!changed_.wait_for(lock, beat, [&] { return finished_; })) request_stop(lock);
        lock.unlock();
        thread_.join();
    }

private:
    static constexpr std::chrono::milliseconds beat{50};
    static constexpr std::size_t most_waiting_edges = 1 << 19;

    void acquire() {
        const bool started = SIGROK(sr_session_start)(session_.get()) == SR_OK;
        if (started) SIGROK(sr_session_run)(session_.get());
        const std::lock_guard lock(mutex_);
        finished_ = true;
        changed_.notify_all();
    }

    void receive(std::span<const Edge> edges, Ticks samples) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return abandoned_ || waiting_.size() < most_waiting_edges; });
        if (abandoned_) return;
        waiting_.insert(waiting_.end(), edges.begin(), edges.end());
        samples_ = samples;
        if (waiting_.size() >= batch_edges) changed_.notify_all();
    }

    /// libsigrok may call receive() from within.
    void request_stop(std::unique_lock<std::mutex>& lock) {
        lock.unlock();
        SIGROK(sr_session_stop)(session_.get());
        lock.lock();
    }

    bool read_more() override {
        if (!thread_.joinable()) thread_ = std::thread([this] { acquire(); });
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, beat, [&] { return finished_ || waiting_.size() >= batch_edges; });
        const bool finished = finished_;
        const Ticks samples = std::min(samples_, limit_);
        taken_.clear();
        taken_.swap(waiting_);
        changed_.notify_all();
        lock.unlock();

        std::erase_if(taken_, [&](const Edge& edge) {
            return edge.time >= limit_ || std::exchange(levels_, edge.high) == edge.high;
        });
        if (taken_.empty() && levels_ && samples > end_ && !finished)
            taken_.push_back({samples - 1, *levels_});
        hand_over(taken_);
        end_ = samples;
        if (stop_ || samples == limit_) return false;
        if (finished) report_early_end();
        return !finished;
    }

    void report_early_end() {
        const std::string remedy = fmt::format(
            "it was unplugged, or USB could not keep up with {}; try a lower --samplerate, fewer --channels, "
            "or "
            "a USB port that it does not share{}",
            rate_text(device_.period()), quoted_log(take_sigrok_log()));
        if (!levels_) throw Error("the device sent no samples: " + remedy);
        truncated_ = fmt::format("the device stopped after {}: {}",
                                 format_duration(header_.timebase.duration(end_)), remedy);
    }

    const std::atomic<bool>& stop_;
    SigrokSession session_;
    SigrokDevice device_;
    Ticks limit_ = max_ticks;
    std::vector<Edge> taken_;
    std::optional<Levels> levels_;
    std::thread thread_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Edge> waiting_;
    Ticks samples_ = 0;
    bool finished_ = false;
    bool abandoned_ = false;
};

}  // namespace

std::unique_ptr<Source> open_device(const DeviceOptions& options, const std::atomic<bool>& stop) {
    return std::make_unique<DeviceReader>(options, stop);
}

}  // namespace lcdscope
