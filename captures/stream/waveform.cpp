#include "captures/stream/waveform.hpp"

#include <algorithm>

#include "captures/stream/reader.hpp"
#include "captures/stream/resolution.hpp"
#include "captures/support/error.hpp"

namespace lcdscope {
namespace {

/// Keeps the stream's invariants: a later edge at the same time wins, and a repeat is dropped.
void append_edge(std::vector<Edge>& edges, Edge edge) {
    if (!edges.empty() && edges.back().time == edge.time) edges.pop_back();
    if (edges.empty() || edges.back().high != edge.high || edges.back().undefined != edge.undefined) {
        edges.push_back(edge);
    }
}

class WaveformReader : public Reader {
public:
    explicit WaveformReader(Waveform waveform) : Reader(false), edges_(std::move(waveform.edges)) {
        header_ = std::move(waveform.header);
        end_ = waveform.end;
    }

    std::optional<double> progress() const override {
        return edges_.empty() ? 1 : static_cast<double>(done_) / static_cast<double>(edges_.size());
    }

private:
    bool read_more() override {
        const std::size_t count = std::min(batch_edges, edges_.size() - done_);
        hand_over(std::span(edges_).subspan(done_, count));
        done_ += count;
        return done_ < edges_.size();
    }

    std::vector<Edge> edges_;
    std::size_t done_ = 0;
};

}  // namespace

WaveformBuilder::WaveformBuilder(const std::vector<std::string>& names) {
    if (names.size() > max_stream_channels) throw Error("a waveform has at most 64 channels");
    waveform_.header.format = "generated waveform";
    waveform_.header.timebase = {{1, Duration::period::den}, {}, "generated with exact times"};
    for (std::size_t n = 0; n < names.size(); ++n) waveform_.header.channels.push_back({names[n], "", n});
    waveform_.edges.emplace_back();
}

WaveformBuilder& WaveformBuilder::set(std::size_t channel, bool high) {
    return set_levels(Levels{1} << channel, high ? ~Levels{0} : 0);
}

WaveformBuilder& WaveformBuilder::set_levels(Levels mask, Levels high) {
    const Edge& last = waveform_.edges.back();
    change((last.high & ~mask) | (high & mask), last.undefined & ~mask);
    return *this;
}

WaveformBuilder& WaveformBuilder::release(Levels mask) {
    const Edge& last = waveform_.edges.back();
    change(last.high & ~mask, last.undefined | mask);
    return *this;
}

WaveformBuilder& WaveformBuilder::wait(Duration duration) {
    if (duration < Duration::zero()) throw Error("a waveform cannot go back in time");
    waveform_.end += duration.count();
    return *this;
}

void WaveformBuilder::change(Levels high, Levels undefined) {
    const Levels channels = first_channels(waveform_.header.channels.size());
    append_edge(waveform_.edges, {waveform_.end, high & channels, undefined & channels});
}

Waveform sample(const Waveform& exact, Ratio period, Duration phase) {
    const Ratio tick = exact.header.timebase.tick;
    const Ticks first = exact.header.timebase.ticks(phase);
    const auto first_sample_from = [&](Ticks time) {
        const Int128 num = Int128{std::max<Ticks>(time - first, 0)} * tick.num * period.den;
        const Int128 den = Int128{tick.den} * period.num;
        return static_cast<Ticks>((num + den - 1) / den);
    };
    Waveform recorded{exact.header, {}, first_sample_from(exact.end)};
    recorded.header.timebase = sampled(period, "generated at this rate");
    for (const Edge& edge : exact.edges) {
        append_edge(recorded.edges, {first_sample_from(edge.time), edge.high | edge.undefined, 0});
    }
    if (!recorded.edges.empty()) recorded.end = std::max(recorded.end, recorded.edges.back().time + 1);
    return recorded;
}

std::unique_ptr<Source> open_waveform(Waveform waveform) {
    return std::make_unique<WaveformReader>(std::move(waveform));
}

Waveform read_all(Source& source) {
    Waveform waveform;
    for (auto edges = source.next(); !edges.empty(); edges = source.next()) {
        waveform.edges.insert(waveform.edges.end(), edges.begin(), edges.end());
    }
    waveform.header = source.header();
    waveform.end = source.end();
    return waveform;
}

}  // namespace lcdscope
