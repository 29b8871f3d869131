#include "conformance/rules/volts/volts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lcdscope {
namespace {

/// Transactions wait while the nibble phase is open, and the edges of their strobes with them.
constexpr std::size_t most_moments_kept = 16384;

constexpr const char* too_noisy = "the trace is too noisy to tell";

/// `surely` and `possibly` are what is to spare in the worst reading and in the best.
Outcome outcome_of_spare(double surely, double possibly) {
    return surely >= 0 ? Outcome::met : possibly < 0 ? Outcome::violated : Outcome::unresolved;
}

}  // namespace

std::string range_words(const VoltRange& range) {
    const std::string lowest = format_volts(range.lowest);
    const std::string highest = format_volts(range.highest);
    return lowest == highest ? highest : lowest.substr(0, lowest.size() - 2) + " to " + highest;
}

VoltsRule::VoltsRule(const Context& context, std::optional<double> stated)
    : Rule(context), limits_(context.subject.profile->volts) {
    const double assumed = stated.value_or(limits_.supply ? limits_.supply->nominal : 0);
    supply_ = given_ = {stated ? Supply::From::option : Supply::From::module, {assumed, assumed}};
    const PinMap& pins = subject_.setup.pins;
    const Analog* const analog = subject_.header.analog.get();
    for (std::size_t trace = 0; analog != nullptr && trace < analog->traces.size(); ++trace) {
        const Levels mask = Levels{1} << analog->traces[trace].channel;
        if (mask == (pins.has(Pin::vdd) ? pins : subject_.named).mask(Pin::vdd)) supply_trace_ = trace;
        // A backpack's lines go to its own chip, and an inverted line to an inverter, not to the display.
        if (subject_.bus().backpack || (subject_.setup.inverted & mask) != 0) continue;
        for (const Pin pin : all_pins()) {
            if (pins.mask(pin) == mask && pin != Pin::vdd && pin != Pin::miso && pin != Pin::backlight)
                lines_.push_back({pin_title(pin), trace, mask});
        }
    }
    for (const Pin pin : {Pin::e, Pin::e2, Pin::wr, Pin::sck, Pin::scl}) strobes_ |= pins.mask(pin);
    since_.assign(lines_.size(), subject_.start);
    if (supply_trace_ || !lines_.empty()) window_.emplace(*analog);
    wants_transactions_ = window_.has_value();
    if (stated && !supply_trace_) judge_supply(given_.volts, subject_.start);
}

void VoltsRule::on_transaction(const Transaction& transaction, const Pairing& /*before*/,
                               Ledger& /*ledger*/) {
    if (window_ && !transaction.read && !transaction.partial) writes_.push_back(transaction);
}

void VoltsRule::on_edges(std::span<const Edge> edges) {
    if (!window_) return;
    for (const Edge& edge : edges) {
        const Levels before = levels_.value_or(edge.high);
        const Levels changed = edge.high ^ before;
        if ((changed & strobes_) != 0 && !lines_.empty())
            moments_.push_back({edge.time, before, changed, since_});
        for (std::size_t n = 0; n < lines_.size(); ++n) {
            if ((changed & lines_[n].mask) != 0) since_[n] = edge.time;
        }
        levels_ = edge.high;
        seen_until_ = edge.time;
    }
    catch_up();
    while (moments_.size() > most_moments_kept) moments_.pop_front();
}

void VoltsRule::catch_up() {
    for (; !writes_.empty() && writes_.front().latch <= seen_until_; writes_.pop_front())
        judge_write(writes_.front());
}

void VoltsRule::judge_write(const Transaction& write) {
    while (!moments_.empty() && moments_.front().time < write.start) moments_.pop_front();
    const bool parallel = subject_.bus().parallel();
    const bool acknowledged = subject_.bus().has(Pin::sda);
    // A serial byte starts on an edge that takes a bit, and every second one after it does so too.
    for (bool takes_bit = true; !moments_.empty() && moments_.front().time <= write.latch;
         takes_bit = !takes_bit) {
        const Moment moment = std::move(moments_.front());
        moments_.pop_front();
        if (!window_->move_to(moment.time)) continue;
        follow_supply(moment.time);
        const bool last = moment.time == write.latch;
        const bool samples_lines = parallel ? last : takes_bit && !(last && acknowledged);
        for (std::size_t n = 0; n < lines_.size(); ++n) {
            const bool strobing = (lines_[n].mask & moment.changed & strobes_) != 0;
            if (strobing || samples_lines) judge_level(lines_[n], moment, moment.since[n]);
            if (strobing) judge_edge(lines_[n], moment);
        }
    }
    if (!supply_trace_ || !window_->move_to(write.latch)) return;
    follow_supply(write.latch);
    judge_supply(supply_.volts, write.latch);
    measured_ = {std::min(measured_.value_or(VoltRange{HUGE_VAL}).lowest, supply_.typical()),
                 std::max(measured_.value_or(VoltRange{0, -HUGE_VAL}).highest, supply_.typical())};
}

