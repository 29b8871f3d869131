#include <algorithm>

#include "conformance/detect/search.hpp"
#include "decoder/buses/backpack.hpp"

namespace lcdscope {
namespace {

/// Nearly every backpack is one of the known boards.
constexpr Bits known_board_bonus = 12;
/// Enough for Sampler::most strobes among polls.
constexpr std::size_t most_outputs = 20'000;

class RecordingPort final : public Port {
public:
    explicit RecordingPort(std::vector<Edge>& outputs) : outputs_(outputs) {}
    void on_outputs(const Edge& outputs) override {
        if (outputs_.size() < most_outputs) outputs_.push_back(outputs);
    }

private:
    std::vector<Edge>& outputs_;
};

std::vector<Edge> expander_outputs(const Setup& link, const Excerpt& excerpt) {
    std::vector<Edge> outputs;
    Sampler unused;
    const auto decoder =
        make_link_decoder({link, excerpt.timebase, unused, std::make_unique<RecordingPort>(outputs)});
    constexpr std::size_t batch = 4096;
    for (std::size_t at = 0; at < excerpt.edges.size() && outputs.size() < most_outputs; at += batch)
        decoder->feed(excerpt.edges.subspan(at, std::min(batch, excerpt.edges.size() - at)));
    decoder->flush();
    return outputs;
}

Fit wired(Fit fit, Setup link, const Wiring& wiring) {
    link.wiring = wiring;
    link.wiring->chip = link.bus;
    fit.setup = link;
    return fit;
}

}  // namespace

Ranking search_wiring(const Setup& link, const Excerpt& excerpt, const Hints& hints) {
    const std::vector<Edge> outputs = expander_outputs(link, excerpt);
    const Excerpt port(outputs, 8, excerpt.timebase);
    const auto try_wiring = [&](const Wiring& wiring) {
        return wired(evaluate({Bus::m6800_4, wiring.outputs}, port, hints.scoring_dialect()), link, wiring);
    };
    Ranking ranking;
    for (const Wiring& wiring : known_wirings()) {
        if (wiring.chip != link.bus) continue;
        Fit fit = try_wiring(wiring);
        // However badly the rest reads, wake-ups on a known board's outputs are no chance.
        if (!fit.plausible() && wakes_a_display({Bus::m6800_4, wiring.outputs}, port)) {
            fit.structure = Plausibility::initialised;
            fit.score = std::max(fit.score, fit.structure);
        }
        if (fit.score > 0) fit.score += known_board_bonus;
        ranking.add(fit);
    }
    const Ranking free =
        search_parallel(port, {.bus = Bus::m6800_4, .dialect = hints.dialect, .memo = hints.memo});
    for (const Fit& fit : free.fits()) {
        // A wiring of its own has to beat the known boards clearly; it is then no longer their rival.
        // A faulty driver reads badly on its own board, and some other order of the lines a little better.
        const Fit& leader = *ranking.best();
        const bool known = !leader.setup.wiring->name.empty() && leader.score > 0;
        const Bits lead = std::max(known_board_bonus, fit.starts_display ? 0 : leader.score / 2);
        if (fit.plausible() && (!known || fit.score > leader.score + lead)) {
            ranking.add(wired(fit, link, {"", link.bus, fit.setup.pins}));
        }
    }
    if (!hints.wiring) return ranking;

    Fit given = try_wiring(*hints.wiring);
    const Fit& best = *ranking.best();
    if (best.plausible() && best.score > std::max<Bits>(given.score, 0) * 2 + 2 * known_board_bonus) {
        given.meant = best.setup;
    }
    // It ranks by how sure it is that a display's driver is talking, whoever hears it.
    given.score = std::max(given.score, best.score);
    given.events = best.events;
    given.structure = best.structure;
    Ranking only;
    only.add(given);
    return only;
}

}  // namespace lcdscope
