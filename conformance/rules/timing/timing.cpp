#include "conformance/rules/timing/timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace lcdscope {
namespace {

/// More than the chatter of a rising supply has.
constexpr std::size_t most_singles_kept = 512;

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

/// Whether this bus, with the pins that were captured, can show the quantity at all.
bool applies(Quantity quantity, const Subject& subject) {
    const bool serial = quantity >= Quantity::clock_period;
    if (quantity == Quantity::reset_pulse) return subject.bus().has(Pin::res);
    if (quantity == Quantity::cs_setup || quantity == Quantity::cs_hold) return subject.bus().has(Pin::cs);
    if (quantity == Quantity::read_delay || quantity == Quantity::read_hold) return subject.bus().parallel();
    return serial ? !subject.bus().parallel() : subject.bus().data_lines > 0;
}

/// The display's own outputs. No driver can change them, so a miss is only noted.
bool is_answer(Quantity quantity) {
    return quantity == Quantity::read_delay || quantity == Quantity::read_hold ||
           quantity == Quantity::serial_read_delay;
}

/// Bytes only a few samples apart may be the halves of one paired wrongly, or one strobe that bounced.
bool framing_breaks(const Subject& subject, const Ledger& ledger) {
    if (ledger.has("protocol.nibble-sync") || ledger.has("protocol.framing")) return true;
    const int few = subject.bus().data_lines == 4 ? 4 : 2;
    return subject.bus().data_lines > 0 && std::ranges::any_of(ledger.findings(), [&](const Finding& f) {
               return (is(f, "busy.write") || is(f, "busy.read")) && f.measured &&
                      f.measured->longest < few * (f.measured->longest - f.measured->shortest);
           });
}

std::string timing_fix(const Measurement& m, const Finding& finding, const Subject& subject) {
    const std::string time = rounded_up(*finding.limit);
    const bool e = subject.bus().interface == Interface::m6800;
    switch (m.quantity) {
        case Quantity::write_pulse:
            return fmt::format("hold {} for at least {}", e ? "E high" : "WR# low", time);
        case Quantity::read_pulse:
            return fmt::format("hold {} for at least {}", e ? "E high" : "RD# low", time);
        case Quantity::cycle: return fmt::format("leave at least {} from one strobe to the next", time);
        case Quantity::clock_period:
            return fmt::format("clock the bus at {} or less",
                               format_rate(std::floor(1e-3 / to_seconds(*finding.limit)) * 1e3));
        case Quantity::clock_period_max:
            return fmt::format("keep the clock's period within a byte under {}", time);
        case Quantity::address_setup:
            return m.simultaneous
                       ? "send RS and R/W in an expander byte of their own before the one that raises E"
                       : finding.fix;
        case Quantity::address_hold:
        case Quantity::data_hold:
            return m.simultaneous ? "change nothing else in the expander byte that lowers E" : finding.fix;
        case Quantity::serial_hold:
            if (subject.bus().has(Pin::sda))
                return fmt::format(
                    "set the I²C peripheral's SDA hold time (SDADEL on an STM32, IC_SDA_HOLD on an RP2040) "
                    "to {} or "
                    "more; where it has no such setting, try a slower clock",
                    time);
            return fmt::format("keep the data line still for {} after the clock edge", time);
        case Quantity::clock_high:
        case Quantity::clock_low:
        case Quantity::start_hold:
        case Quantity::start_setup:
        case Quantity::stop_setup:
        case Quantity::bus_free: return fmt::format("slow the bus down until this takes {}", time);
        default: return finding.fix;
    }
}

}  // namespace

TimingRule::TimingRule(const Context& context, Ledger& ledger) : Rule(context), one_sample_(-2 * max_ticks) {
    const Subject& subject = context.subject;
    const Timebase& timebase = subject.timebase();
    if (!timebase.exact()) one_sample_ = timebase.ticks(sampled(timebase.period, "").duration(3) / 2);
    const BusLimits& own = subject.timing->interfaces[static_cast<std::size_t>(subject.bus().interface)];
    for (std::size_t i = 0; i < quantity_count; ++i) {
        const auto quantity = static_cast<Quantity>(i);
        const bool expander = subject.bus().backpack && quantity >= Quantity::clock_period;
        std::optional<Limit> limit = expander ? expander_limits(subject.setup.bus)[i] : own[i];
        if (!limit || !applies(quantity, subject)) continue;
        const QuantityInfo& info = quantity_info(quantity);
        if (quantity == Quantity::read_delay)
            read_window_ =
                ledger.watch("read_window", "time allowed for read data", "timing.read-delay", *limit);
        limit->advisory |= is_answer(quantity);
        checks_[i].watch = ledger.watch(std::string(info.key), std::string(info.title),
                                        RuleId::named(info.rule), *limit, info.maximum);
        checks_[i].variant = static_cast<int>(i);
    }
}

