#pragma once

#include <array>
#include <condition_variable>
#include <mutex>

namespace lcdscope {

/// A few parcels that go round between one thread that fills them and one that empties them.
template <class Parcel>
class Conveyor {
public:
    // Both wait for a parcel, and give null once stop() has been called.
    Parcel* to_fill() {
        return await([&] { return filled_ < emptied_ + parcels_.size(); }, filled_);
    }
    Parcel* to_empty() {
        return await([&] { return emptied_ < filled_; }, emptied_);
    }

    void filled() {
        change([&] { ++filled_; });
    }
    void emptied() {
        change([&] { ++emptied_; });
    }
    void stop() {
        change([&] { stopped_ = true; });
    }
    /// Waits until every parcel has been emptied; false if it was stopped.
    bool drain() {
        return await([&] { return emptied_ == filled_; }, filled_) != nullptr;
    }

private:
    Parcel* await(const auto& ready, const std::size_t& turn) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return stopped_ || ready(); });
        return stopped_ ? nullptr : &parcels_[turn % parcels_.size()];
    }

    void change(const auto& how) {
        {
            const std::lock_guard lock(mutex_);
            how();
        }
        changed_.notify_one();
    }

    std::array<Parcel, 4> parcels_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::size_t filled_ = 0;
    std::size_t emptied_ = 0;
    bool stopped_ = false;
};

}  // namespace lcdscope
