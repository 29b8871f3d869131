#include "conformance/rules/timing/timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lcdscope {
namespace {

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

TimingRule::TimingRule(const Context& context, Ledger& ledger)
    : Rule(context), one_sample_(subject_.samples(1)) {
    for (std::size_t i = 0; i < quantity_count; ++i) {
        const auto quantity = static_cast<Quantity>(i);
        std::optional<Limit> limit = subject_.limit(quantity);
        if (!limit || !applies(quantity, subject_)) continue;
        const QuantityInfo& info = quantity_info(quantity);
        if (quantity == Quantity::read_delay)
            read_window_ =
                ledger.watch("read_window", "time allowed for read data", "timing.read-delay", *limit);
        limit->advisory |= is_answer(quantity);
        const RuleId rule = RuleId::named(info.rule);
        checks_[i] = {
            rule, ledger.watch(std::string(info.key), std::string(info.title), rule, *limit, info.maximum)};
    }
}

void TimingRule::on_measurement(const Measurement& m, Routine& routine, Ledger& ledger) {
    const std::optional<Check>& check = check_of(m.quantity);
    if (!double_edges_.empty() && is_blurred(m, ledger)) return;
    const Ticks distance = m.to - m.from;
    const Outcome window =
        m.quantity == Quantity::read_pulse && read_window_ ? check_read_window(m, ledger) : Outcome::met;
    const Outcome outcome = check ? ledger.observe(check->watch, m.from, m.to, m.simultaneous) : Outcome::met;
    if (outcome == Outcome::unresolved && distance == 0) doubt_setup(m, ledger);
    if (outcome != Outcome::met) return report(*check, m, outcome, ledger);
    // Whatever keeps further from the limit than an interval that met it is neither a fault nor the worst
    // case.
    const Ticks plain = std::max<Ticks>(one_sample_, 0) + 1;
    if (window != Outcome::met || distance < plain) return;
    const bool maximum = quantity_info(m.quantity).maximum;
    // It may have been held back while a better one widened the span.
    if (distance < routine.span.shortest || distance > routine.span.longest)
        routine.span = {maximum ? plain : distance, maximum ? distance : 2 * max_ticks};
}

bool TimingRule::is_new_fault(const Measurement& m, const Ledger& ledger) const {
    const auto breaks = [&](Ledger::Watch watch) {
        return ledger.outcome(watch) != Outcome::violated &&
               ledger.judge(watch, m.to - m.from, m.simultaneous) == Outcome::violated;
    };
    const std::optional<Check>& check = check_of(m.quantity);
    return (check && breaks(check->watch)) ||
           (m.quantity == Quantity::read_pulse && read_window_ && breaks(*read_window_));
}

void TimingRule::on_spikes(std::span<const Spike> spikes) {
    // Those of a start-up, whose measurements the segmenter holds back.
    constexpr std::ptrdiff_t remembered = 4096;
    if (std::ssize(double_edges_) > 2 * remembered)
        double_edges_.erase(double_edges_.begin(), double_edges_.end() - remembered);
    std::ranges::copy_if(spikes, std::back_inserter(double_edges_), &Spike::double_edge);
}

// An edge that bounced was put at its first crossing, but may have counted as late as its last. The outputs
// of one expander byte move together all the same.
bool TimingRule::is_blurred(const Measurement& m, const Ledger& ledger) const {
    const std::optional<Check>& check = check_of(m.quantity);
    if (!check || m.simultaneous || ledger.judge(check->watch, m.to - m.from) == Outcome::met) return false;
    const auto bounce = std::ranges::lower_bound(double_edges_, m.to, {}, &Spike::from);
    return bounce != double_edges_.end() && bounce->from == m.to &&
           ledger.judge(check->watch, bounce->to - m.from) != Outcome::violated;
}

// A line that moves in the latch's own sample is read as it was before, but may have moved just ahead of it.
void TimingRule::doubt_setup(const Measurement& hold, Ledger& ledger) const {
    for (const auto& [held, set_up] : {std::pair(Quantity::data_hold, Quantity::data_setup),
                                       std::pair(Quantity::address_hold, Quantity::address_setup),
                                       std::pair(Quantity::serial_hold, Quantity::serial_setup)}) {
        // I²C holds its data from the other clock edge.
        if (hold.quantity != held || subject_.bus().has(Pin::sda)) continue;
        if (const std::optional<Check>& check = check_of(set_up)) ledger.leave_open(check->watch, hold.to);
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

void TimingRule::report(const Check& check, const Measurement& m, Outcome outcome, Ledger& ledger) const {
    const int variant = static_cast<int>(m.quantity);
    Entry* const raised =
        ledger.raise_miss(check.rule, check.watch, outcome, m.from, m.to, variant, m.simultaneous);
    if (raised != nullptr) describe(*raised, m, outcome, ledger);
}

void TimingRule::describe(Entry& entry, const Measurement& m, Outcome outcome, Ledger& ledger) const {
    const QuantityInfo& info = quantity_info(m.quantity);
    const std::string& symbol = ledger.limit(check_of(m.quantity)->watch).symbol;
    entry.message =
        fmt::format("{} {} too {}{{times}}", info.title, outcome == Outcome::violated ? "is" : "may be",
                    info.maximum ? "long" : "short");
    const std::string measured =
        m.simultaneous ? "0: both changed in one expander byte"
        : m.to < m.from
            ? "negative: the edges came " + subject_.between(m.to, m.from) + " apart in the wrong order"
            : to_string(*entry.measured);
    entry.detail = fmt::format("{} was {}; it {} {}", symbol.empty() ? "it" : symbol, measured,
                               info.maximum ? "may be at most" : "needs", format_duration(*entry.limit));
    if (is_answer(m.quantity)) {
        entry.severity = Severity::note;
        entry.detail += "; that is the display's timing, not the driver's";
    }
    // An expander that is clocked too fast misses most of its limits, all for that one reason.
    if (subject_.bus().backpack && m.quantity > Quantity::clock_period) entry.rests_on |= Premise::clock;
    if (subject_.bus().backpack && m.quantity == Quantity::clock_period) {
        entry.message = "the expander is clocked faster than its datasheet allows";
        if (outcome == Outcome::violated)
            ledger.question("timing.cycle", Premise::clock, whole_capture, entry.variant);
    }
    entry.fix = entry.settle_rate ? "sample at " + format_rate(*entry.settle_rate) + " or more to settle it"
                                  : timing_fix(m, entry, subject_);
    const bool hold = m.quantity == Quantity::data_hold || m.quantity == Quantity::address_hold;
    if (entry.settle_rate && hold && subject_.bus().parallel())
        entry.fix += ", or put a NOP between the end of the strobe and the next change of the lines";
}

void TimingRule::conclude(const Ending& ending, Ledger& ledger) const {
    const Routines& routines = ending.routines;
    for (std::size_t i = 0; i < quantity_count; ++i) {
        if (checks_[i]) ledger.count_met(checks_[i]->watch, routines[i].count);
    }
    if (read_window_)
        ledger.count_met(*read_window_, routines[static_cast<std::size_t>(Quantity::read_pulse)].count);
}

}  // namespace lcdscope
