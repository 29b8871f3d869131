#pragma once

#include "conformance/replay/what_if.hpp"
#include "conformance/rules/ledger/rule.hpp"
#include "decoder/signal/spikes.hpp"

namespace lcdscope {

/// capture.glitch: what the spike filter set aside, and whether it could have changed the screen.
class GlitchRule final : public Rule {
public:
    /// The replay in which the display saw every spike.
    struct IfSeen {
        bool other_screen = false;
        ReadTally reads;
    };

    using Rule::Rule;

    void on_spikes(std::span<const Spike> spikes);
    void on_step(const Step& step, Ledger& ledger) override;
    void on_incident(const Incident& incident, Ledger& ledger) override;
    void conclude(const Ending& ending, Ledger& ledger) const override;

    /// Whether the display's answers show that it did not see them.
    bool settled_by_reads(const ReadTally& if_seen) const;
    /// Comes before conclude().
    void set_if_seen(const IfSeen& if_seen) { if_seen_ = if_seen; }

private:
    struct Count {
        std::uint64_t spikes = 0;
        std::uint64_t double_edges = 0;
    };

    std::string counts_text() const;

    std::array<Count, max_stream_channels> counts_{};
    /// The first few hundred, of which those among chatter are not worth a word.
    std::vector<Spike> early_;
    Ticks last_ = 0;
    Ticks longest_ = 0;
    ReadTally reads_;
    IfSeen if_seen_;
};

}  // namespace lcdscope
