#include "captures/stream/reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"

namespace lcdscope {

void Source::select(std::span<const std::size_t> /*positions*/) {
    throw Error("this source cannot select channels");
}

void Reader::check_selection(std::span<const std::size_t> positions) const {
    if (positions.size() > max_stream_channels) {
        throw Error(fmt::format("at most {} channels can be read together", max_stream_channels));
    }
    for (const std::size_t position : positions) {
        if (position >= header_.channels.size()) throw Error(fmt::format("there is no channel {}", position));
    }
}

void Reader::select(std::span<const std::size_t> positions) {
    check_selection(positions);
    std::vector<std::size_t> bits;
    for (const std::size_t position : positions) bits.push_back(bit_of(position));
    route(bits);
}

void Reader::set_channel_bits(const std::vector<Channel>& channels) {
    for (const Channel& channel : channels) bits_.push_back(channel.index);
    for (std::size_t n = 0; n < bits_.size(); ++n) {
        if (bits_[n] != n) return route(bits_);
    }
}

void Reader::route(std::span<const std::size_t> bits) {
    moves_.emplace();
    for (std::size_t n = 0; n < bits.size(); ++n) {
        const int distance = static_cast<int>(n) - static_cast<int>(bits[n]);
        auto move = std::ranges::find(*moves_, distance, &Move::distance);
        if (move == moves_->end()) move = moves_->insert(move, {0, distance});
        move->mask |= Levels{1} << bits[n];
    }
}

std::span<const Edge> Reader::next() {
    while (!ended_) {
        size_ = 0;
        handed_ = {};
        ended_ = !read_more();
        if (ended_ && has_pending_) flush();
        std::span<Edge> edges = handed_.empty() ? std::span(batch_).first(size_) : handed_;
        if (edges.empty()) continue;
        end_ = std::max(end_, edges.back().time);
        if (count_edges_) count(edges);
        if (moves_) edges = apply_routes(edges);
        if (!edges.empty()) return edges;
    }
    return {};
}

std::span<Edge> Reader::apply_routes(std::span<Edge> edges) {
    std::size_t kept = 0;
    for (const Edge edge : edges) {
        Edge routed{edge.time};
        for (const Move& move : *moves_) {
            routed.high |= std::rotl(edge.high & move.mask, move.distance);
            routed.undefined |= std::rotl(edge.undefined & move.mask, move.distance);
        }
        const bool droppable = last_routed_ && !(keeps_repeats_ && edges.size() == 1);
        if (droppable && routed.high == last_routed_->high && routed.undefined == last_routed_->undefined) {
            continue;
        }
        last_routed_ = edges[kept++] = routed;
    }
    return edges.first(kept);
}

void Reader::count(std::span<const Edge> edges) {
    Edge before = last_counted_.value_or(edges.front());
    for (const Edge& edge : edges) {
        Levels changed = (edge.high ^ before.high) | (edge.undefined ^ before.undefined);
        for (; changed != 0; changed &= changed - 1) ++counts_[std::countr_zero(changed)];
        before = edge;
    }
    last_counted_ = before;
}

std::vector<std::uint64_t> Reader::edge_counts() const {
    std::vector<std::uint64_t> counts;
    for (std::size_t n = 0; count_edges_ && n < header_.channels.size(); ++n)
        counts.push_back(counts_[bit_of(n)]);
    return counts;
}

}  // namespace lcdscope
