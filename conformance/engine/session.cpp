#include "conformance/engine/session.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/detect/lookout.hpp"
#include "conformance/detect/module_guess.hpp"
#include "conformance/detect/names.hpp"
#include "conformance/engine/analysis.hpp"
#include "conformance/engine/other_modules.hpp"
#include "conformance/engine/packets.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/engine/verdict.hpp"
#include "decoder/signal/roles.hpp"

namespace lcdscope {

namespace {

template <typename Search>
std::optional<Detection> naming_file(const std::string& name, Search search) {
    try {
        return search();
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", printable(name), error.what()));
    }
}

std::string what_would_help(const Header& header) {
    // Two samples in the shortest strobe that a display's datasheet allows.
    constexpr double enough_rate = 8e6;
    std::string help = "\nIf a display is there:";
    if (!header.timebase.exact() && !is_drawn(header) && header.timebase.samplerate() < enough_rate)
        help += fmt::format("\n  sample at {} or more; at {} strobes can be missed", format_rate(enough_rate),
                            format_rate(header.timebase.samplerate()));
    return help +
           "\n  reset the MCU while capturing, so that the initialisation is seen"
           "\n  check the ground lead and each probe: RS, E and the data lines, or SCL and SDA"
           "\n  name the channels after their pins, or give --bus and --pins";
}

/// Where another display is, and the flags that pick it.
std::pair<std::string, std::string> other_display(const Setup& other, const Setup& shown,
                                                  const Header& header) {
    if (other.address != shown.address)
        return {fmt::format("at 0x{:02X}", other.address.value()),
                fmt::format("--address 0x{:02X}", *other.address)};
    const auto differs = [&](Pin p) { return other.pins.bit(p) != shown.pins.bit(p); };
    const Pin pin = differs(Pin::e) ? Pin::e : differs(Pin::cs) ? Pin::cs : Pin::latch;
    const std::string channel = printable(channel_label(header.channels, other.pins.bit(pin)));
    return {fmt::format("on {}={}", pin_title(pin), channel),
            fmt::format("--pins {}={}", pin_name(pin), channel)};
}

}  // namespace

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
        if (const auto detection = naming_file(name_, [&] { return lookout_->take(edges); }))
            start(*detection, lookout_->held());
    }
    if (edges.empty()) return;
    keep_opening(edges);
    analysis_->feed(edges);
}

void Session::keep_opening(std::span<const Edge> edges) {
    // An initialisation and a few screens; each other module takes a pass over them.
    constexpr std::size_t most_edges = 32'768;
    if (plan_.profile || !opening_is_all_) return;
    const std::size_t count = std::min(edges.size(), most_edges - opening_.size());
    opening_.insert(opening_.end(), edges.begin(), edges.begin() + static_cast<std::ptrdiff_t>(count));
    opening_is_all_ = count == edges.size();
}

void Session::try_other_modules(Result& result) const {
    const Ticks end = opening_is_all_ ? result.end : opening_.back().time;
    // No other module mends a fault that has a cause of its own, and the opening says nothing of a later one.
    const auto rules_out = [&](const Finding& f) {
        return f.severity == Severity::violation &&
               (!f.follows.empty() || f.time > end || is(f, "busy.stuck"));
    };
    if (std::ranges::any_of(result.findings, rules_out)) return;
    result.would_pass = modules_that_pass(analysis_->subject(), plan_, opening_, end);
    if (result.would_pass.empty()) return;
    const std::string part =
        opening_is_all_
            ? "it"
            : fmt::format("its first {}", format_duration(header_.timebase.duration(end - result.start)));
    result.assumed.insert(result.assumed.begin() + 1, fmt::format("{} would pass with --module {}", part,
                                                                  fmt::join(result.would_pass, ", ")));
}

