#include "decoder/simulate/analyzer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace lcdscope {
namespace {

bool equal_levels(const Edge& a, const Edge& b) { return a.high == b.high && a.undefined == b.undefined; }

Waveform without_repeats(Waveform waveform) {
    std::vector<Edge>& edges = waveform.edges;
    edges.erase(std::unique(edges.begin(), edges.end(), equal_levels), edges.end());
    return waveform;
}

/// Channel n becomes channel places[n], or goes if that is negative.
Waveform rearranged(Waveform waveform, const std::vector<int>& places) {
    for (Edge& edge : waveform.edges) {
        Levels high = 0;
        for (std::size_t i = 0; i < places.size(); ++i)
            high |= places[i] < 0 ? 0 : (edge.high >> i & 1) << places[i];
        edge.high = high;
    }
    return without_repeats(std::move(waveform));
}

}  // namespace

std::vector<Ticks> changes_of(const Waveform& waveform, int channel) {
    std::vector<Ticks> times;
    for (std::size_t i = 1; i < waveform.edges.size(); ++i) {
        if (((waveform.edges[i].high ^ waveform.edges[i - 1].high) >> channel & 1) != 0)
            times.push_back(waveform.edges[i].time);
    }
    return times;
}

Waveform toggled(Waveform waveform, int channel, const std::vector<Ticks>& times) {
    std::vector<Edge> edges;
    Edge now = waveform.edges.front();
    Levels flip = 0;
    auto edge = waveform.edges.begin();
    for (auto time = times.begin(); edge != waveform.edges.end() || time != times.end();) {
        const Ticks next = std::min(edge != waveform.edges.end() ? edge->time : max_ticks,
                                    time != times.end() ? *time : max_ticks);
        if (edge != waveform.edges.end() && edge->time == next) now = *edge++;
        for (; time != times.end() && *time == next; ++time) flip ^= Levels{1} << channel;
        edges.push_back({next, now.high ^ flip, now.undefined});
    }
    waveform.end = std::max(waveform.end, edges.back().time);
    waveform.edges = std::move(edges);
    return without_repeats(std::move(waveform));
}

Waveform with_crosstalk(Waveform waveform, int channel, unsigned every, std::minstd_rand& random) {
    const std::vector<Ticks> own = changes_of(waveform, channel);
    std::vector<Ticks> times;
    for (const Edge& edge : std::span(waveform.edges).subspan(1)) {
        const auto next = std::ranges::lower_bound(own, edge.time);
        const bool still =
            (next == own.end() || *next > edge.time + 1) && (times.empty() || edge.time > times.back() + 2);
        if (still && random() % every == 0) times.insert(times.end(), {edge.time, edge.time + 1});
    }
    return toggled(std::move(waveform), channel, times);
}

Waveform with_double_edges(Waveform waveform, int channel, unsigned every, std::minstd_rand& random) {
    const std::vector<Ticks> own = changes_of(waveform, channel);
    std::vector<Ticks> times;
    for (std::size_t i = 0; i + 1 < own.size(); ++i) {
        if (own[i + 1] > own[i] + 4 && random() % every == 0)
            times.insert(times.end(), {own[i] + 1, own[i] + 2});
    }
    return toggled(std::move(waveform), channel, times);
}

Waveform with_early_data(Waveform waveform, int scl, int sda, Ticks hold) {
    std::vector<Ticks> times;
    Ticks fell = 0;
    bool just_fell = false;
    for (std::size_t i = 1; i < waveform.edges.size(); ++i) {
        const Edge& edge = waveform.edges[i];
        const Levels changed = edge.high ^ waveform.edges[i - 1].high;
        if (((changed & ~edge.high) >> scl & 1) != 0) {
            fell = edge.time;
            just_fell = true;
        }
        if ((changed >> sda & 1) != 0 && just_fell && edge.time - fell <= hold) {
            times.insert(times.end(), {fell - 1, edge.time});
            just_fell = false;
        }
    }
    return toggled(std::move(waveform), sda, times);
}

Waveform inverted(Waveform waveform, Levels lines) {
    for (Edge& edge : waveform.edges) edge.high ^= lines;
    return waveform;
}

Waveform without_channels(Waveform waveform, Levels lines) {
    std::vector<int> places;
    std::vector<Channel> kept;
    for (const Channel& channel : waveform.header.channels) {
        const bool goes = (lines >> places.size() & 1) != 0;
        places.push_back(goes ? -1 : static_cast<int>(kept.size()));
        if (!goes) kept.push_back({channel.name, "", kept.size()});
    }
    waveform.header.channels = kept;
    return rearranged(std::move(waveform), places);
}

Waveform with_channel(Waveform waveform, const std::string& name, bool high,
                      const std::vector<Ticks>& times) {
    const std::size_t channel = waveform.header.channels.size();
    waveform.header.channels.push_back({name, "", channel});
    return toggled(inverted(std::move(waveform), Levels{high} << channel), static_cast<int>(channel), times);
}

Waveform followed_by(Waveform first, const Waveform& second) {
    const Ticks offset = first.end + 1;
    for (const Edge& edge : second.edges)
        first.edges.push_back({edge.time + offset, edge.high, edge.undefined});
    first.end = second.end + offset;
    return without_repeats(std::move(first));
}

Waveform cut_at(Waveform waveform, Ticks end) {
    std::erase_if(waveform.edges, [&](const Edge& edge) { return edge.time > end; });
    waveform.end = end;
    return waveform;
}

Waveform with_chatter(Waveform waveform, Levels lines, Ticks from, Ticks gap, int count,
                      std::minstd_rand& random) {
    for (int channel = 0; channel < std::ssize(waveform.header.channels); ++channel) {
        if ((lines >> channel & 1) == 0) continue;
        std::vector<Ticks> times;
        for (Ticks time = from; std::ssize(times) < count + count % 2;)
            times.push_back(time += 1 + static_cast<Ticks>(random()) % gap);
        waveform = toggled(std::move(waveform), channel, times);
    }
    return waveform;
}

Waveform anonymous(Waveform waveform, std::minstd_rand& random) {
    waveform = with_channel(with_channel(std::move(waveform), "", false, {}), "", true, {});
    std::vector<int> places(waveform.header.channels.size());
    std::iota(places.begin(), places.end(), 0);
    for (std::size_t i = places.size(); i > 1; --i) std::swap(places[i - 1], places[random() % i]);
    for (std::size_t i = 0; i < places.size(); ++i)
        waveform.header.channels[i] = {fmt::format("D{}", i), "", i};
    return rearranged(std::move(waveform), places);
}

}  // namespace lcdscope
