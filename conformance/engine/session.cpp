#include "conformance/engine/session.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/detect/lookout.hpp"
#include "conformance/detect/module_guess.hpp"
#include "conformance/detect/names.hpp"
#include "conformance/engine/analysis.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/engine/verdict.hpp"

namespace lcdscope {

Session::Session(std::string name, Header header, Plan plan, Observer* observer)
    : name_(std::move(name)),
      header_(std::move(header)),
      plan_(std::move(plan)),
      observer_(observer),
      lookout_(std::make_unique<Lookout>(header_, plan_.hints, plan_.eager)) {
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
    if (edges.empty()) return;
    if (!analysis_ && plan_.profile && plan_.complete) {
        if (const auto setup = given_setup(plan_.hints)) return start({{*setup}}, edges);
    }
    if (!analysis_) {
        if (const auto detection = lookout_->take(edges)) start(*detection, lookout_->held());
    }
    if (!edges.empty()) analysis_->feed(edges);
}

Subject Session::subject_for(const Detection& detection, std::span<const Edge> stretch,
                             std::string& why) const {
    const Setup& setup = detection.fit.setup;
    const ModuleGuess module =
        plan_.profile ? ModuleGuess{plan_.profile} : infer_module(detection.fit, stretch, header_.timebase);
    const TimingTable& timing =
        timing_table(*module.profile, plan_.timing.empty() ? module.timing : plan_.timing);
    why = module.why;
    if (std::ranges::count(module.profile->buses, setup.bus) == 0) {
        std::vector<std::string> buses;
        for (const Bus own : module.profile->buses) buses.emplace_back(bus_info(own).id);
        throw WrongBus(fmt::format("{}: the bus is {}, but the module {} takes only {}", printable(name_),
                                   bus_info(setup.bus).id, printable(module.profile->id), listed(buses)));
    }
    return {.profile = module.profile,
            .timing = &timing,
            .header = header_,
            .setup = setup,
            .start = stretch[0].time,
            .meant = detection.fit.meant,
            .named = pins_by_name(header_.channels, bus_info(setup.bus), ~plan_.hints.pins.mask()),
            .unmeasured = plan_.unmeasured};
}

void Session::start(const Detection& detection, std::span<const Edge> stretch) {
    std::string why;
    Subject subject = subject_for(detection, stretch, why);
    if (!why.empty()) inferred_.push_back(why);

    std::vector<Setup> setups = detection.rivals;
    if (!setups.empty()) setups.insert(setups.begin(), subject.setup);
    for (const Setup& reading : setups) {
        WhatIf replay(subject.profile->chip, bus_info(reading.bus).data_lines);
        make_bus_decoder(reading, header_.timebase, replay)->feed(stretch);
        replay.settle();
        readings_.emplace_back(reading, replay.display());
    }
    analysis_ = std::make_unique<Analysis>(std::move(subject), plan_, observer_);
    constexpr std::size_t batch = 4096;
    for (std::size_t at = 0; at < stretch.size(); at += batch)
        analysis_->feed(stretch.subspan(at, std::min(batch, stretch.size() - at)));
    lookout_.reset();
}

bool Session::settle() {
    if (const auto detection = analysis_ ? std::nullopt : lookout_->look(false))
        start(*detection, lookout_->held());
    if (analysis_) analysis_->settle();
    return analysis_ != nullptr;
}

Screen Session::screen() const { return screen_of(analysis_->display(), analysis_->geometry()); }

std::optional<Screen> Session::likely_screen() const {
    if (analysis_) return analysis_->likely_screen();
    const std::optional<Detection>& likely = lookout_->likely();
    if (!likely || !likely->fit.plausible()) return std::nullopt;
    std::string why;
    Analysis trial(subject_for(*likely, lookout_->held(), why), plan_, nullptr);
    trial.feed(lookout_->held());
    return trial.likely_screen();
}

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
    if (!analysis_) {
        const std::optional<Detection> detection = lookout_->look(true);
        if (!detection)
            fail(
                "no character display found; give --bus and --pins if there is one. The channels look like "
                "this:" +
                lookout_->describe());
        start(*detection, lookout_->held());
    }
    analysis_->settle();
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
    result.alternatives = alternatives(analysis_->geometry());
    const Ledger ledger = analysis_->conclude(result, truncated);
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
    result.margins = ledger.margins();
    std::vector<Finding> findings = ledger.findings();
    if (plan_.amend) plan_.amend(findings);
    give_verdict(result, std::move(findings), !only_reads, plan_.ignore, plan_.strict);
    return result;
}

}  // namespace lcdscope