void TimingRule::on_measurement(const Measurement& m, Routine& routine, Ledger& ledger) {
    if (subject_.unmeasured[static_cast<std::size_t>(m.quantity)]) return;
    Check& check = checks_[static_cast<std::size_t>(m.quantity)];
    if (!double_edges_.empty() && is_blurred(m, check, ledger)) return;
    const Ticks distance = m.to - m.from;
    if (distance <= one_sample_ && check.single_samples++ < most_singles_kept) check.singles.push_back(m);
    ++check.count;
    const Outcome window =
        m.quantity == Quantity::read_pulse && read_window_ ? check_read_window(m, ledger) : Outcome::met;
    const Outcome outcome =
        check.watch ? ledger.observe(*check.watch, m.from, m.to, m.simultaneous) : Outcome::met;
    if (outcome == Outcome::unresolved && distance == 0) doubt_setup(m, ledger);
    if (outcome != Outcome::met) return report(check, m, outcome, ledger);
    // Whatever keeps further from the limit than an interval that met it is neither a fault nor the worst
    // case.
    const Ticks plain = std::max<Ticks>(one_sample_, 0) + 1;
    if (window != Outcome::met || distance < plain) return;
    const bool maximum = quantity_info(m.quantity).maximum;
    routine.span = {maximum ? plain : distance, maximum ? distance : 2 * max_ticks};
}

void TimingRule::on_spikes(std::span<const Spike> spikes) {
    constexpr std::ptrdiff_t remembered = 16;
    if (std::ssize(double_edges_) > remembered)
        double_edges_.erase(double_edges_.begin(), double_edges_.end() - remembered);
    std::ranges::copy_if(spikes, std::back_inserter(double_edges_), &Spike::double_edge);
}

// An edge that bounced was put at its first crossing, but may have counted as late as its last.
bool TimingRule::is_blurred(const Measurement& m, const Check& check, const Ledger& ledger) const {
    if (!check.watch || ledger.judge(*check.watch, m.to - m.from) == Outcome::met) return false;
    const auto bounce = std::ranges::lower_bound(double_edges_, m.to, {}, &Spike::from);
    return bounce != double_edges_.end() && bounce->from == m.to &&
           ledger.judge(*check.watch, bounce->to - m.from) != Outcome::violated;
}

void TimingRule::on_incident(const Incident& incident, Ledger& /*ledger*/) {
    if (incident.kind != Incident::Kind::noise) return;
    // Noise is known for what it is only once later strobes have been measured too.
    const auto in_noise = [&](const Measurement& m) { return m.to >= incident.from && m.to < incident.to; };
    for (Check& check : checks_) {
        const std::size_t noisy = std::erase_if(check.singles, in_noise);
        check.single_samples = check.singles.empty() ? 0 : check.single_samples - noisy;
    }
}

// A line that moves in the latch's own sample is read as it was before, but may have moved just ahead of it.
void TimingRule::doubt_setup(const Measurement& hold, Ledger& ledger) const {
    for (const auto& [held, set_up] : {std::pair(Quantity::data_hold, Quantity::data_setup),
                                       std::pair(Quantity::address_hold, Quantity::address_setup),
                                       std::pair(Quantity::serial_hold, Quantity::serial_setup)}) {
        // I²C holds its data from the other clock edge.
        if (hold.quantity != held || subject_.bus().has(Pin::sda)) continue;
        if (const auto& watch = checks_[static_cast<std::size_t>(set_up)].watch)
            ledger.doubt(*watch, hold.to);
    }
}

Outcome TimingRule::check_read_window(const Measurement& m, Ledger& ledger) const {
    const Outcome outcome = ledger.observe(*read_window_, m.from, m.to);
    if (Finding* finding = ledger.raise_miss("timing.read-delay", *read_window_, outcome, m.from, m.to, -1)) {
        finding->message = fmt::format("a read {} before its data is valid{{times}}",
                                       outcome == Outcome::violated ? "ends" : "may end");
        finding->detail = fmt::format("the strobe lasted {}; the data can take {}",
                                      to_string(*finding->measured), format_duration(*finding->limit));
        finding->fix = fmt::format("sample the data {} or more into the strobe", rounded_up(*finding->limit));
    }
    return outcome;
}

