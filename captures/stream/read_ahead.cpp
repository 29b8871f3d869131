#include "captures/stream/read_ahead.hpp"

#include <array>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace lcdscope {
namespace {

/// Each hand-over may wake a thread, so it carries many of the source's batches.
constexpr std::size_t parcel_edges = 16384;

class ReadAhead final : public Source {
public:
    explicit ReadAhead(std::unique_ptr<Source> source) : source_(std::move(source)) {}
    ReadAhead(const ReadAhead&) = delete;
    ~ReadAhead() override {
        if (!worker_.joinable()) return;
        change([&] { abandoned_ = true; });
        worker_.join();
    }

    const Header& header() const override { return source_->header(); }
    void select(std::span<const std::size_t> positions) override { source_->select(positions); }
    std::span<const Edge> next() override {
        if (read_directly_ >= parcel_edges) return next_parcel();
        const std::span<const Edge> edges = source_->next();
        read_directly_ += edges.size();
        return edges;
    }
    std::optional<double> progress() const override {
        return held_ != nullptr ? held_->progress : source_->progress();
    }
    Ticks end() const override { return source_->end(); }
    std::optional<std::string> truncated() const override { return source_->truncated(); }
    std::vector<std::uint64_t> edge_counts() const override { return source_->edge_counts(); }

private:
    struct Parcel {
        std::vector<Edge> edges;
        std::optional<double> progress;
        bool last = false;
        /// What ended the stream, after these edges.
        std::exception_ptr error;
    };

    std::span<const Edge> next_parcel() {
        if (held_ == nullptr) worker_ = std::thread([this] { work(); });
        if (held_ == nullptr || !held_->last) {
            if (held_ != nullptr) change([&] { ++emptied_; });
            std::unique_lock lock(mutex_);
            changed_.wait(lock, [&] { return filled_ > emptied_; });
            held_ = &parcels_[emptied_ % parcels_.size()];
            if (!held_->edges.empty()) return held_->edges;
        }
        if (held_->error) std::rethrow_exception(held_->error);
        return {};
    }

    void work() {
        for (bool last = false; !last; change([&] { ++filled_; })) {
            std::unique_lock lock(mutex_);
            changed_.wait(lock, [&] { return abandoned_ || filled_ < emptied_ + parcels_.size(); });
            if (abandoned_) return;
            Parcel& parcel = parcels_[filled_ % parcels_.size()];
            lock.unlock();
            fill(parcel);
            last = parcel.last;
        }
    }

    void fill(Parcel& parcel) {
        parcel.edges.clear();
        try {
            while (!parcel.last && parcel.edges.size() < parcel_edges) {
                const std::span<const Edge> edges = source_->next();
                parcel.edges.insert(parcel.edges.end(), edges.begin(), edges.end());
                parcel.last = edges.empty();
            }
            parcel.progress = source_->progress();
        } catch (...) {
            parcel.error = std::current_exception();
            parcel.last = true;
        }
    }

    void change(const auto& how) {
        {
            const std::lock_guard lock(mutex_);
            how();
        }
        changed_.notify_one();
    }

    std::unique_ptr<Source> source_;
    std::size_t read_directly_ = 0;
    std::array<Parcel, 4> parcels_;
    /// The one whose edges the caller has.
    const Parcel* held_ = nullptr;
    std::thread worker_;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::size_t filled_ = 0;
    std::size_t emptied_ = 0;
    bool abandoned_ = false;
};

}  // namespace

std::unique_ptr<Source> read_ahead(std::unique_ptr<Source> source) {
    return std::make_unique<ReadAhead>(std::move(source));
}

}  // namespace lcdscope
