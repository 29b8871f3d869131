// capture.undersampled, where the strobes themselves do not show it: the sampling keeps step with the driver,
// and misses whole bytes or merges the two strobes of one.

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "conformance/rules/capture/sampling.hpp"

namespace lcdscope {
namespace {

/// In a long capture, fewer places than this may be a reset of the MCU.
constexpr int fewest_unstrobed = 3;
constexpr std::size_t most_places_ahead = 4096;

class UnstrobedRule final : public Rule {
public:
    UnstrobedRule(const Context& context, Duration shortest_strobe)
        : Rule(context),
          shortest_strobe_(shortest_strobe),
          one_sample_(subject_.samples(1)),
          two_samples_(subject_.samples(2)) {
        const PinMap& pins = subject_.setup.pins;
        strobes_ = pins.mask(Pin::e) | pins.mask(Pin::e2) | pins.mask(Pin::wr) | pins.mask(Pin::rd);
        lines_ = pins.mask(Pin::rs);
        for (int bit = 0; bit < 8; ++bit) lines_ |= pins.mask(data_pin(bit));
    }

    void on_edges(std::span<const Edge> edges) override {
        if (edges.empty()) return;
        Levels last = last_.value_or(edges[0].high);
        auto [once, twice, thrice] = moves_;
        for (const Edge& edge : edges) {
            const Levels moved = edge.high ^ std::exchange(last, edge.high);
            const Levels kept = (moved & strobes_) != 0 ? 0 : ~Levels{0};
            // A driver that clears the lines and then sets them moves each twice for a strobe, but no more.
            if ((moved & twice & kept) != 0 && thrice == 0) ahead_.push_back(edge.time);
            thrice = (thrice | (moved & twice)) & kept;
            twice = (twice | (moved & once)) & kept;
            once = (once & kept) | (moved & lines_);
        }
        if (ahead_.size() > most_places_ahead) count_until(ahead_[ahead_.size() - most_places_ahead]);
        last_ = last;
        moves_ = {once, twice, thrice};
    }

    void on_transaction(const Transaction& t, const Pairing& /*before*/, Ledger& /*ledger*/) override {
        if (t.partial) return;
        count_until(t.latch);
        ++count_;
        // Two samples with the data changing between them may be two strobes.
        doubtful_ += t.latch - t.start <= (t.data_changed > t.start ? two_samples_ : one_sample_) ? 1 : 0;
    }

    // The lines of an MCU in reset move without strobes too.
    void on_segment(const Segment& segment, Ledger& /*ledger*/) override {
        const Ticks until = segment.from - subject_.timebase().ticks(pauses::silence);
        if (segment.kind == Segment::Kind::start_up)
            std::erase_if(ahead_, [&](Ticks time) { return time < until; });
    }

    void catch_up() override { count_until(max_ticks); }

    void conclude(const Ending& /*ending*/, Ledger& ledger) const override {
        const std::uint64_t places = std::min<std::uint64_t>(fewest_unstrobed, 1 + count_ / 16);
        if (unstrobed_.count < places || doubtful_ * 4 < count_ || ledger.has("capture.undersampled")) return;
        const Timebase& timebase = subject_.timebase();
        const Interval sample =
            interval_of(timebase.ticks(sampled(timebase.period, "").duration(1)), timebase);
        Finding* const finding = &ledger.raise_all("capture.undersampled", unstrobed_);
        finding->settle_rate = rate_to_settle(sample, shortest_strobe_);
        finding->message = "the lines carry traffic with no strobe in {n} place{s}, so strobes were missed";
        finding->detail =
            fmt::format("at {} the others last only a sample or two", format_rate(timebase.samplerate()));
        finding->fix = fmt::format("capture again at {} or more", format_rate(*finding->settle_rate));
        ledger.question("capture.undersampled", strobe_count);
    }

private:
    void count_until(Ticks time) {
        for (; !ahead_.empty() && ahead_.front() <= time; ahead_.pop_front()) unstrobed_.add(ahead_.front());
    }

    Duration shortest_strobe_;
    Ticks one_sample_;
    Ticks two_samples_;
    Levels strobes_ = 0;
    Levels lines_ = 0;
    std::optional<Levels> last_;
    /// The lines that have moved once, twice and three times since a strobe last did.
    std::array<Levels, 3> moves_{};
    /// The places that the replay has not come to yet, and those that it has.
    std::deque<Ticks> ahead_;
    Occurrences unstrobed_;
    std::uint64_t count_ = 0;
    std::uint64_t doubtful_ = 0;
};

}  // namespace

std::unique_ptr<Rule> make_unstrobed_rule(const Rule::Context& context, Ledger& /*ledger*/) {
    const Subject& subject = context.subject;
    if (!subject.bus().parallel() || subject.timebase().exact()) return nullptr;
    const std::optional<Limit> pulse = subject.limit(Quantity::write_pulse);
    // At a higher rate no legal strobe can fall between two samples.
    if (!pulse || to_seconds(pulse->value) * subject.timebase().samplerate() >= 1) return nullptr;
    return std::make_unique<UnstrobedRule>(context, pulse->value);
}

}  // namespace lcdscope
