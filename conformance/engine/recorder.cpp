#include "conformance/engine/recorder.hpp"

#include <algorithm>

namespace lcdscope {
namespace {

constexpr std::size_t edges_kept = 100'000;
constexpr std::size_t first_steps_kept = 20'000;
constexpr std::size_t recent_steps_kept = 2'500;

std::vector<Edge> edges_around(std::span<const Edge> edges, const Finding& finding) {
    constexpr std::ptrdiff_t context = 24;
    constexpr std::ptrdiff_t most = 1500;
    if (edges.empty() || finding.to < edges.front().time) return {};
    const auto from = std::ranges::lower_bound(edges, finding.from, {}, &Edge::time) - edges.begin();
    const auto to = std::ranges::upper_bound(edges, finding.to, {}, &Edge::time) - edges.begin();
    const auto last = std::min(to + (5 * context), std::ssize(edges));
    return {edges.begin() + std::max({from - context, last - most, std::ptrdiff_t{0}}), edges.begin() + last};
}

}  // namespace

void Recorder::on_edges(std::span<const Edge> edges, Ledger& ledger) {
    if (recent_edges_.size() > 2 * edges_kept) {
        add_waveforms(ledger);
        if (first_edges_.empty())
            first_edges_.assign(recent_edges_.begin(), recent_edges_.begin() + edges_kept);
        recent_edges_.erase(recent_edges_.begin(), recent_edges_.end() - edges_kept);
    }
    for (const Edge& edge : edges) {
        const Edge kept{edge.time, edge.high & used_, edge.undefined & used_};
        const bool same = !recent_edges_.empty() && recent_edges_.back().high == kept.high &&
                          recent_edges_.back().undefined == kept.undefined;
        if (!same) recent_edges_.push_back(kept);
    }
}

void Recorder::add_waveforms(Ledger& ledger) const {
    ledger.for_each([&](Finding& finding) {
        const bool early = !first_edges_.empty() && finding.to < first_edges_.back().time;
        if (finding.waveform.empty())
            finding.waveform = edges_around(early ? first_edges_ : recent_edges_, finding);
    });
}

void Recorder::before_step(const Display& before) {
    if (!stretches_.empty() &&
        stretches_.back().steps.size() < (stretches_.size() == 1 ? first_steps_kept : recent_steps_kept))
        return;
    if (stretches_.size() == 3) stretches_.erase(stretches_.begin() + 1);
    stretches_.push_back({before});
}

void Recorder::on_step(const Step& step) { stretches_.back().steps.push_back(step); }

std::vector<Stretch> Recorder::history() const {
    std::vector<Stretch> history;
    for (const Stretch& stretch : stretches_) {
        if (history.empty() || history.back().steps.back().index + 1 != stretch.steps[0].index) {
            history.push_back(stretch);
        } else {
            history.back().steps.insert(history.back().steps.end(), stretch.steps.begin(),
                                        stretch.steps.end());
        }
    }
    return history;
}

}  // namespace lcdscope