Subject Session::subject_for(const Detection& detection, std::span<const Edge> stretch,
                             std::string& why) const {
    const Setup& setup = detection.fit.setup;
    const ModuleGuess module =
        plan_.profile ? ModuleGuess{plan_.profile} : infer_module(detection.fit, stretch, header_.timebase);
    const TimingTable& timing =
        timing_table(*module.profile, plan_.timing.empty() ? module.timing : plan_.timing);
    why = plan_.profile || !module.why.empty()
              ? module.why
              : fmt::format("module {}, as nothing in the traffic points to another (--module overrides)",
                            module.profile->id);
    std::vector<std::pair<std::string, std::string>> others;
    for (const Setup& other : detection.others) others.push_back(other_display(other, setup, header_));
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
            .others = others,
            .inversion_given = plan_.hints.inverted.has_value(),
            .second_chip_given = plan_.size || plan_.hints.pins.has(Pin::e2),
            .named = pins_by_name(header_.channels, bus_info(setup.bus), ~plan_.hints.pins.mask()),
            .unmeasured = plan_.unmeasured | drawn_quantities(header_)};
}

void Session::start(const Detection& detection, std::span<const Edge> stretch) {
    std::string why;
    Subject subject = subject_for(detection, stretch, why);
    if (!why.empty()) inferred_.push_back(why);
    std::ranges::copy(detection.assumed, std::back_inserter(inferred_));
    if ((lookout_->thinned() & subject.setup.pins.mask()) != 0)
        inferred_.push_back(
            fmt::format("the traffic before {} is another device's, as no display was found in it",
                        format_time(header_.timebase.seconds(lookout_->thinned_until()))));

    std::vector<Setup> setups = detection.rivals;
    if (!setups.empty()) setups.insert(setups.begin(), subject.setup);
    for (const Setup& reading : setups) {
        WhatIf replay(subject.profile->chip, bus_info(reading.bus).data_lines);
        const std::vector<Edge> clean =
            without_spikes(stretch, bus_spike_widths(reading, stretch, header_.timebase, plan_.hints.glitch),
                           roles_of(reading));
        make_bus_decoder(reading, header_.timebase, replay)->feed(clean.empty() ? stretch : clean);
        replay.settle();
        readings_.emplace_back(reading, replay.display());
    }
    analysis_ = std::make_unique<Analysis>(std::move(subject), plan_, stretch, observer_);
    keep_opening(stretch);
    constexpr std::size_t batch = 4096;
    for (std::size_t at = 0; at < stretch.size(); at += batch)
        analysis_->feed(stretch.subspan(at, std::min(batch, stretch.size() - at)));
    lookout_.reset();
}

bool Session::settle() {
    if (const auto detection = analysis_ ? std::nullopt : lookout_->look(false))
        start(*detection, lookout_->held());
    if (analysis_) analysis_->settle(false);
    return analysis_ != nullptr;
}

Screen Session::screen() const { return screen_of(analysis_->display(), analysis_->geometry()); }

std::optional<Screen> Session::likely_screen() const {
    if (analysis_) return analysis_->likely_screen();
    const std::optional<Detection>& likely = lookout_->likely();
    if (!likely || !likely->fit.plausible()) return std::nullopt;
    std::string why;
    Analysis trial(subject_for(*likely, lookout_->held(), why), plan_, lookout_->held(), nullptr);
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
        const std::optional<Detection> detection = naming_file(name_, [&] { return lookout_->look(true); });
        if (!detection)
            fail("no character display found. The channels look like this:" + lookout_->describe() +
                 what_would_help(header_));
        start(*detection, lookout_->held());
    }
    analysis_->settle(true);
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
    const bool explained = ledger.has("protocol.no-ack") || ledger.has("wiring.expander") ||
                           ledger.has("protocol.framing") || ledger.has("capture.undersampled");
    const bool only_reads = analysis_->writes() == 0;
    if (only_reads && !explained && result.bus_time.status_reads < 2 && result.operations < 3) {
        fail(fmt::format("no display traffic on {}{}", result.reading.summary,
                         header_.timebase.exact()
                             ? ""
                             : "; if the strobes are shorter than a sample, capture at a higher rate"));
    }
    give_verdict(result, ledger, !only_reads, plan_);
    if (result.verdict == Verdict::fail && !plan_.profile) try_other_modules(result);
    return result;
}

}  // namespace lcdscope
