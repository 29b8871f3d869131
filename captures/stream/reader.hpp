#pragma once

#include <array>
#include <bit>

#include "captures/stream/source.hpp"

namespace lcdscope {

/// The lowest `count` channels.
constexpr Levels first_channels(std::size_t count) {
    return count >= 64 ? ~Levels{0} : (Levels{1} << count) - 1;
}

/// What every format's Source shares: batches, the stream's invariants, selection and edge counts.
/// A format fills in header_ and end_, and implements read_more().
class Reader : public Source {
public:
    const Header& header() const final { return header_; }
    void select(std::span<const std::size_t> positions) override;
    std::span<const Edge> next() final;
    Ticks end() const final { return end_ == -max_ticks ? 0 : end_; }
    std::optional<std::string> truncated() const final { return truncated_; }
    std::vector<std::uint64_t> edge_counts() const override;

protected:
    static constexpr std::size_t batch_edges = 2048;

    explicit Reader(bool count_edges) : count_edges_(count_edges) {}

    /// Adds edges until full(), or fewer. Returns false when the capture has ended.
    virtual bool read_more() = 0;

    /// The levels from `time` on, which is not before the last call's. A later call for the same time wins.
    void add(Ticks time, Levels high, Levels undefined = 0) {
        if (has_pending_ && time != pending_.time) flush();
        pending_ = {time, high, undefined};
        has_pending_ = true;
    }
    bool full() const { return size_ >= batch_edges; }
    /// In place of add(), once per read_more(): edges that already keep the stream's invariants.
    void hand_over(std::span<Edge> edges) { handed_ = edges; }
    /// In the levels that the format gives, each channel is the bit of its index, not of its position.
    void set_channel_bits(const std::vector<Channel>& channels);
    /// Throws unless `positions` is a valid argument of select().
    void check_selection(std::span<const std::size_t> positions) const;

    /// A live source's edge that changes nothing is passed on, to show that time has passed.
    bool keeps_repeats_ = false;
    Header header_;
    Ticks end_ = -max_ticks;
    std::optional<std::string> truncated_;

private:
    /// Bits that move the same distance, together.
    struct Move {
        Levels mask;
        int distance;
    };

    void flush() {
        has_pending_ = false;
        if (last_added_ && pending_.high == last_added_->high &&
            pending_.undefined == last_added_->undefined) {
            return;
        }
        if (size_ == batch_.size()) batch_.resize(size_ * 2 + 64);
        last_added_ = batch_[size_++] = pending_;
    }
    std::size_t bit_of(std::size_t position) const { return bits_.empty() ? position : bits_[position]; }
    void route(std::span<const std::size_t> bits);
    void count(std::span<const Edge> edges);
    std::span<Edge> apply_routes(std::span<Edge> edges);

    std::vector<Edge> batch_;
    std::size_t size_ = 0;
    std::span<Edge> handed_;
    Edge pending_;
    bool has_pending_ = false;
    std::optional<Edge> last_added_;
    bool ended_ = false;

    std::vector<std::size_t> bits_;
    std::optional<std::vector<Move>> moves_;
    std::optional<Edge> last_routed_;

    bool count_edges_;
    std::optional<Edge> last_counted_;
    std::array<std::uint64_t, max_stream_channels> counts_{};
};

}  // namespace lcdscope
