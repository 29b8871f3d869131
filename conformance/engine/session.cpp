#include "conformance/engine/session.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/detect/module_guess.hpp"
#include "conformance/detect/names.hpp"
#include "conformance/engine/analysis.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/engine/verdict.hpp"

namespace lcdscope {
namespace {

/// Detection is tried on a short stretch first, and on longer ones only while it is in doubt.
constexpr std::size_t shortest_stretch = 16'384;
constexpr std::size_t longest_stretch = 524'288;

void raise_ambiguity(const Result& result, Ledger& ledger) {
    Finding* const finding = ledger.raise("capture.ambiguous", result.start);
    finding->message = "the capture can be read in more than one way";
    finding->detail = fmt::format("{} fits about as well as {}", result.alternatives[0].reading.summary,
                                  result.reading.summary);
}

/// With RS and E crossed the display gets nothing that could be replayed, so the reading is the mended one.
void raise_if_rs_and_e_crossed(const Subject& subject, const Hints& hints, Ledger& ledger) {
    const PinMap named = pins_by_name(subject.header.channels, subject.bus(), ~hints.pins.mask());
    const PinMap& found = subject.setup.pins;
    if (!found.has(Pin::e) || found.bit(Pin::e) != named.bit(Pin::rs) ||
        found.bit(Pin::rs) != named.bit(Pin::e))
        return;
    if (Finding* finding = ledger.raise("wiring.swapped", subject.start, 1)) {
        finding->message = "RS and E are crossed";
        finding->detail =
            "each one's signal is on the channel named after the other; the screen is shown as if mended";
    }
}

void raise_truncation(const std::string& how, Ticks end, Ledger& ledger) {
    Finding* const finding = ledger.raise("capture.truncated", end);
    finding->message = "the file is cut off; it was checked as far as it goes";
    finding->detail = how;
}

}  // namespace

Session::Session(std::string name, Header header, Plan plan, Observer* observer)
    : name_(std::move(name)),
      header_(std::move(header)),
      plan_(std::move(plan)),
      observer_(observer),
      next_attempt_(shortest_stretch) {
    if (!header_.timebase.known)
        fail("the file gives no sample rate; add one with --samplerate, such as --samplerate 24M");
    PinMap& pins = plan_.hints.pins;
    for (const auto& [pin, channel] : plan_.pins) {
        int position = 0;
        try {
            position = static_cast<int>(find_channel(header_.channels, channel));
        } catch (const Error& error) {
            fail(fmt::format("--pins {}: {}", pin_name(pin), error.what()));
        }
        if ((pins.mask() >> position & 1) != 0)
            fail(fmt::format("--pins: the channel {} is given for two pins", printable(channel)));
        pins.set(pin, position);
    }
}

Session::~Session() = default;

void Session::fail(const std::string& cause) const {
    throw Error(fmt::format("{}: {}", printable(name_), cause));
}

void Session::feed(std::span<const Edge> edges) {
    while (!analysis_ && !edges.empty()) {
        const Edge edge{edges[0].time, edges[0].high & heeded_, edges[0].undefined & heeded_};
        edges = edges.subspan(1);
        if (held_.empty() || edge.high != held_.back().high || edge.undefined != held_.back().undefined)
            held_.push_back(edge);
        if (held_.size() == 1 && plan_.profile && plan_.complete) {
            if (const auto setup = given_setup(plan_.hints)) start({{*setup}});
        }
        if (analysis_ || held_.size() < next_attempt_) continue;
        if (drop_free_running_clocks()) continue;
        next_attempt_ = std::min(next_attempt_ * 6, longest_stretch);
        try_start(held_.size() >= longest_stretch ? Patience::last_chance : Patience::only_if_settled);
    }
    if (!edges.empty()) analysis_->feed(edges);
}

// A simulator's system clock would fill the stretch before the display has been spoken to.
bool Session::drop_free_running_clocks() {
    const Excerpt excerpt(held_, header_.channels.size(), header_.timebase);
    const Levels before = heeded_;
    for (const int channel : excerpt.busiest(4, plan_.hints.pins.mask())) {
        if (excerpt.changes[channel] * 8 > held_.size() && is_free_running(excerpt, channel))
            heeded_ &= ~(Levels{1} << channel);
    }
    if (heeded_ == before) return false;
    for (Edge& edge : held_) edge = {edge.time, edge.high & heeded_, edge.undefined & heeded_};
    const auto same = [](const Edge& a, const Edge& b) {
        return a.high == b.high && a.undefined == b.undefined;
    };
    held_.erase(std::unique(held_.begin(), held_.end(), same), held_.end());
    return true;
}

void Session::try_start(Patience patience) {
    const std::optional<Detection> detection = detect(header_, held_, plan_.hints);
    const bool found = detection && (detection->fit.transactions > 0 || patience == Patience::last_chance ||
                                     detection->fit.plausible());
    if (found && (detection->settled || patience != Patience::only_if_settled)) return start(*detection);
    if (patience != Patience::last_chance) return;
    fail("no character display found; give --bus and --pins if there is one. The channels look like this:" +
         describe_channels(header_, held_));
}

void Session::start(const Detection& detection) {
    const Setup& setup = detection.fit.setup;
    const Bus bus = setup.bus;
    const ModuleGuess module =
        plan_.profile ? ModuleGuess{plan_.profile} : infer_module(detection.fit, held_, header_.timebase);
    const TimingTable& timing =
        timing_table(*module.profile, plan_.timing.empty() ? module.timing : plan_.timing);
    Subject subject{module.profile, &timing, header_, setup, held_[0].time};
    if (!module.why.empty()) inferred_.push_back(module.why);
    if (std::ranges::count(subject.profile->buses, bus) == 0) {
        std::vector<std::string> buses;
        for (const Bus own : subject.profile->buses) buses.emplace_back(bus_info(own).id);
        throw WrongBus(fmt::format("{}: the bus is {}, but the module {} takes only {}", printable(name_),
                                   bus_info(bus).id, printable(subject.profile->id), listed(buses)));
    }
    std::vector<Setup> setups = detection.rivals;
    if (!setups.empty()) setups.insert(setups.begin(), setup);
    for (const Setup& reading : setups) {
        WhatIf replay(subject.profile->chip, bus_info(reading.bus).data_lines);
        make_bus_decoder(reading, header_.timebase, replay)->feed(held_);
        readings_.emplace_back(reading, replay.display());
    }
    analysis_ = std::make_unique<Analysis>(std::move(subject), plan_, detection.fit.meant, observer_);
    constexpr std::size_t batch = 4096;
    for (std::size_t at = 0; at < held_.size(); at += batch)
        analysis_->feed(std::span(held_).subspan(at, std::min(batch, held_.size() - at)));
    held_ = std::vector<Edge>();
}

bool Session::settle() {
    if (!analysis_) try_start(Patience::if_found);
    if (analysis_) analysis_->settle();
    return analysis_ != nullptr;
}

Screen Session::screen() const { return screen_of(analysis_->display(), analysis_->geometry()); }

std::vector<Alternative> Session::alternatives(const Geometry& geometry) const {
    constexpr std::size_t most = 2;
    std::vector<Alternative> found;
    for (std::size_t i = 1; i < readings_.size() && found.size() < most; ++i) {
        Screen screen = screen_of(readings_[i].second, geometry);
        // Two readings that place no text at all agree on nothing.
        const bool shows_any =
            std::ranges::any_of(screen.cells, [](const Cell& cell) { return cell.code.has_value(); });
        if (shows_any && same_codes(screen, screen_of(readings_[0].second, geometry))) continue;
        found.push_back({describe_setup(readings_[i].first, header_), std::move(screen)});
    }
    return found;
}

Result Session::result(Ticks end, const std::optional<std::string>& truncated) {
    if (!analysis_) try_start(Patience::last_chance);
    const Subject& subject = analysis_->subject();
    Result result{.file = name_,
                  .profile = subject.profile,
                  .timing = subject.timing->name,
                  .header = header_,
                  .start = subject.start,
                  .end = end};
    result.reading = describe_setup(subject.setup, header_);
    result.pins_found = (subject.setup.pins.mask() & ~plan_.hints.pins.mask()) != 0;
    result.assumed = inferred_;
    if (!plan_.size) result.assumed.emplace_back();
    Ledger ledger = analysis_->conclude(result, truncated.has_value());
    if (!plan_.size) {
        result.assumed[inferred_.size()] = fmt::format(
            "size {}, from the addresses written (--size overrides)", to_string(result.screen.geometry));
    }
    const bool explained =
        ledger.has("protocol.no-ack") || ledger.has("wiring.expander") || ledger.has("protocol.framing");
    const bool only_reads = analysis_->writes() == 0;
    if (only_reads && !explained && result.bus_time.status_reads < 2 && result.operations < 3) {
        fail(fmt::format("no display traffic on {}{}", result.reading.summary,
                         header_.timebase.exact()
                             ? ""
                             : "; if the strobes are shorter than a sample, capture at a higher rate"));
    }
    result.alternatives = alternatives(result.screen.geometry);
    if (!result.alternatives.empty()) raise_ambiguity(result, ledger);
    raise_if_rs_and_e_crossed(subject, plan_.hints, ledger);
    if (truncated) raise_truncation(*truncated, end, ledger);
    result.margins = ledger.margins();
    result.findings = arrange_findings(ledger.findings(), plan_.ignore);
    result.verdict = verdict_of(result.findings, plan_.strict);
    // Nothing written proves nothing; and a fault under one of two readings is not yet the driver's.
    if (only_reads) result.verdict = std::max(result.verdict, Verdict::inconclusive);
    if (!result.alternatives.empty()) result.verdict = Verdict::inconclusive;
    return result;
}

}  // namespace lcdscope
