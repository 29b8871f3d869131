#pragma once

#include "conformance/controllers/step.hpp"
#include "conformance/rules/ledger/ledger.hpp"

namespace lcdscope {

/// Keeps the start and the most recent part of a capture, in bounded memory, for pictures and the HTML page.
class Recorder {
public:
    /// `used` are the channels worth keeping.
    explicit Recorder(Levels used) : used_(used) {}

    /// Called before the edges are decoded. Findings that would lose their edges get their waveform now.
    void on_edges(std::span<const Edge> edges, Ledger& ledger);
    /// `before` is the display that the step is about to change.
    void before_step(const Display& before);
    void on_step(const Step& step);

    /// Gives a waveform to each finding that has none yet.
    void add_waveforms(Ledger& ledger) const;
    std::vector<Stretch> history() const;

private:
    Levels used_;
    std::vector<Edge> first_edges_;
    std::vector<Edge> recent_edges_;
    /// The first stretch, then the last two short ones.
    std::vector<Stretch> stretches_;
};

}  // namespace lcdscope
