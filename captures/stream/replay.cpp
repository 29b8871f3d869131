#include "captures/stream/replay.hpp"

#include <algorithm>
#include <thread>
#include <utility>

namespace lcdscope {
namespace {

class RealTimeReplay final : public Source {
public:
    RealTimeReplay(std::unique_ptr<Source> source, std::optional<Duration> duration,
                   const std::atomic<bool>& stop)
        : source_(std::move(source)), duration_(duration), stop_(stop) {}

    const Header& header() const override { return source_->header(); }
    void select(std::span<const std::size_t> positions) override { source_->select(positions); }
    Ticks end() const override { return now_; }
    std::optional<std::string> truncated() const override {
        return drained_ ? source_->truncated() : std::nullopt;
    }

    std::span<const Edge> next() override {
        refill();
        const Ticks finish = drained_ ? std::min(source_->end(), last_moment_) : last_moment_;
        const bool nothing_due = waiting_.empty() || waiting_[0].time > now_;
        if (stop_ || (nothing_due && now_ >= finish)) return {};
        if (nothing_due) {
            std::this_thread::sleep_for(slice);
            now_ = std::min(finish, now_ + std::max<Ticks>(header().timebase.ticks(slice), 1));
        }
        const auto due =
            waiting_.first(std::ranges::upper_bound(waiting_, now_, {}, &Edge::time) - waiting_.begin());
        waiting_ = waiting_.subspan(due.size());
        // Like a device, an idle bus repeats its levels so that the caller gets its turn.
        last_ = due.empty() ? Edge{now_, last_.high, last_.undefined} : due.back();
        return due.empty() ? std::span(&last_, 1) : due;
    }

private:
    static constexpr std::chrono::milliseconds slice{20};

    void refill() {
        if (!waiting_.empty() || drained_) return;
        waiting_ = source_->next();
        drained_ = waiting_.empty();
        if (std::exchange(started_, true) || drained_) return;
        now_ = waiting_[0].time;
        if (duration_) last_moment_ = now_ + header().timebase.ticks(*duration_);
    }

    std::unique_ptr<Source> source_;
    std::optional<Duration> duration_;
    const std::atomic<bool>& stop_;
    std::span<const Edge> waiting_;
    Edge last_;
    Ticks now_ = 0;
    Ticks last_moment_ = max_ticks;
    bool started_ = false;
    bool drained_ = false;
};

}  // namespace

std::unique_ptr<Source> replay_in_real_time(std::unique_ptr<Source> source, std::optional<Duration> duration,
                                            const std::atomic<bool>& stop) {
    return std::make_unique<RealTimeReplay>(std::move(source), duration, stop);
}

}  // namespace lcdscope