void VoltsRule::follow_supply(Ticks time) {
    if (!supply_trace_) return;
    constexpr Ticks samples_averaged = 32;
    const TraceShape& shape = shape_of(*supply_trace_);
    const Ticks since = time - std::min(shape.step, max_ticks / samples_averaged) * samples_averaged;
    const double typical = window_->rest(*supply_trace_, since, true, false).typical;
    supply_ = {Supply::From::channel, {typical - shape.noise, typical + shape.noise}};
}

bool VoltsRule::count(Tally& tally, const std::string& line, Outcome outcome, double spare, Ticks time) {
    VoltsMargin& margin = tally.margin;
    if (std::ranges::count(margin.lines, line) == 0) margin.lines.push_back(line);
    const bool graver = margin.count++ == 0 || outcome > margin.outcome;
    margin.like_worst = graver ? 1 : margin.like_worst + (outcome == margin.outcome ? 1 : 0);
    if (graver) tally.first = time;
    if (graver || outcome == margin.outcome) tally.last = time;
    if (!graver && (outcome < margin.outcome || spare >= tally.spare)) return false;
    margin.outcome = outcome;
    margin.line = line;
    tally.spare = spare;
    return true;
}

void VoltsRule::judge_supply(const VoltRange& volts, Ticks time) {
    if (!limits_.supply) return;
    const auto& [lowest, nominal, highest, source] = *limits_.supply;
    const double spare = std::min(volts.lowest - lowest, highest - volts.highest);
    const Outcome outcome = outcome_of_spare(spare, std::min(volts.highest - lowest, highest - volts.lowest));
    if (!count(range_, "VDD", outcome, spare, time)) return;
    VoltsMargin& margin = range_.margin;
    margin.title = "supply voltage";
    margin.requirement = VoltLimits::Supply::name;
    margin.source = source;
    margin.from = margin.to = time;
    margin.limit = range_words({lowest, highest});
    margin.seen = range_words(volts) + (supply_trace_ ? "" : " by --vdd");
    margin.volts = volts;
    margin.spare_volts = spare;
    range_.why_open = too_noisy;
    if (!supply_trace_) return;
    constexpr Ticks samples_drawn = 200;
    const Ticks step = shape_of(*supply_trace_).step;
    margin.plot =
        window_->plot(*supply_trace_, time - std::min(step, max_ticks / samples_drawn) * samples_drawn, time);
    margin.plot.levels = {{"lowest", lowest}, {"highest", highest}};
}

// With nothing said of the supply, a module that can run at the driver's own voltage may well do so.
std::optional<double> VoltsRule::drivers_supply(const Line& line) const {
    const TraceShape& shape = shape_of(line.trace);
    if (supply_.from != Supply::From::module || !limits_.supply ||
        shape.high + shape.noise < limits_.supply->lowest || shape.high > limits_.supply->nominal)
        return std::nullopt;
    return shape.high;
}

double VoltsRule::input_limit(bool high, double supply) const {
    const auto& pair = limits_.inputs->at(supply);
    return (high ? pair.high : pair.low).at(supply);
}

const char* VoltsRule::doubt_of_level(const Line& line, const TraceWindow::Rest& rest, bool high) const {
    if (!rest.settled) return "too few analog samples show that level";
    if (Comparator(shape_of(line.trace), static_cast<float>(rest.typical)).high() != high)
        return "the analog channel does not follow the digital one there";
    const std::optional<double> own = drivers_supply(line);
    if (own && high && rest.volts.highest >= input_limit(true, *own))
        return "it would do if the display runs on the logic's supply";
    return nullptr;
}

void VoltsRule::judge_level(const Line& line, const Moment& moment, Ticks since) {
    if (!limits_.inputs || supply_.typical() <= 0) return;
    const bool high = (moment.before & line.mask) != 0;
    const TraceWindow::Rest rest = window_->rest(line.trace, since, high, (moment.changed & line.mask) != 0);
    const auto [least, most] =
        std::minmax({input_limit(high, supply_.volts.lowest), input_limit(high, supply_.volts.highest)});
    const double spare = high ? rest.volts.lowest - most : least - rest.volts.highest;
    const Outcome seen =
        outcome_of_spare(spare, high ? rest.volts.highest - least : most - rest.volts.lowest);
    const char* const doubt = seen == Outcome::met ? nullptr : doubt_of_level(line, rest, high);

    Tally& tally = high ? high_ : low_;
    if (!count(tally, line.name, doubt != nullptr ? Outcome::unresolved : seen, spare, moment.time)) return;
    const double supply = supply_.typical();
    VoltsMargin& margin = tally.margin;
    margin.title = high ? "input high level" : "input low level";
    margin.requirement = VoltLimits::Inputs::name;
    margin.source = limits_.inputs->source;
    margin.from = rest.from;
    margin.to = moment.time;
    margin.limit = (high ? "at least " : "at most ") + format_volts(input_limit(high, supply));
    margin.seen = range_words(rest.volts);
    margin.volts = rest.volts;
    margin.spare_volts = spare;
    margin.plot = window_->plot(line.trace, rest.from, moment.time);
    margin.plot.levels = {{"VIH", input_limit(true, supply)}, {"VIL", input_limit(false, supply)}};
    tally.why_open = doubt != nullptr ? doubt : too_noisy;
    tally.circumstances = supply_words();
}

