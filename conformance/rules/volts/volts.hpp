#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "conformance/rules/ledger/rule.hpp"
#include "conformance/rules/volts/trace_window.hpp"

namespace lcdscope {

/// "2.98 to 3.02 V".
std::string range_words(const VoltRange& range);

/// timing.edge-rate, level.high, level.low and level.supply. It judges only what the driver writes: in a
/// read the lines float, or have the display's own output levels.
class VoltsRule final : public Rule {
public:
    /// `stated` is the supply that the user gave.
    VoltsRule(const Context& context, std::optional<double> stated);

    void on_transaction(const Transaction& transaction, const Pairing& before, Ledger& ledger) override;
    void on_edges(std::span<const Edge> edges) override;
    void catch_up() override;
    void conclude(const Ending& ending, Ledger& ledger) const override;

    std::vector<VoltsMargin> margins() const;
    /// Which supply the limits were taken at, and what was not judged.
    std::vector<std::string> assumptions() const;

private:
    /// A pin of the display that has a trace.
    struct Line {
        std::string name;
        std::size_t trace = 0;
        Levels mask = 0;
    };
    /// An edge of the strobe or the clock.
    struct Moment {
        Ticks time = 0;
        Levels before = 0;
        Levels changed = 0;
        /// For each line, when it last changed before.
        std::vector<Ticks> since;
    };
    struct Supply {
        enum class From : std::uint8_t { channel, option, module };

        From from = From::module;
        VoltRange volts;

        double typical() const { return (volts.lowest + volts.highest) / 2; }
    };
    /// A margin, and what it takes to word its finding.
    struct Tally {
        VoltsMargin margin;
        /// What is to spare in the worst case, in volts or in seconds.
        double spare = 0;
        /// Of the first and the last case that had the worst outcome.
        Ticks first = 0;
        Ticks last = 0;
        std::string why_open;
        /// Of the worst case: the supply, or the way that the edge went.
        std::string circumstances;
        std::optional<double> settle_rate;
    };

    /// An edge, timed between two voltages.
    struct TimedEdge {
        TraceWindow::Slope slope;
        double low = 0;
        double high = 0;
        bool rising = false;
        /// They are the datasheet's input levels, and not shares of the swing.
        bool between_levels = false;
    };

    const TraceShape& shape_of(std::size_t trace) const {
        return subject_.header.analog->traces[trace].shape;
    }
    double input_limit(bool high, double supply) const;
    /// Why a level that seems to miss its limit may not; null if nothing speaks for that.
    const char* doubt_of_level(const Line& line, const TraceWindow::Rest& rest, bool high) const;
    double supply_for_edges(const Line& line) const;
    std::optional<TimedEdge> time_edge(const Line& line, bool rising, double supply) const;
    void describe_edge(const Line& line, const TimedEdge& edge, Duration limit);
    void judge_write(const Transaction& write);
    void judge_supply(const VoltRange& volts, Ticks time);
    void judge_level(const Line& line, const Moment& moment, Ticks since);
    void judge_edge(const Line& line, const Moment& moment);
    void follow_supply(Ticks time);
    std::optional<double> drivers_supply(const Line& line) const;
    /// Counts a case. Returns whether it is the worst so far, which is then to be described.
    static bool count(Tally& tally, const std::string& line, Outcome outcome, double spare, Ticks time);
    std::string supply_words() const;
    static Finding* raise(RuleId rule, const Tally& tally, Ledger& ledger);

    const VoltLimits& limits_;
    std::optional<TraceWindow> window_;
    std::vector<Line> lines_;
    std::optional<std::size_t> supply_trace_;
    Levels strobes_ = 0;
    Supply given_;
    Supply supply_;
    std::optional<VoltRange> measured_;

    std::optional<Levels> levels_;
    std::vector<Ticks> since_;
    std::deque<Moment> moments_;
    std::deque<Transaction> writes_;
    Ticks seen_until_ = -max_ticks;

    Tally edge_;
    Tally high_;
    Tally low_;
    Tally range_;
};

}  // namespace lcdscope
