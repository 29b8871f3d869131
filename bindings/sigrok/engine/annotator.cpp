#include "bindings/sigrok/engine/annotator.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "conformance/batch/batch.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/detect/module_guess.hpp"
#include "conformance/rules/ledger/ids.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope::sigrok {
namespace {

using namespace std::chrono_literals;

/// The capture is judged as if it ended here: this far into a pause, and after every so many writes.
constexpr std::array<Duration, 2> pauses{5ms, 100ms};
constexpr int writes_per_review = 16;
constexpr Duration first_hold = 10ms;
/// A host that has sent this many edges and no byte is calling a display that does not answer.
constexpr std::size_t patient_edges = 8192;
/// Another decoder reports when each bit was sampled, and nothing of the edges between.
constexpr std::array unreported{Quantity::clock_high,  Quantity::clock_low,         Quantity::serial_setup,
                                Quantity::serial_hold, Quantity::serial_read_delay, Quantity::start_hold,
                                Quantity::start_setup, Quantity::stop_setup,        Quantity::rs_setup,
                                Quantity::rs_hold};

/// Only their traffic tells the families on such a bus apart.
bool is_shared(Bus bus) {
    return std::ranges::count_if(all_families(),
                                 [&](const FamilyInfo* family) { return family->owns(bus); }) > 1;
}

}  // namespace

Annotator::Annotator(const Settings& settings) : whole_words_(settings.whole_words) {
    Plan plan(settings.options);
    header_.timebase = sampled(plan.read.sample_period.value(), "");
    const std::optional<Bus> bus = plan.hints.bus;
    for (const std::string& name : settings.pins) {
        Pin pin = find_pin(name).value();
        if (pin == Pin::cs && bus && bus_info(*bus).has(Pin::latch)) pin = Pin::latch;
        // While the bus is open, so is what its select line is, and whether it has a MISO.
        if (bus || (pin != Pin::cs && pin != Pin::miso))
            plan.hints.pins.set(pin, static_cast<int>(header_.channels.size()));
        header_.channels.push_back({name, "", header_.channels.size()});
    }
    for (const Quantity quantity : unreported)
        plan.unmeasured[static_cast<std::size_t>(quantity)] = settings.stacked;
    plan.eager = true;
    // Lines that are redrawn from another decoder's bits have no spikes, so no edge needs to wait.
    if (settings.stacked && !plan.hints.glitch) plan.hints.glitch = Duration{};
    setup_given_ = plan.complete = given_setup(plan.hints) && (plan.profile || !is_shared(*bus));
    // With nothing held back, there is no traffic to infer the module from.
    if (plan.complete && !plan.profile) {
        const ModuleGuess guess = infer_module({*given_setup(plan.hints)}, {}, header_.timebase);
        plan.profile = guess.profile;
        if (plan.timing.empty()) plan.timing = guess.timing;
    }
    session_.emplace("capture", header_, std::move(plan), static_cast<Observer*>(this));
}

std::vector<Annotation> Annotator::feed(std::span<const Edge> edges) {
    const bool searching = !setup_;
    for (const Edge& edge : edges) take(edge);
    if (!setup_ && !edges.empty() && edges_ < patient_edges)
        guess_screen(edges.front().time, edges.back().time);
    if (searching && guessed_until_ && stepped_ != 0)
        show(screen_labels(session_->screen()), shown_until_, last_->time);
    return std::exchange(ready_, {});
}

void Annotator::on_start(const Header& /*header*/, const Setup& setup, const Profile& profile) {
    if (descriptor_of(setup.bus).odd_frames && whole_words_)
        throw Error(fmt::format("a {}'s frames are not whole bytes; set the SPI decoder's word size to 1",
                                profile.controller));
    setup_ = setup;
    if (!setup_given_) ready_.push_back(setup_annotation(setup, profile, opening_.front(), opening_.back()));
}

