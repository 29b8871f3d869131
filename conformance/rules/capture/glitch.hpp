#pragma once

#include <deque>

#include "conformance/replay/what_if.hpp"
#include "conformance/rules/capture/unproven.hpp"
#include "conformance/rules/ledger/rule.hpp"
#include "decoder/signal/spikes.hpp"

namespace lcdscope {

/// capture.glitch: what the spike filter set aside, and what that leaves in doubt for how long.
class GlitchRule final : public Rule {
public:
    /// The replay in which the display saw every spike.
    struct IfSeen {
        bool other_screen = false;
        ReadTally reads;
    };

    /// `widest` is the longest pulse that the user has declared a spike.
    GlitchRule(const Context& context, std::optional<Duration> widest);

    /// Comes before the edges among which they are.
    void on_spikes(std::span<const Spike> spikes);
    void on_transaction(const Transaction& t, const Pairing& before, Ledger& ledger) override;
    void on_step(const Step& step, Ledger& ledger) override;
    void on_segment(const Segment& segment, Ledger& ledger) override;
    void catch_up() override { count_until(max_ticks); }
    void conclude(const Ending& ending, Ledger& ledger) const override;

    /// Whether the display may have seen a spike. Only after catch_up().
    bool may_be_seen(const ReadTally& if_seen) const;
    /// Comes before conclude().
    void set_if_seen(const IfSeen& if_seen) { if_seen_ = if_seen; }

private:
    struct Count {
        std::uint64_t spikes = 0;
        std::uint64_t double_edges = 0;
    };

    void count_until(Ticks time);
    void question_strobes(const Unproven::Stretch& stretch, Ledger& ledger);
    void question_screen(const Ending& ending, Ledger& ledger) const;
    std::string counts_text() const;

    /// Those that the replay has not come to yet.
    std::deque<Spike> ahead_;
    std::array<Count, max_stream_channels> counts_{};
    Occurrences all_;
    Spike first_;
    Ticks longest_ = 0;
    /// The first since the latest start-up.
    std::optional<Ticks> since_;
    /// A spike that lasts longer may be one of the driver's strobes.
    Ticks coarse_ = max_ticks;
    Unproven unproven_;
    /// One such spike has been, and one in the midst of traffic.
    bool strobes_in_doubt_ = false;
    bool strobes_lost_ = false;
    ReadTally reads_;
    IfSeen if_seen_;
};

}  // namespace lcdscope
