#include "conformance/rules/capture/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lcdscope {
namespace {

struct SamplingSign {
    Quantity quantity;
    const char* name;
    /// The share of them that must last one sample, if the framing holds; over 100 for never.
    std::uint64_t percent_if_whole;
};

constexpr auto sampling_signs = std::to_array<SamplingSign>({
    {Quantity::write_pulse, "strobes", 90},
    {Quantity::read_pulse, "read strobes", 101},
    {Quantity::write_rest, "rests between strobes", 90},
    {Quantity::read_rest, "rests between strobes", 100},
    {Quantity::clock_high, "clock pulses", 100},
    {Quantity::clock_low, "clock pulses", 100},
});

/// Whether so many of `count` pulses are the driver's way, and no accidents.
bool are_common(std::uint64_t singles, std::uint64_t count) {
    return singles >= std::clamp<std::uint64_t>(count, 1, 4) && singles * 10 >= count;
}

/// Where the framing breaks. Bytes only a few samples apart may be the halves of one paired wrongly, or one
/// strobe that bounced.
std::vector<Span> breaks_in(const Subject& subject, const Ledger& ledger) {
    const int few = subject.bus().data_lines == 4 ? 4 : 2;
    std::vector<Span> breaks;
    for (const Entry& e : ledger.entries()) {
        const bool crowded = subject.bus().data_lines > 0 && is(e, "busy.write busy.read") && e.measured &&
                             e.measured->longest < few * (e.measured->longest - e.measured->shortest);
        if (crowded || is(e, "protocol.nibble-sync protocol.framing")) breaks.push_back({e.time, e.latest()});
    }
    for (const Doubt& doubt : breaks.empty() ? std::vector<Doubt>{} : ledger.doubts()) {
        if (doubt.rule == RuleId("protocol.nibble-sync")) breaks.push_back(doubt.span);
    }
    return breaks;
}

}  // namespace

SamplingRule::SamplingRule(const Context& context)
    : Rule(context),
      one_sample_(subject_.samples(1)),
      unproven_(subject_.timebase(), subject_.bus().data_lines == 4) {
    const Timebase& timebase = subject_.timebase();
    wants_transactions_ = subject_.bus().parallel() && !timebase.exact() &&
                          interval_of(one_sample_, timebase).longest > shortest_legal(Quantity::write_pulse);
}

std::uint64_t SamplingRule::count_of(Quantity quantity, const Ending& ending) const {
    const auto index = static_cast<std::size_t>(quantity);
    return pulses_[index].count + ending.routines[index].count;
}

Duration SamplingRule::shortest_legal(Quantity quantity) const {
    const std::optional<Limit> limit =
        subject_.limit(quantity < Quantity::clock_period ? Quantity::write_pulse : quantity);
    return limit ? limit->value : Duration{};
}

void SamplingRule::on_measurement(const Measurement& m) {
    Pulses& pulses = pulses_[static_cast<std::size_t>(m.quantity)];
    ++pulses.count;
    if (m.to - m.from > one_sample_) return;
    if (pulses.singles.count == 0) pulses.first_single = m;
    pulses.singles.add(m.to);
}

void SamplingRule::on_transaction(const Transaction& t, const Pairing& before, Ledger& /*ledger*/) {
    if (!wants_transactions_) return;
    if (!t.read && !t.partial && t.latch - t.start <= one_sample_) unproven_.mark(t.latch);
    if (unproven_.take(t, before)) keep(unproven_.close(t.latch));
}

void SamplingRule::on_segment(const Segment& segment, Ledger& /*ledger*/) {
    if (segment.kind == Segment::Kind::start_up) keep(unproven_.start_up(segment.from));
}

void SamplingRule::keep(const std::optional<Unproven::Stretch>& stretch) {
    if (!stretch) return;
    if (stretches_.size() < Ledger::most_spans) stretches_.push_back(stretch->span);
    stretches_.back().to = stretch->span.to;
}

void SamplingRule::conclude(const Ending& ending, Ledger& ledger) const {
    if (!find_lost_pulses(ending, ledger)) find_lone_samples(ending, ledger);
}

