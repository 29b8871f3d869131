#include "conformance/detect/lookout.hpp"

#include <algorithm>

#include "conformance/detect/names.hpp"
#include "conformance/detect/search.hpp"

namespace lcdscope {
namespace {

/// Detection is tried on a short stretch first, and on longer ones only while it is in doubt.
constexpr std::size_t shortest_stretch = 16'384;
constexpr std::size_t stretch_growth = 6;
constexpr std::size_t longest_stretch = 262'144;
/// The end of a full stretch is kept whole: the display may have just begun in it.
constexpr std::size_t kept_whole = longest_stretch / 4;
/// Before that, only the calmest lines keep their edges, up to this many.
constexpr std::size_t most_calm_edges = longest_stretch / 8;
/// A line has come to life if it is this many times as busy as ever before.
constexpr std::size_t livelier = 3;

/// An eager lookout takes a display that is merely plausible from this many edges on.
constexpr std::size_t patient_edges = 8192;
constexpr std::size_t eager_step = 32;

bool same_levels(const Edge& a, const Edge& b) { return a.high == b.high && a.undefined == b.undefined; }

Levels calmest_lines(const Excerpt& excerpt) {
    std::vector<int> channels = excerpt.busiest(max_stream_channels, 0);
    Levels calm = ~Levels{0};
    std::size_t edges = 0;
    std::for_each(channels.rbegin(), channels.rend(), [&](int channel) {
        edges += excerpt.changes[channel];
        if (edges > most_calm_edges) calm &= ~(Levels{1} << channel);
    });
    return calm;
}

}  // namespace

Lookout::Lookout(const Header& header, const Hints& hints, bool eager)
    : header_(header), hints_(hints), eager_(eager), next_look_(eager ? eager_step : shortest_stretch) {}

std::optional<Detection> Lookout::take(std::span<const Edge>& edges) {
    while (!edges.empty()) {
        const Edge edge{edges[0].time, edges[0].high & heeded_, edges[0].undefined & heeded_};
        edges = edges.subspan(1);
        if (held_.empty() || !same_levels(edge, held_.back())) held_.push_back(edge);
        if (held_.size() < next_look_ || (!eager_ && drop_free_running_clocks())) continue;

        likely_ = look(false);
        if (likely_ && is_certain(*likely_)) return likely_;
        if (held_.size() >= longest_stretch) make_room();
        const std::size_t size = held_.size();
        const std::size_t eager_look = size + (size < patient_edges ? eager_step + size / 16 : size / 2);
        next_look_ = std::min(eager_ ? eager_look : next_look_ * stretch_growth, longest_stretch);
    }
    return std::nullopt;
}

std::optional<Detection> Lookout::look(bool last_chance) const {
    // At the end, named pins are read even if they have been quiet.
    const bool named = hints_.pins.mask() != 0 ||
                       pins_by_name(header_.channels, bus_info(Bus::m6800_4), ~Levels{0}).has(Pin::e);
    if (!(last_chance && named) && !has_news()) return std::nullopt;
    Hints hints = hints_;
    hints.memo = &memo_;
    std::optional<Detection> detection = detect(header_, held_, hints);
    if (detection && detection->fit.transactions == 0 && !detection->fit.plausible() && !last_chance)
        return std::nullopt;
    return detection;
}

bool Lookout::is_certain(const Detection& detection) const {
    const Fit& fit = detection.fit;
    if (detection.settled) return true;
    // A serial display's framing is proof enough. A backpack's wiring may yet turn out to be another.
    if (eager_ && fit.plausible() && detection.rivals.empty() &&
        (!fit.setup.wiring || held_.size() >= patient_edges))
        return true;
    return held_.size() >= longest_stretch && !begins_late(fit.setup);
}

bool Lookout::begins_late(const Setup& setup) const {
    Sampler sampler;
    sampler.run(*make_bus_decoder(setup, header_.timebase, sampler),
                std::span(held_).first(held_.size() - kept_whole));
    const bool nothing_yet = sampler.transactions.empty();
    sampler.run(*make_bus_decoder(setup, header_.timebase, sampler), std::span(held_).last(kept_whole));
    return nothing_yet && !sampler.transactions.empty();
}

// A simulator's system clock would fill the stretch before the display has been spoken to.
bool Lookout::drop_free_running_clocks() {
    constexpr std::size_t most_clocks = 4;
    constexpr std::size_t least_share = 8;
    const Excerpt excerpt(held_, header_.channels.size(), header_.timebase);
    const Levels before = heeded_;
    for (const int channel : excerpt.busiest(most_clocks, hints_.pins.mask())) {
        if (excerpt.changes[channel] * least_share > held_.size() && is_free_running(excerpt, channel))
            heeded_ &= ~(Levels{1} << channel);
    }
    if (heeded_ == before) return false;
    moved_ |= ~heeded_;
    for (Edge& edge : held_) edge = {edge.time, edge.high & heeded_, edge.undefined & heeded_};
    held_.erase(std::unique(held_.begin(), held_.end(), same_levels), held_.end());
    return true;
}

// A display that joins other traffic wakes a line of its own, its strobe or select, unless it is on I²C.
bool Lookout::has_news() const {
    if (!fruitless_ || likely_) return true;
    const Excerpt excerpt(held_, header_.channels.size(), header_.timebase);
    for (int channel = 0; channel < excerpt.channels; ++channel) {
        if (excerpt.changes[channel] > livelier * (*fruitless_)[channel]) return true;
    }
    const Ranking on_i2c = search_i2c(excerpt, hints_);
    return on_i2c.best() != nullptr && on_i2c.best()->plausible();
}

void Lookout::make_room() {
    const std::size_t old = held_.size() - kept_whole;
    const Excerpt whole(held_, header_.channels.size(), header_.timebase);
    memo_.wasted = 0;
    if (!fruitless_) fruitless_.emplace();
    for (int channel = 0; channel < whole.channels; ++channel) {
        (*fruitless_)[channel] = std::max((*fruitless_)[channel], whole.changes[channel]);
        if (whole.changes[channel] > 0) moved_ |= Levels{1} << channel;
    }
    const Levels calm =
        calmest_lines(Excerpt(std::span(held_).first(old), header_.channels.size(), header_.timebase));
    thinned_ |= ~calm;
    thinned_until_ = held_[old].time;

    // Each edge of a calm line stays, with the one before it, so that a strobe still latches the right
    // levels.
    std::size_t kept = 1;
    for (std::size_t i = 1; i < old; ++i) {
        const Levels moves = (held_[i].high ^ held_[i - 1].high) | (held_[i + 1].high ^ held_[i].high);
        const Edge edge = held_[i];
        if ((moves & calm) != 0 && !same_levels(edge, held_[kept - 1])) held_[kept++] = edge;
    }
    held_.erase(held_.begin() + static_cast<std::ptrdiff_t>(kept),
                held_.begin() + static_cast<std::ptrdiff_t>(old));
}

std::string Lookout::describe() const { return describe_channels(header_, held_, moved_); }

}  // namespace lcdscope