void TimingRule::report(Check& check, const Measurement& m, Outcome outcome, Ledger& ledger) const {
    if (std::exchange(check.sealed, ledger.sealed()) != ledger.sealed()) check.raised = {};
    Finding*& raised = check.raised[static_cast<std::size_t>(outcome)];
    if (raised != nullptr) {
        ++raised->count;
        return;
    }
    const QuantityInfo& info = quantity_info(m.quantity);
    raised = ledger.raise_miss(RuleId::named(info.rule), *check.watch, outcome, m.from, m.to, check.variant,
                               m.simultaneous);
    if (raised == nullptr) return;
    const std::string& symbol = ledger.limit(*check.watch).symbol;
    raised->message =
        fmt::format("{} {} too {}{{times}}", info.title, outcome == Outcome::violated ? "is" : "may be",
                    info.maximum ? "long" : "short");
    const std::string measured =
        m.simultaneous ? "0: both changed in one expander byte"
        : m.to < m.from
            ? "negative: the edges came " + subject_.between(m.to, m.from) + " apart in the wrong order"
            : to_string(*raised->measured);
    raised->detail = fmt::format("{} was {}; it {} {}", symbol.empty() ? "it" : symbol, measured,
                                 info.maximum ? "may be at most" : "needs", format_duration(*raised->limit));
    if (is_answer(m.quantity)) {
        raised->severity = Severity::note;
        raised->detail += "; that is the display's timing, not the driver's";
    }

    if (subject_.bus().backpack && m.quantity == Quantity::clock_period) {
        raised->message = "the expander is clocked faster than its datasheet allows";
        ledger.blame(Cause::fast_expander);
    }
    raised->fix = raised->settle_rate
                      ? "sample at " + format_rate(*raised->settle_rate) + " or more to settle it"
                      : timing_fix(m, *raised, subject_);
    const bool hold = m.quantity == Quantity::data_hold || m.quantity == Quantity::address_hold;
    if (raised->settle_rate && hold && subject_.bus().parallel())
        raised->fix += ", or put a NOP between the end of the strobe and the next change of the lines";
}

void TimingRule::conclude(const Ending& ending, Ledger& ledger) const {
    const Routines& routines = ending.routines;
    for (std::size_t i = 0; i < quantity_count; ++i) {
        if (checks_[i].watch) ledger.count_met(*checks_[i].watch, routines[i].count);
    }
    if (read_window_)
        ledger.count_met(*read_window_, routines[static_cast<std::size_t>(Quantity::read_pulse)].count);
    check_sampling(ending, ledger);
}

// Pulses longer than a sample period show as one sample or two. If they nearly always show as one, they are
// shorter than the period, and the others fell between two samples. Where the framing breaks or nothing is
// drawn, a few will do, and so will the short rests that make two strobes look like one.
void TimingRule::check_sampling(const Ending& ending, Ledger& ledger) const {
    const Routines& routines = ending.routines;
    const bool broken =
        framing_breaks(subject_, ledger) || (subject_.bus().parallel() && is_unknown(ending.screen));
    for (const auto& [quantity, name, percent_if_whole] : sampling_signs) {
        const Check& check = checks_[static_cast<std::size_t>(quantity)];
        const std::uint64_t count = check.count + routines[static_cast<std::size_t>(quantity)].count;
        const bool strobe = quantity < Quantity::clock_period;
        if (strobe != subject_.bus().parallel() ||
            check.single_samples < std::clamp<std::uint64_t>(count, 1, broken ? 4 : 2))
            continue;
        if (check.single_samples * 100 < count * (broken ? 10 : percent_if_whole)) continue;
        // At a rate that shows such a pulse to be too short, that is the finding.
        const Interval sample = interval_of(check.singles[0].to - check.singles[0].from, subject_.timebase());
        const auto& watch =
            checks_[static_cast<std::size_t>(strobe ? Quantity::write_pulse : quantity)].watch;
        const Duration shortest_legal = watch ? ledger.limit(*watch).value : Duration{};
        if (sample.longest <= shortest_legal && !(broken && check.single_samples * 2 >= count)) continue;
        Finding* const finding = ledger.raise("capture.undersampled", check.singles[0].to);
        finding->from = check.singles[0].from;
        finding->count = check.single_samples;
        finding->settle_rate =
            rate_to_settle(sample, shortest_legal > Duration{} ? shortest_legal : sample.nominal() / 4);
        finding->message =
            fmt::format("{{n}} of {} {} last one sample, so others were probably missed", count, name);
        finding->detail =
            fmt::format("at {} a pulse under {} can fall between two samples",
                        format_rate(subject_.timebase().samplerate()), format_duration(sample.nominal()));
        finding->fix = fmt::format("capture again at {} or more", format_rate(*finding->settle_rate));
        const bool rest = quantity == Quantity::write_rest || quantity == Quantity::read_rest;
        ledger.blame(Cause::lost_strobes);
        if (broken || subject_.bus().data_lines == 4) ledger.blame(Cause::lost_nibbles);
        if (broken || rest) ledger.blame(Cause::lost_framing);
        if (strobe) ledger.blame(Cause::merged_strobes);
        return;
    }
}

}  // namespace lcdscope
