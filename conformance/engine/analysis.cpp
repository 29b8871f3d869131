#include "conformance/engine/analysis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/engine/result.hpp"
#include "conformance/replay/pauses.hpp"
#include "conformance/rules/rules.hpp"

namespace lcdscope {
namespace {

bool has_second_chip(const Setup& setup) {
    return (setup.wiring ? setup.wiring->outputs : setup.pins).has(Pin::e2);
}

std::optional<Screen> if_different(const std::optional<Display>& display, const Screen& screen) {
    if (!display) return std::nullopt;
    Screen other = screen_of(*display, screen.geometry);
    return same_codes(other, screen) ? std::nullopt : std::optional(std::move(other));
}

}  // namespace

Analysis::Analysis(Subject subject, const Plan& plan, std::span<const Edge> stretch, Observer* observer)
    : subject_(std::move(subject)),
      plan_(plan),
      observer_(observer),
      ledger_(subject_.timebase()),
      clock_(subject_.timebase()),
      decoder_(make_bus_decoder(subject_.setup, subject_.timebase(), *this)),
      signal_(subject_, stretch, plan.hints.glitch, *this),
      segmenter_(subject_.timebase(), subject_.start, subject_.dialect(), subject_.bus().data_lines, *this),
      writers_(2) {
    display_.chips.fill(running_controller(subject_.profile->chip));
    display_.chips[0].two_lines =
        !plan.size || plan.size->rows > 1 || plan.size->single_row == Geometry::Row::split;
    if (const auto join = subject_.family().join) join(display_.chips[0], {plan.size});
    const std::vector<Limit>& waits = subject_.profile->init.wake_up_waits;
    const Ticks long_wait = subject_.timebase().ticks(waits.empty() ? pauses::silence : waits[0].value);
    for (int chip = 0; chip < (has_second_chip(subject_.setup) ? 2 : 1); ++chip)
        chips_.push_back({Assembler(subject_.dialect(), subject_.bus().data_lines, *this),
                          WakeUps(subject_.dialect(), long_wait)});
    enlist_rules();
    if (!subject_.setup.missing.empty()) {
        restorer_.emplace(subject_.setup.missing, subject_.bus().data_lines,
                          subject_.timebase().ticks(pauses::silence));
        guessed_ = fork();
    }
    if (plan.record) recorder_.emplace(subject_.setup.pins.mask());
    if (plan.power_on) power_on_due_ = subject_.timebase().ticks(*plan.power_on);
    if (observer_ != nullptr) observer_->on_start(subject_.header, subject_.setup, *subject_.profile);
}

template <typename Kind>
Kind* Analysis::enlist(std::unique_ptr<Kind> rule, std::size_t first, std::size_t last) {
    Kind* const enlisted = rule.get();
    rules_.push_back(std::move(rule));
    for (std::size_t chip = first; chip <= last; ++chip) {
        chips_[chip].transaction_rules.push_back(enlisted);
        chips_[chip].step_rules.push_back(enlisted);
    }
    return enlisted;
}

void Analysis::enlist_rules() {
    const std::size_t last = chips_.size() - 1;
    const auto context = [&](std::size_t chip) {
        return Rule::Context{subject_, display_.chips[chip], chips_[chip].wake_ups, static_cast<int>(chip)};
    };
    auto timing = std::make_unique<TimingRule>(context(0), ledger_);
    std::vector<std::unique_ptr<Rule>> of_bus;
    for (std::size_t chip = 0; chip <= last; ++chip) {
        chips_[chip].busy = enlist(std::make_unique<BusyRule>(context(chip), ledger_), chip, chip);
        Rules rules = make_rules(context(chip), ledger_);
        for (auto& rule : rules.of_chip) enlist(std::move(rule), chip, chip);
        std::ranges::move(rules.of_bus, std::back_inserter(of_bus));
    }
    for (auto& rule : of_bus) enlist(std::move(rule), 0, last);
    timing_ = enlist(std::move(timing), 0, last);
    if (plan_.expectation)
        matcher_ = enlist(std::make_unique<Matcher>(context(0), *plan_.expectation, geometry(), mismatches_),
                          0, last);
    // These conclude after the others, since a lost strobe shows in what they have found.
    sampling_ = enlist(std::make_unique<SamplingRule>(context(0)), 0, last);
    if (auto rule = make_unstrobed_rule(context(0), ledger_)) enlist(std::move(rule), 0, last);
    glitch_ = enlist(std::make_unique<GlitchRule>(context(0), plan_.hints.glitch), 0, last);
    wiring_ = enlist(std::make_unique<WiringRule>(context(0)), 0, last);
    if (subject_.header.analog || plan_.vdd)
        volts_ = enlist(std::make_unique<VoltsRule>(context(0), plan_.vdd), 0, last);
}

void Analysis::feed(std::span<const Edge> edges) {
    if (recorder_) recorder_->on_edges(edges, ledger_);
    signal_.feed(edges);
}

void Analysis::decode(std::span<const Edge> edges, std::span<const Spike> spikes) {
    glitch_->on_spikes(spikes);
    timing_->on_spikes(spikes);
    for (const auto& rule : rules_) rule->on_edges(edges);
    decoder_->feed(edges);
    for (PerChip& chip : chips_) {
        std::erase_if(chip.transaction_rules, [](const Rule* rule) { return !rule->wants_transactions(); });
        std::erase_if(chip.step_rules, [](const Rule* rule) { return !rule->wants_steps(); });
    }
    tell_findings();
}

void Analysis::on_transaction(const Transaction& transaction) {
    constexpr std::size_t lot = 512;
    if (!restorer_) [[likely]]
        return take(transaction);
    unrestored_.push_back(transaction);
    if (unrestored_.size() >= lot) restore_lot(false);
}

// Instructions are replayed as guessed, since nothing could be followed otherwise. Text stays unknown.
void Analysis::restore_lot(bool all) {
    if (unrestored_.empty()) return;
    std::vector<Transaction> lot = std::exchange(unrestored_, {});
    const std::size_t done = restorer_->restore(lot);
    for (std::size_t i = 0; i < lot.size(); ++i) {
        Transaction whole = lot[i];
        whole.known = subject_.bus().data_lines == 4 ? 0xF0 : 0xFF;
        if (i >= done && !all) {
            unrestored_.push_back(lot[i]);
            continue;
        }
        guessed_->on_transaction(whole);
        take(whole.rs || whole.read ? lot[i] : whole);
    }
}

void Analysis::take(const Transaction& transaction) {
    ++transactions_;
    if (observer_ != nullptr) observer_->on_transaction(transaction);
    segmenter_.take(transaction);
}

void Analysis::on_measurement(const Measurement& measurement) {
    if (!subject_.unmeasured[static_cast<std::size_t>(measurement.quantity)]) segmenter_.take(measurement);
}

void Analysis::on_incident(const Incident& incident) {
    restore_lot(true);
    if (guessed_) guessed_->on_incident(incident);
    segmenter_.take(incident);
}

void Analysis::on_traffic(const Transaction& transaction) {
    if (power_on_due_ && transaction.latch >= *power_on_due_) power_on(*power_on_due_);
    // Traffic that begins at once may lack the first part of an initialisation.
    if (!std::exchange(heard_, true) &&
        transaction.start - subject_.start < subject_.timebase().ticks(pauses::burst)) {
        if (const auto join = subject_.family().join) join(display_.chips[0], {plan_.size, true});
    }
    whole_strobes_ += transaction.partial ? 0 : 1;
    chips_[transaction.chip].assembler.take(transaction);
}

void Analysis::on_traffic(const Measurement& measurement) {
    sampling_->on_measurement(measurement);
    timing_->on_measurement(measurement, routine(measurement.quantity), ledger_);
}

void Analysis::on_traffic(const Incident& incident) {
    if (incident.kind == Incident::Kind::power_on) return power_on(incident.to);
    if (incident.kind == Incident::Kind::backlight) display_.backlight = incident.value != 0;
    if (incident.kind == Incident::Kind::reset) reset_chips(incident.from, incident.to);
    for (const auto& rule : rules_) rule->on_incident(incident, ledger_);
}

void Analysis::on_segment(const Segment& segment) {
    if (segment.kind == Segment::Kind::start_up) started_ = segment.from;
    // A chip is in reset while its supply rises. Later on, it may have taken any of the chatter.
    if (segment.kind == Segment::Kind::chatter && !segment.opening) forget_after_chatter();
    for (const auto& rule : rules_) rule->on_segment(segment, ledger_);
}

void Analysis::forget_after_chatter() {
    for (std::size_t chip = 0; chip < chips_.size(); ++chip) {
        chips_[chip].assembler.lose_phase();
        display_.chips[chip].ddram = {};
        display_.chips[chip].ac.reset();
        writers_[chip].ddram = {};
    }
    if_dropped_.reset();
}

void Analysis::reset_chips(Ticks from, Ticks to) {
    for (std::size_t chip = 0; chip < chips_.size(); ++chip) {
        chips_[chip].assembler.reset();
        replay({from, to, to, Access::reset, 0, 0xFF, static_cast<std::uint8_t>(chip)});
    }
}

void Analysis::power_on(Ticks time) {
    power_on_due_.reset();
    // If the capture began later, the controller may since have been told anything.
    if (time >= subject_.start) reset_chips(time, time);
    for (const auto& rule : rules_) rule->on_incident({Incident::Kind::power_on, time, time}, ledger_);
}

void Analysis::on_paired(const Transaction& transaction, const Pairing& before,
                         const std::optional<Operation>& operation) {
    PerChip& chip = chips_[transaction.chip];
    chip.wake_ups.take(transaction, before);
    for (Rule* const rule : chip.transaction_rules) rule->on_transaction(transaction, before, ledger_);
    if (!if_dropped_ && operation && chip.busy->may_drop(*operation))
        if_dropped_.emplace(display_, *subject_.profile, subject_.timebase(), busy_until_);
    if (if_dropped_) if_dropped_->on_transaction(transaction);
    if (!operation) return;
    if (operation->first_latch >= started_ || operation->latch < started_) return replay(*operation);
    // A start-up completes a byte that a reset had cut.
    Operation cut = *operation;
    cut.uncertain = true;
    replay(cut);
}

void Analysis::replay(const Operation& operation) {
    PerChip& chip = chips_[operation.chip];
    if (matcher_ && !operation.is_read()) matcher_->look(display_, writers_, operation.latch);
    if (recorder_) recorder_->before_step(display_);
    Step step{operations_++, operation, lcdscope::step(display_, operation)};
    step.backlight = display_.backlight;
    chip.busy->time_step(step, ledger_);
    if (if_dropped_) if_dropped_->on_step(step);
    if (operation.access != Access::status_read) busy_until_ = step.busy_until;

    // A lone byte on four lines leaves its phase open, but is traffic all the same.
    const bool shown = !operation.uncertain || (operation.known == 0xFF && whole_strobes_ >= 2);
    writes_ += operation.is_write() && shown ? 1 : 0;
    note_writer(step);
    usage_.on_step(step, display_.chips[operation.chip]);
    clock_.on_step(step, chip.busy->longest(step.effect.instruction));
    for (Rule* const rule : chip.step_rules) rule->on_step(step, ledger_);
    if (recorder_) recorder_->on_step(step);
    if (observer_ == nullptr) return;
    observer_->on_step(step, display_);
    tell_findings();
}

void Analysis::note_writer(const Step& step) {
    constexpr std::size_t most_unplaced = 60;
    Writers& writers = writers_[step.operation.chip];
    const Effect& effect = step.effect;
    if (effect.instruction == Instruction::clear || effect.instruction == Instruction::reset) {
        writers.ddram.fill(step);
        unplaced_text_.clear();
    }
    if (effect.instruction != Instruction::write_data || effect.ram == Ram::graphic) return;
    if (effect.address) {
        (effect.ram == Ram::ddram ? writers.ddram[*effect.address] : writers.cgram[*effect.address]) = step;
    } else if (writes_text(step) && unplaced_text_.size() < most_unplaced) {
        const char32_t character =
            step.operation.value < ' ' ? 0 : rom_character(effect.rom, step.operation.value);
        unplaced_text_ += to_utf8(character != 0 ? character : unidentified_mark);
    }
}

void Analysis::tell_findings() {
    for (; observer_ != nullptr && kinds_told_ < ledger_.kinds(); ++kinds_told_)
        observer_->on_finding(worded(ledger_.first_of(kinds_told_)));
}

void Analysis::settle(bool all) {
    signal_.flush();
    decoder_->flush();
    restore_lot(true);
    if (guessed_) guessed_->settle();
    if (all || !segmenter_.suspects_chatter()) segmenter_.flush();
    for (PerChip& chip : chips_) chip.assembler.settle();
}

std::unique_ptr<WhatIf> Analysis::fork() const {
    auto replay = std::make_unique<WhatIf>(display_, usage_,
                                           std::array{&chips_.front().assembler, &chips_.back().assembler});
    for (const Transaction& held : segmenter_.held()) replay->on_transaction(held);
    return replay;
}

Screen Analysis::likely_screen() const {
    const std::unique_ptr<WhatIf> replay = fork();
    replay->settle();
    return screen_of(replay->display(), geometry_for(replay->usage(), replay->display()));
}

Geometry Analysis::geometry() const { return geometry_for(guessed_ ? guessed_->usage() : usage_, display_); }

Geometry Analysis::geometry_for(const AddressUsage& usage, const Display& display) const {
    if (plan_.size) return *plan_.size;
    const Geometry inferred = chips_.size() > 1 ? Geometry{40, 4} : infer_geometry(usage, display.chips[0]);
    return plan_.expectation ? fit_geometry(inferred, *plan_.expectation) : inferred;
}

// After a slip the two replays may differ in the number of lines, and so in the glass that they suggest.
std::optional<Screen> Analysis::if_dropped_screen(const Screen& screen) const {
    const Display& display = if_dropped_->display();
    const bool more_lines = !plan_.size && screen.geometry.rows == 1 && display.chips[0].two_lines;
    return more_lines ? screen_of(display, Geometry{}) : if_different(display, screen);
}

std::vector<std::string> Analysis::assumptions() const {
    const Controller& c = display_.chips[0];
    std::vector<std::string> assumed;
    std::vector<std::string> usual;
    if (!c.shown.lines) usual.emplace_back(c.two_lines ? "two lines" : "one line");
    if (!c.shown.entry_mode) usual.emplace_back("left-to-right entry");
    if (!c.shown.shift && subject_.family().clear_undoes_shift)
        usual.emplace_back("no earlier display shift");
    if (!c.shown.display) usual.emplace_back("display on");
    if (!usual.empty()) assumed.push_back(listed(usual) + ", which the capture does not show");
    if (power_on_due_)
        assumed.emplace_back(
            "the display was already powered: the --power-on time comes after all the traffic");
    if (!unplaced_text_.empty())
        assumed.push_back(fmt::format("no place for \"{}\", written before any address", unplaced_text_));
    return assumed;
}

Ledger Analysis::conclude(Result& result, const std::optional<std::string>& truncated) {
    settle(true);
    for (const auto& rule : rules_) rule->catch_up();
    Ledger ledger = ledger_;

    result.transactions = transactions_;
    result.operations = operations_;
    result.display = display_;
    result.writers = writers_;
    result.screen = screen_of(display_, geometry());
    if (if_dropped_) result.screen_if_dropped = if_dropped_screen(result.screen);
    if (const std::optional<Geometry> other =
            plan_.size ? std::nullopt : other_glass(usage_, result.screen.geometry))
        result.screen_on_other_glass = screen_of(display_, *other);
    result.bus_time = clock_.total();
    std::ranges::move(assumptions(), std::back_inserter(result.assumed));
    if (volts_ != nullptr) {
        result.volts = volts_->margins();
        std::ranges::move(volts_->assumptions(), std::back_inserter(result.assumed));
    }

    result.screen_if_mended = if_different(guessed_ ? guessed_->display() : wiring_->mended(), result.screen);
    if (const WhatIf* const if_seen = signal_.if_seen()) {
        result.screen_if_spikes_seen = if_different(if_seen->display(), result.screen);
        glitch_->set_if_seen({result.screen_if_spikes_seen.has_value(), if_seen->reads()});
        if (!glitch_->may_be_seen(if_seen->reads())) result.screen_if_spikes_seen.reset();
    }

    Ending ending{result.end, truncated, display_,  result.screen,
                  writers_,   usage_,    routines_, {result.reading.summary}};
    for (const Alternative& other : result.alternatives) ending.readings.push_back(other.reading.summary);
    for (const auto& rule : rules_) rule->conclude(ending, ledger);
    result.mismatches = std::exchange(mismatches_, {});
    if (recorder_) {
        recorder_->add_waveforms(ledger);
        result.history = recorder_->history();
    }
    return ledger;
}

}  // namespace lcdscope