void Annotator::take(const Edge& edge) {
    while (last_ && next_pause_ < pauses.size() && edge.time - last_->time >= ticks(pauses[next_pause_]))
        tell_findings(last_->time + ticks(pauses[next_pause_++]), true);
    if (!last_ || edge.high != last_->high) {
        last_ = edge;
        next_pause_ = 0;
        if (opening_.size() < 2) opening_.push_back(edge.time);
        session_->feed({&edge, 1});
        // A host that keeps calling a display that never answers does not pause.
        if (++edges_ == patient_edges && heard_ == 0) tell_findings(edge.time, true);
    }
    // Edges wait to be told from spikes until some time has passed.
    if (edge.time > last_->time) session_->feed({&edge, 1});
    if (const auto data = std::exchange(unpaired_, {})) guess_screen(data->start, data->latch);
    if (findings_due_ || unreviewed_ >= writes_per_review)
        tell_findings(edge.time, unreviewed_ >= writes_per_review);
    // Each piece of a screen that stays is as long as all before it.
    if (edge.time - shown_until_ >= std::max(ticks(first_hold), shown_until_ - changed_))
        hold_screen(edge.time);
}

void Annotator::on_transaction(const Transaction& transaction) {
    ready_.push_back(transaction_annotation(transaction, *setup_));
    heard_ |= 1U << transaction.chip;
    if (transaction.rs && !transaction.read) unpaired_ = transaction;
}

void Annotator::on_step(const Step& step, const Display& /*display*/) {
    const Operation& op = step.operation;
    heard_ |= 1U << op.chip;
    stepped_ |= 1U << op.chip;
    unpaired_.reset();

    findings_due_ = !raised_.empty();
    unreviewed_ += op.is_read() ? 0 : 1;
    ready_.push_back(operation_annotation(step));
    if (step.busy_until > op.latch && !step.dropped)
        ready_.push_back(busy_annotation(step, header_.timebase));
    if (!op.is_read() && op.latch >= guessed_until_.value_or(op.latch))
        show(screen_labels(session_->screen()), op.start, op.latch);
}

void Annotator::on_finding(const Finding& finding) {
    raised_.emplace(finding.rule, finding.time);
    findings_due_ = true;
}

// There are no operations until it is clear how a backpack is wired and how the halves of bytes pair, and a
// short capture may end before that. It may also end while the segmenter holds some strobes back.
void Annotator::guess_screen(Ticks from, Ticks to) {
    const std::optional<Screen> likely = session_->likely_screen();
    std::vector<std::string> labels = likely ? screen_labels(*likely) : std::vector<std::string>{};
    if (labels.empty()) return;
    for (std::string& label : labels) label += stepped_ == 0 ? "?" : "";
    show(std::move(labels), from, to);
    guessed_until_ = shown_until_;
}

void Annotator::show(std::vector<std::string> labels, Ticks from, Ticks to) {
    if (labels == screen_) return;
    if (from - shown_until_ > to - from) hold_screen(from);
    screen_ = std::move(labels);
    from = std::max(from, shown_until_);
    changed_ = shown_until_ = std::max(from, to);
    if (!screen_.empty()) ready_.push_back({"screen", from, shown_until_, screen_});
}

void Annotator::hold_screen(Ticks until) {
    if (screen_.empty()) return;
    ready_.push_back({"screen-held", std::exchange(shown_until_, until), until, screen_});
}

// Through the whole result, so that a finding has the severity and the cause that `check` would give it.
void Annotator::tell_findings(Ticks now, bool all) {
    findings_due_ = false;
    if (all) unreviewed_ = 0;
    if (!setup_ || pairing_open()) return;  // Asking would force the choice.
    std::vector<Finding> findings;
    try {
        findings = all_findings(session_->result(now));
    } catch (const Error&) {
        return;  // No display traffic yet.
    }
    for (const Finding& finding : findings) {
        const Key key{finding.rule, finding.time};
        const bool raised = raised_.contains(key);
        // Many drivers draw first and switch on afterwards.
        if (is(finding, "state.display-off") && next_pause_ < pauses.size()) continue;
        // A finding that only the end gives may move as the capture goes on; it is told once.
        if (!raised && (!all || !told_.emplace(finding.rule, -1).second)) continue;
        if (told_.insert(key).second) ready_.push_back(finding_annotation(finding, !raised));
    }
    raised_.clear();
}

}  // namespace lcdscope::sigrok