double VoltsRule::supply_for_edges(const Line& line) const {
    // A line that nearly reaches the nominal supply is taken to run on it.
    constexpr double nearly = 0.9;
    const std::optional<double> own = drivers_supply(line);
    return own && *own < nearly * supply_.typical() ? *own : supply_.typical();
}

std::optional<VoltsRule::TimedEdge> VoltsRule::time_edge(const Line& line, bool rising, double supply) const {
    const TraceShape& shape = shape_of(line.trace);
    const auto slope_between = [&](double low, double high) {
        return window_->slope(line.trace, rising ? low : high, rising ? high : low);
    };
    const auto on_swing = [&](double share) { return shape.low + share * (shape.high - shape.low); };
    // Without input levels, the narrowest usual pair can prove a miss and only the widest a pass.
    const bool has_levels = limits_.inputs && supply > 0;
    const double low = has_levels ? input_limit(false, supply) : on_swing(0.3);
    const double high = has_levels ? input_limit(true, supply) : on_swing(0.7);
    std::optional<TraceWindow::Slope> slope = slope_between(low, high);
    if (!slope) return std::nullopt;
    if (!has_levels)
        slope->longest = slope_between(on_swing(0.1), on_swing(0.9)).value_or(TraceWindow::Slope{}).longest;
    return TimedEdge{*slope, low, high, rising, has_levels};
}

void VoltsRule::judge_edge(const Line& line, const Moment& moment) {
    if (!limits_.edges) return;
    const double supply = supply_for_edges(line);
    const std::optional<Duration> limit = limits_.edges->at(supply, subject_.bus().has(Pin::sda));
    const auto edge = limit ? time_edge(line, (moment.before & line.mask) == 0, supply) : std::nullopt;
    if (!edge) return;
    const Timebase& timebase = subject_.timebase();
    const Duration shortest = timebase.duration(edge->slope.shortest);
    const Duration longest = edge->slope.longest ? timebase.duration(*edge->slope.longest) : Duration::max();
    const Outcome outcome = longest <= *limit   ? Outcome::met
                            : shortest > *limit ? Outcome::violated
                                                : Outcome::unresolved;
    const Duration spare = *limit - (outcome == Outcome::met ? longest : shortest);
    if (!count(edge_, line.name, outcome, to_seconds(spare), moment.time)) return;
    VoltsMargin& margin = edge_.margin;
    margin.took = edge->slope.longest ? std::optional(Interval{shortest, longest}) : std::nullopt;
    margin.seen = margin.took ? to_string(*margin.took) : "at least " + format_duration(shortest);
    describe_edge(line, *edge, *limit);
}

void VoltsRule::describe_edge(const Line& line, const TimedEdge& edge, Duration limit) {
    const auto& [slope, low, high, rising, between_levels] = edge;
    const Timebase& timebase = subject_.timebase();
    VoltsMargin& margin = edge_.margin;
    margin.title = "rise and fall time of " + line.name;
    margin.requirement = limits_.edges->name;
    margin.source = limits_.edges->source;
    margin.from = slope.from;
    margin.to = slope.to;
    margin.limit = "at most " + format_duration(limit);
    margin.longest = limit;
    margin.plot = window_->plot(line.trace, slope.from, slope.to + timebase.ticks(limit));
    margin.plot.levels = {{between_levels ? "VIH" : "70 %", high}, {between_levels ? "VIL" : "30 %", low}};
    edge_.circumstances = fmt::format("{} from {} to {}", rising ? "rose" : "fell",
                                      format_volts(rising ? low : high), format_volts(rising ? high : low));
    // Ten samples within the limit leave room for the instrument's own rise.
    const Duration fine_step = limit / 10;
    const bool coarse = timebase.duration(shape_of(line.trace).step) > fine_step && fine_step > Duration{};
    edge_.settle_rate = coarse
                            ? std::optional(std::pow(10.0, std::ceil(std::log10(1 / to_seconds(fine_step)))))
                            : std::nullopt;
    edge_.why_open = coarse ? "the analog samples are too far apart to tell"
                            : "it is too near the limit, or too noisy, to tell";
}

}  // namespace lcdscope
