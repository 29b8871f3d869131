#include "conformance/engine/signal_stage.hpp"

#include <algorithm>
#include <utility>

#include "conformance/detect/fit.hpp"

namespace lcdscope {
namespace {

/// An initialisation on four lines, or three bytes of a serial bus.
constexpr std::size_t edges_to_learn_from = 64;
constexpr std::size_t most_edges_learnt_from = 65'536;

/// A driver may have short strobes beside long ones, its writes beside its reads. Without them little is
/// left.
bool are_strobes(const Subject& subject, std::span<const Edge> stretch, const SpikeWidths& widths) {
    constexpr Bits least_kept = 0.6F;
    const std::vector<Edge> clean = without_spikes(stretch, widths, roles_of(subject.setup));
    if (clean.empty()) return false;
    const auto fit_on = [&](std::span<const Edge> edges) {
        return evaluate(subject.setup, Excerpt(edges, subject.header.channels.size(), subject.timebase()),
                        subject.dialect());
    };
    const Fit raw = fit_on(stretch);
    // On four lines a real spike can only spoil the pairing; on others it doubles a letter, which reads well.
    constexpr Bits short_word = 8;
    const Bits least = subject.bus().data_lines == 4 ? raw.score - short_word : least_kept * raw.score;
    return raw.plausible() && fit_on(clean).score < least;
}

}  // namespace

SignalStage::SignalStage(const Subject& subject, std::span<const Edge> stretch,
                         std::optional<Duration> glitch, Client& client)
    : subject_(subject), glitch_(glitch), client_(client) {
    if (glitch ? *glitch == Duration{} : subject.timebase().exact()) return;
    if (glitch || stretch.size() >= edges_to_learn_from) {
        learn(stretch.last(std::min(stretch.size(), most_edges_learnt_from)));
    } else {
        lesson_.emplace();
    }
}

void SignalStage::learn(std::span<const Edge> stretch) {
    const SpikeWidths widths = bus_spike_widths(subject_.setup, stretch, subject_.timebase(), glitch_);
    if (std::ranges::max(widths) == 0 || (!glitch_ && are_strobes(subject_, stretch, widths))) return;
    filter_.emplace(widths, roles_of(subject_.setup));
    if (last_) filter_->take({&*last_, 1}, true);
}

void SignalStage::feed(std::span<const Edge> edges) {
    if (edges.empty()) return;
    // A serial frame cannot be joined in its middle, so there the second replay runs from the start.
    if (!last_ && !if_seen_ && (filter_ || lesson_) && subject_.setup.pins.has(Pin::sck))
        begin_second_replay();
    pass(filter_ ? filter_->take(edges) : SpikeFilter::Batch{edges, edges, {}});
    if (!lesson_) return;
    for (const Edge& edge : edges) {
        if (lesson_->empty() || edge.high != lesson_->back().high) lesson_->push_back(edge);
    }
    if (lesson_->size() >= edges_to_learn_from) learn(*std::exchange(lesson_, std::nullopt));
}

void SignalStage::flush() {
    if (filter_) pass(filter_->take({}, true));
    if (!if_seen_) return;
    raw_decoder_->flush();
    if_seen_->settle();
}

void SignalStage::pass(const SpikeFilter::Batch& batch) {
    if (batch.raw.empty()) return;
    if (!if_seen_ && !batch.spikes.empty() && subject_.bus().parallel()) begin_second_replay();
    if (raw_decoder_) raw_decoder_->feed(batch.raw);
    last_ = batch.raw.back();
    client_.decode(batch.clean, batch.spikes);
}

void SignalStage::begin_second_replay() {
    // With a line missing, the screen is a guess either way.
    if (!subject_.setup.missing.empty()) return;
    if_seen_ = client_.fork();
    raw_decoder_ = make_bus_decoder(subject_.setup, subject_.timebase(), *if_seen_);
    if (last_) raw_decoder_->feed({&*last_, 1});
}

}  // namespace lcdscope