Finding& SamplingRule::raise(Quantity quantity, Ledger& ledger) const {
    const Pulses& pulses = pulses_[static_cast<std::size_t>(quantity)];
    const Interval sample =
        interval_of(pulses.first_single.to - pulses.first_single.from, subject_.timebase());
    const Duration legal = shortest_legal(quantity);
    Finding& finding = ledger.raise_all("capture.undersampled", pulses.singles);
    finding.from = pulses.first_single.from;
    finding.settle_rate = rate_to_settle(sample, legal > Duration{} ? legal : sample.nominal() / 4);
    finding.detail =
        fmt::format("at {} a pulse under {} can fall between two samples",
                    format_rate(subject_.timebase().samplerate()), format_duration(sample.nominal()));
    finding.fix = fmt::format("capture again at {} or more", format_rate(*finding.settle_rate));
    return finding;
}

// Pulses longer than a sample period show as one sample or two. If they nearly always show as one, they are
// shorter than the period, and the others fell between two samples. Where the framing breaks or nothing is
// drawn, a few will do, and so will the short rests that make two strobes look like one.
bool SamplingRule::find_lost_pulses(const Ending& ending, Ledger& ledger) const {
    const BusInfo& bus = subject_.bus();
    const std::vector<Span> breaks = breaks_in(subject_, ledger);
    const bool blank = bus.parallel() && is_unknown(ending.screen);
    const bool broken = blank || !breaks.empty();
    for (const auto& [quantity, name, percent_if_whole] : sampling_signs) {
        const auto& [measured, singles, first] = pulses_[static_cast<std::size_t>(quantity)];
        const std::uint64_t count = count_of(quantity, ending);
        const bool nearly_all = singles.count >= std::clamp<std::uint64_t>(count, 1, 2) &&
                                singles.count * 100 >= count * percent_if_whole;
        if ((quantity < Quantity::clock_period) != bus.parallel() ||
            !(broken ? are_common(singles.count, count) : nearly_all))
            continue;
        // At a rate that shows such a pulse to be too short, that is the finding.
        const bool most = singles.count * 2 >= count;
        if (interval_of(first.to - first.from, subject_.timebase()).longest <= shortest_legal(quantity) &&
            !(broken && most))
            continue;
        raise(quantity, ledger).message =
            fmt::format("{{n}} of {} {} last one sample, so others were probably missed", count, name);
        // On eight lines, the time between two strobes that were seen is real. Wrong answers, though, hint
        // that reads and writes were not told apart.
        const bool times_hold = !broken && bus.data_lines != 4 && !ledger.has("state.readback");
        const Premises doubted = times_hold ? Premise::strobes | Premise::screen : strobe_count;
        // Strobes that would pass but for a break are in doubt only around it. Where most are that short,
        // whole bursts may be missing before the first that was seen.
        const bool local = bus.parallel() && !blank && !nearly_all;
        const Ticks lead = subject_.timebase().ticks(pauses::silence);
        for (const Span& span :
             local ? breaks : std::vector<Span>{{most ? -max_ticks : singles.first, max_ticks}})
            ledger.question("capture.undersampled", doubted, {span.from - lead, span.to});
        if (ledger.has("expect.mismatch")) ledger.question("capture.undersampled", Premise::screen);
        return true;
    }
    return false;
}

// Beside strobes of two samples, the spike filter has to let a pulse of one pass. That is worth a word only
// where few strobes are like it, and something then goes wrong. On four lines, the pairing would.
void SamplingRule::find_lone_samples(const Ending& ending, Ledger& ledger) const {
    const Occurrences& singles = pulses_[static_cast<std::size_t>(Quantity::write_pulse)].singles;
    if (!singles || are_common(singles.count, count_of(Quantity::write_pulse, ending))) return;
    const auto is_sign = [&](const Entry& e) {
        return e.severity == Severity::violation &&
               (subject_.bus().data_lines == 4
                    ? e.rests_on.meets(Premise::strobes) && !e.rests_on.meets(Premise::phase)
                    : e.rests_on.meets(strobe_count));
    };
    std::vector<Span> stretches = stretches_;
    if (unproven_.open()) stretches.push_back(unproven_.open()->span);
    std::erase_if(stretches, [&](const Span& span) {
        return !ledger.any([&](const Entry& e) { return is_sign(e) && span.holds(e.time); });
    });
    if (stretches.empty()) return;
    raise(Quantity::write_pulse, ledger).message = "{n} strobe{s} of one sample cannot be told from a spike";
    for (const Span& span : stretches) ledger.question("capture.undersampled", strobe_count, span);
}

}  // namespace lcdscope
