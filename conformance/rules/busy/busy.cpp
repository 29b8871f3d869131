#include "conformance/rules/busy/busy.hpp"

#include <fmt/format.h>

namespace lcdscope {
namespace {

constexpr std::array wait_keys{"clear", "home", "instruction", "data", "after_flag"};
constexpr std::array wait_names{"Clear Display", "Return Home", "an instruction", "a data access",
                                "the busy flag clears"};
constexpr std::array wait_advice{"after Clear", "after Home", "after each instruction",
                                 "after each data byte", "after the busy flag clears"};

constexpr std::string_view polling_advice = ", or poll the busy flag";

/// Of the busy rules, beside one for each Kind: an access although the flag had just read 1.
constexpr int flag_ignored = 99;
/// Of state.readback, beside those of its own rule: an answer that is not the display's.
constexpr int false_answer = 2;

RuleId access_rule(const Operation& op) {
    if (op.is_read()) return "busy.read";
    return "busy.write";
}

}  // namespace

BusyRule::BusyRule(const Context& context, Ledger& ledger) : Rule(context) {
    const Subject& subject = context.subject;
    const Execution& e = subject.profile->execution;
    const std::array<const ExecutionTime*, kinds> limits{&e.clear, &e.home, &e.instruction, &e.data,
                                                         e.after_flag ? &*e.after_flag : nullptr};
    for (std::size_t kind = 0; kind < kinds; ++kind) {
        if (limits[kind] == nullptr || limits[kind]->typical.value == Duration{}) continue;
        const auto& [typical, slowest] = *limits[kind];

        Times& times = times_[kind];
        times.typical = ledger.watch_wait(wait_keys[kind], wait_names[kind], "busy.write", typical);
        times.typical_ticks = subject.timebase().ticks(typical.value);
        times.slowest_ticks = subject.timebase().ticks(slowest.value_or(typical).value);
        if (slowest) {
            times.slowest = ledger.watch_wait(std::string(wait_keys[kind]) + "_slowest", wait_names[kind],
                                              "busy.margin", *slowest, ", slowest oscillator");
        }
    }
    longest_busy_ = Threshold::at_most(e.longest_busy.value, subject.timebase());
}

BusyRule::Wait::Wait(const Step& step, Kind waits_for, Ticks from)
    : started_by(step.effect.instruction),
      rom(step.effect.rom),
      value(step.operation.value),
      known(step.operation.known),
      kind(waits_for),
      since(from) {}

Step BusyRule::Wait::cause() const {
    return {.operation = {.value = value, .known = known}, .effect = {.instruction = started_by, .rom = rom}};
}

void BusyRule::time_step(Step& step, Ledger& ledger) {
    const Operation& op = step.operation;
    step.busy_until = op.latch;
    if (op.access == Access::status_read) on_flag(step, ledger);
    // What the MCU reads from its own pins says nothing of the controller.
    step.dropped = op.is_read() && !believed_;
    if (op.access == Access::status_read) return;
    written_ = op.known == 0xF0 ? op.value >> 4 : op.value;
    written_to_ = step.effect.address;
    if (!believed_) disbelieved_until_ = op.latch;
    if (op.uncertain || op.access == Access::reset) return wait_.reset();
    if (wait_ && (too_early(step, *wait_, ledger) || ignores_flag(step, *wait_, ledger))) {
        step.dropped = wait_->broken = true;
        return;
    }
    const std::optional<Work> work = work_of(op, step.effect.instruction, subject_.profile->init);
    if (!work) return wait_.reset();
    const auto kind = static_cast<Kind>(*work);
    step.busy_until += times_[kind].typical_ticks;
    wait_.emplace(step, kind, op.latch);
}

void BusyRule::on_flag(const Step& step, Ledger& ledger) {
    const Operation& op = step.operation;
    if (op.known < opcode::busy_flag || op.uncertain) return;
    polls_ = true;
    status_ = op;
    const Ticks now = op.first_latch;
    const bool executing = wait_ && wait_->kind != after_flag;
    const Times& times = times_[executing ? wait_->kind : instruction];
    const Ticks elapsed = executing ? now - wait_->since : 2 * max_ticks;
    if (op.value < opcode::busy_flag) {
        flag_cleared_ = true;
        overdue_since_.reset();
        if (!executing || is_false_answer(step, elapsed)) return;
        if (times.typical) ledger.observe_poll(*times.typical);
        if (times.slowest) ledger.observe_poll(*times.slowest);
        // The flag may have fallen just now, unless even the slowest controller was done long ago.
        const bool just_now = wait_->flag_seen || elapsed < times.slowest_ticks;
        wait_ = just_now && times_[after_flag].typical ? std::optional(Wait{step, after_flag, now})
                                                       : std::nullopt;
        return;
    }
    believed_ |= !is_own_level(op);
    if (elapsed >= times.slowest_ticks) {
        if (!overdue_since_) overdue_since_ = executing ? wait_->since : now;
        overdue_until_ = now;
    }
    if (!executing || elapsed < times.typical_ticks) return;
    // This chip is slower than typical. Within its tolerance it may need the slowest time; beyond, nothing
    // says how long, so only an access sooner than the time already spent is held against the driver.
    wait_->flag_seen = now;
    const Ticks more = elapsed < times.slowest_ticks ? times.slowest_ticks - elapsed : elapsed;
    wait_->extended_to = op.latch + std::max(more, times_[instruction].typical_ticks);
}

// Lines that the MCU still drives read as the last nibble or byte that it wrote.
bool BusyRule::is_own_level(const Operation& status) const {
    const bool four_lines = subject_.bus().data_lines == 4;
    return ((status.value ^ (four_lines ? (written_ & 0xF) * 0x11 : written_)) & status.known) == 0;
}

// A fast chip may be ready in half the typical time, but then it also knows its address.
bool BusyRule::is_false_answer(const Step& step, Ticks elapsed) {
    const Operation& op = step.operation;
    const Times& times = times_[wait_->kind];
    const auto differs = [&](const Byte& address) {
        return ((op.value ^ *address) & opcode::cgram_address_bits) != 0;
    };
    const bool wrong = op.known == 0xFF && step.effect.answer &&
                       step.effect.instruction != Instruction::read_id && differs(step.effect.answer) &&
                       (!written_to_ || differs(written_to_));
    if (wrong && 2 * elapsed < times.typical_ticks && !wait_->broken) {
        believed_ = false;
        if (!false_answer_) false_answer_ = {step, elapsed, wait_->cause(), is_own_level(op)};
    }
    if (!believed_) false_answers_.add(op.latch);
    return !believed_;
}

void BusyRule::raise_false_answers(Ledger& ledger) const {
    const Operation& op = false_answer_->step.operation;
    Entry* const finding = &ledger.raise_all("state.readback", false_answers_, false_answer);
    // It makes the writes early, and not the other way round.
    finding->rests_on = premises::meaning | Premise::answers;
    finding->from = op.start;
    finding->message = "{n} poll{s} got an answer that is not the display's";
    finding->detail = fmt::format(
        "the flag read 0 only {} after {}, with the address 0x{:02X} where the controller holds 0x{:02X}{}; "
        "the "
        "waits are judged as if there were no polls",
        subject_.between(0, false_answer_->elapsed), operation_name(false_answer_->cause), op.value,
        false_answer_->step.effect.answer.value(),
        false_answer_->own_level ? ": that is what the MCU last wrote" : "");
    finding->fix = "make the data pins inputs before each read, so that the MCU lets go of the lines";
    // A simulation may simply have no display to answer.
    if (subject_.timebase().exact()) {
        finding->premise = Premise::chip;
        finding->fix += "; in a simulation, attach a model of the display";
    }
    ledger.question("state.readback", Premise::readiness,
                    {false_answers_.first, std::max(false_answers_.last, disbelieved_until_)}, false_answer);
}

bool BusyRule::too_early(const Step& step, const Wait& wait, Ledger& ledger) const {
    const Times& times = times_[wait.kind];
    if (!times.typical) return false;
    const Ticks now = step.operation.first_latch;
    const Outcome typical = ledger.observe(*times.typical, wait.since, now);
    const Outcome slowest = times.slowest ? ledger.observe(*times.slowest, wait.since, now) : Outcome::met;
    if (typical == Outcome::met && slowest != Outcome::violated) return false;

    // One delay loop serves instructions and data alike, so they are one cause.
    const int variant = wait.kind == data ? instruction : wait.kind;
    const RuleId rule = access_rule(step.operation);
    if (Finding* finding = ledger.raise_miss(rule, *times.typical, typical, wait.since, now, variant)) {
        finding->message = fmt::format("{{n}} {}{{s}} {}while {} was still running",
                                       step.operation.is_read() ? "read" : "write",
                                       typical == Outcome::violated ? "" : "perhaps ",
                                       wait.kind <= home ? wait_names[wait.kind] : "the operation before");
        describe(*finding, step, wait, ledger);
        if (typical == Outcome::violated) ledger.question(rule, Premise::signal, {now, max_ticks}, variant);
    }
    if (typical == Outcome::violated || wait.broken) return typical == Outcome::violated;
    if (Finding* finding = times.slowest ? ledger.raise_miss("busy.margin", *times.slowest, slowest,
                                                             wait.since, now, variant)
                                         : nullptr) {
        finding->message = fmt::format(
            "{{n}} wait{{s}} {} too short for a slow oscillator",
            wait.kind == instruction || wait.kind == data ? "between operations" : wait_advice[wait.kind]);
        describe(*finding, step, wait, ledger);
    }
    return false;
}

void BusyRule::describe(Finding& finding, const Step& step, const Wait& wait, const Ledger& ledger) const {
    const Times& times = times_[wait.kind];
    finding.detail =
        fmt::format("{} came {} after {}; it {} {}", operation_name(step), to_string(*finding.measured),
                    wait.kind == after_flag ? "the flag read 0" : operation_name(wait.cause()),
                    is(finding, "busy.margin") ? "can take" : "needs", format_duration(*finding.limit));
    const Duration enough = ledger.limit(times.slowest.value_or(*times.typical)).value;
    const bool can_poll = wait.kind != after_flag && subject_.bus().parallel() && !polls_;
    finding.fix = fmt::format("wait {} {}{}", rounded_up(enough), wait_advice[wait.kind],
                              can_poll ? polling_advice : "");
}

bool BusyRule::ignores_flag(const Step& step, const Wait& wait, Ledger& ledger) const {
    const Ticks now = step.operation.first_latch;
    if (!wait.flag_seen || now >= wait.extended_to) return false;
    const bool read = step.operation.is_read();
    if (Finding* finding = ledger.raise(access_rule(step.operation), now, flag_ignored)) {
        finding->from = *wait.flag_seen;
        finding->message =
            fmt::format("{{n}} {}{{s}} while the busy flag was still set", read ? "read" : "write");
        finding->detail = fmt::format("{} came {} after the flag read 1", operation_name(step),
                                      subject_.between(*wait.flag_seen, now));
        finding->source = subject_.profile->datasheet;
        finding->fix = "keep polling until the busy flag reads 0";
        ledger.question(access_rule(step.operation), Premise::signal, {now, max_ticks}, flag_ignored);
    }
    return true;
}

void BusyRule::conclude(const Ending& /*ending*/, Ledger& ledger) const {
    if (false_answer_) raise_false_answers(ledger);
    if (polls_) drop_polling_advice(ledger);
    if (is_stuck()) raise_stuck(max_ticks, ledger);
}

// That the flag clears after a restart does not undo the hang before it.
void BusyRule::on_segment(const Segment& segment, Ledger& ledger) {
    if (segment.kind != Segment::Kind::start_up || !is_stuck()) return;
    raise_stuck(segment.from - 1, ledger);
    overdue_since_.reset();
}

bool BusyRule::is_stuck() const {
    return overdue_since_ && longest_busy_.judge(overdue_until_ - *overdue_since_) == Outcome::violated;
}

void BusyRule::raise_stuck(Ticks until, Ledger& ledger) const {
    ledger.question("busy.stuck", Premise::readiness, {*overdue_since_ + 1, until});
    const Limit& limit = subject_.profile->execution.longest_busy;
    const Ticks time = std::min(overdue_until_, *overdue_since_ + subject_.timebase().ticks(limit.value));
    Finding* const finding =
        ledger.raise("busy.stuck", limit.advisory ? Severity::warning : Severity::violation, time);
    if (finding == nullptr) return;
    finding->from = *overdue_since_;
    finding->measured = interval_of(overdue_until_ - *overdue_since_, subject_.timebase());
    finding->limit = limit.value;
    finding->maximum = true;
    finding->source = limit.source;
    finding->message = flag_cleared_ ? "the busy flag stops clearing" : "the busy flag never clears";
    finding->detail = fmt::format("it read 1 for {}; nothing keeps it set beyond {}",
                                  to_string(*finding->measured), format_duration(limit.value));
    if (is_own_level(status_) && status_.value != 0xFF) {
        finding->detail += "; the lines still have the levels that the MCU last wrote";
        finding->fix = "make the data pins inputs before each read, so that the MCU lets go of DB7";
    }
}

void drop_polling_advice(Ledger& ledger) {
    ledger.for_each([](Finding& finding) {
        if (finding.fix.ends_with(polling_advice))
            finding.fix.resize(finding.fix.size() - polling_advice.size());
    });
}

}  // namespace lcdscope
