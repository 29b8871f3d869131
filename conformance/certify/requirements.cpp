#include "conformance/certify/requirements.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "conformance/batch/batch.hpp"
#include "conformance/certify/core.hpp"
#include "conformance/certify/volts_rows.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/rules/ledger/ids.hpp"
#include "conformance/rules/ledger/rule.hpp"

namespace lcdscope {
namespace {

/// Whether the finding is a miss of the margin's limit. Several waits can have one limit.
bool tells_of(const Finding& finding, const Margin& margin) {
    const bool same_rule =
        finding.rule == margin.rule || (is(finding, "busy.read") && margin.rule == RuleId("busy.write").id());
    return same_rule && finding.limit == margin.limit.value && finding.maximum == margin.maximum;
}

std::string least_change(const Margin& margin, const Result& result, const std::vector<Finding>& findings) {
    const std::string limit = format_duration(margin.limit.value);
    if (!margin.after.empty()) {
        const auto slowest = std::ranges::find(result.margins, margin.key + "_slowest", &Margin::key);
        return fmt::format("wait {} after {}{}", limit, margin.after,
                           slowest == result.margins.end() ? ""
                                                           : fmt::format(" ({} on the slowest oscillator)",
                                                                         rounded_up(slowest->limit.value)));
    }
    // It is the display that sets this time, so the driver can only stay out of its way.
    if (margin.rule == RuleId("timing.read-delay").id()) return std::string(rule_info(margin.rule).fix);
    const auto finding = std::ranges::find_if(findings, [&](const Finding& f) {
        return tells_of(f, margin) && !f.settle_rate && f.key == margin.key;
    });
    if (finding != findings.end() && finding->fix != rule_info(margin.rule).fix) return finding->fix;
    return fmt::format("make the {} {} {}", margin.title, margin.maximum ? "at most" : "at least", limit);
}

Requirement limit_row(const Margin& margin, const Result& result, const std::vector<Finding>& findings) {
    const std::string& symbol = margin.limit.symbol;
    Requirement row{.key = margin.key,
                    .title = symbol.empty() ? margin.title : fmt::format("{} ({})", margin.title, symbol),
                    .rule = margin.rule,
                    .source = margin.limit.source,
                    .advisory = margin.limit.advisory || rule_info(margin.rule).severity == Severity::warning,
                    .limit = margin.limit.value,
                    .maximum = margin.maximum,
                    .count = margin.count,
                    .polled = margin.polled,
                    .worst = margin.worst};
    if (margin.count == 0) {
        if (margin.rule == RuleId("init.power-on").id())
            row.fix = "capture the supply as vdd, or give --power-on";
        if (margin.rule == RuleId("power.reset-timing").id()) row.fix = "capture the supply as vdd, and RES#";
        return row;
    }
    row.status = Status::met;
    row.evidence.file = result.file;
    if (margin.worst) row.evidence.time = result.header.timebase.seconds(std::max(margin.from, margin.to));
    if (margin.outcome == Outcome::unresolved) {
        row.status = Status::unresolved;
        // A limit that can only warn is not worth a faster analyzer.
        if (!row.advisory) row.settle_rate = rate_to_settle(*margin.worst, margin.limit.value);
    } else if (margin.outcome == Outcome::violated) {
        row.status = row.advisory ? Status::warning : Status::violated;
        row.fix = least_change(margin, result, findings);
        // Writes that a lost nibble makes early are mended there, not by waiting.
        const auto own = [&](const Finding& f) {
            return rule_matches(margin.rule, f.rule) && f.follows.empty();
        };
        const auto effect = std::ranges::find_if(
            findings, [&](const Finding& f) { return f.rule == margin.rule && !f.follows.empty(); });
        if (effect == findings.end() || std::ranges::any_of(findings, own)) return row;
        row.evidence.detail = "follows from " + effect->follows;
        if (effect->doubted) row.status = Status::unresolved;
        if (!RuleSet("init").has(effect->follows)) row.fix.clear();
    }
    return row;
}

Requirement rule_row(std::string_view rule, std::string title, std::string source, std::uint64_t count) {
    return {.key = std::string(rule),
            .title = std::move(title),
            .rule = std::string(rule),
            .source = std::move(source),
            .status = count > 0 ? Status::met : Status::not_exercised,
            .advisory = rule_info(rule).severity == Severity::warning,
            .count = count};
}

/// The requirements that are no intervals, each met if the capture puts it to the test.
std::vector<Requirement> rule_rows(const Result& result, const Coverage& seen) {
    const Profile& profile = *result.profile;
    const BusInfo& bus = bus_info(result.reading.setup.bus);
    const auto wake_up = std::ranges::find(result.margins, "init.wait", &Margin::rule);
    const bool wakes = wake_up != result.margins.end();
    const bool has_flag = bus.data_lines > 0;
    std::vector<Requirement> rows;
    const auto add = [&](bool applies, RuleId rule, const char* title, std::uint64_t count) {
        const bool of_init = RuleSet("init.sequence busy.early-poll").has(rule.id());
        if (!applies) return;
        rows.push_back(rule_row(rule.id(), title, of_init ? profile.init.source : profile.datasheet, count));
        if (count > 0) rows.back().evidence.file = result.file;
    };
    add(!profile.init.steps.empty(), "init.sequence", "initialisation in full and in order",
        seen.initialisations);
    if (profile.init.steps.empty()) {
        rows.push_back(
            rule_row("init.sequence", "an initialisation", profile.init.source, seen.initialisations));
        rows.back().key = "initialisation";
    }
    add(wakes, "busy.early-poll", "no busy-flag read during the wake-ups", wakes ? wake_up->count : 0);
    add(has_flag, "busy.write", "no access while the busy flag reads 1", seen.status_reads);
    add(has_flag, "busy.stuck", "the busy flag clears", seen.status_reads);
    add(bus.data_lines == 4, "protocol.nibble-sync", "two nibbles to every byte", result.operations);
    add(!bus.parallel(), "protocol.framing", "whole serial frames", result.transactions);
    add(bus.has(Pin::sda), "protocol.no-ack", "the I²C address is acknowledged", result.transactions);
    const std::uint64_t with_supply = result.reading.setup.pins.has(Pin::vdd) ? 1 : 0;
    for (const auto& [rule, title] :
         {std::pair(RuleId("power.lost"), "a new initialisation after the supply drops"),
          std::pair(RuleId("power.unpowered"), "no signals while the supply is off")}) {
        add(true, rule, title, with_supply);
        if (with_supply == 0) rows.back().fix = "capture the supply as vdd";
    }
    rows.back().advisory = profile.init.unpowered_input.empty();
    if (!rows.back().advisory) rows.back().source = profile.init.unpowered_input;
    add(true, "protocol.reserved", "only defined codes", seen.instructions);
    add(true, "state.address-range", "only defined addresses", seen.addresses);
    add(family_info(profile.chip.family).command_set_advice != nullptr, "state.command-set",
        "text only in the fundamental set", seen.data_writes);
    add(true, "protocol.stale-read", "an address set before a data read", seen.data_reads);
    add(true, "state.readback", "reads return what was written", seen.data_reads);
    return rows;
}

void add_finding(std::vector<Requirement>& rows, const Finding& finding, const Result& result) {
    auto row = std::ranges::find(rows, is(finding, "busy.read") ? RuleId("busy.write").id() : finding.rule,
                                 &Requirement::key);
    if (row == rows.end())
        row = rows.insert(
            row, rule_row(finding.rule, std::string(rule_info(finding.rule).summary), "", finding.count));
    const Status status = finding.doubted || finding.premise != Premise::none ? Status::unresolved
                          : finding.severity == Severity::violation           ? Status::violated
                          : finding.severity == Severity::warning             ? Status::warning
                                                                              : Status::unresolved;
    if (status >= row->status) return;
    row->status = status;
    row->rule = finding.rule;
    row->advisory |= status == Status::warning;
    row->count = std::max(row->count, finding.count);
    if (!finding.source.empty()) row->source = finding.source;
    row->fix = finding.follows.empty() ? finding.fix : "";
    row->evidence = {result.file, result.header.timebase.seconds(finding.time),
                     finding.message + ": " + finding.detail};
}

Requirement capture_row(const Result& result, const Coverage& seen) {
    Requirement row{.key = "capture", .title = "the capture is whole and has one reading", .count = 1};
    row.status = Status::unresolved;
    row.evidence.file = result.file;
    if (const Finding* doubt = capture_doubt(result)) {
        row.rule = doubt->rule;
        row.fix = doubt->fix;
        row.settle_rate = doubt->settle_rate;
        row.evidence = {result.file, result.header.timebase.seconds(doubt->time),
                        doubt->message + ": " + doubt->detail};
    } else if (seen.instructions + seen.data_writes == 0) {
        row.evidence.detail = "nothing is written to the display";
        row.fix = "capture the driver while it writes";
    } else {
        row.status = Status::met;
    }
    return row;
}

}  // namespace

void Coverage::on_start(const Header& /*header*/, const Setup& /*setup*/, const Profile& profile) {
    steps_ = profile.init.steps;
    // Where the datasheet prescribes none, these are what no driver can do without.
    if (steps_.empty()) steps_ = {Instruction::function_set, Instruction::display_control};
    due_ = steps_;
}

void Coverage::on_step(const Step& step, const Display& /*display*/) {
    if (step.operation.uncertain) return;
    const Access access = step.operation.access;
    instructions += access == Access::instruction ? 1 : 0;
    data_writes += access == Access::data_write ? 1 : 0;
    data_reads += access == Access::data_read ? 1 : 0;
    status_reads += access == Access::status_read && step.operation.known >= 0x80 ? 1 : 0;
    addresses += step.effect.instruction == Instruction::set_ddram_address ? 1 : 0;
    if (initialisations > 0) return;
    if (writes_text(step)) due_ = steps_;
    std::erase(due_, step.effect.instruction);
    initialisations = due_.empty() ? 1 : 0;
}

std::vector<Requirement> requirements_of(const Result& result, const Coverage& coverage,
                                         bool has_expectation) {
    const std::vector<Finding> findings = all_findings(result);
    std::vector<Requirement> rows;
    for (const Margin& margin : result.margins) rows.push_back(limit_row(margin, result, findings));
    std::ranges::move(rule_rows(result, coverage), std::back_inserter(rows));
    std::ranges::move(volts_rows(result, findings), std::back_inserter(rows));
    if (has_expectation) rows.push_back(rule_row("expect.mismatch", "the screen that is expected", "", 1));
    for (const Finding& finding : findings) {
        const auto missed = [&](const Margin& m) {
            return m.outcome != Outcome::met && tells_of(finding, m);
        };
        if (!is(finding, "capture") && finding.severity != Severity::note &&
            std::ranges::none_of(result.margins, missed))
            add_finding(rows, finding, result);
    }
    // A fault under one of two readings is not yet the driver's.
    for (Requirement& row : rows) {
        if (result.alternatives.empty() || (row.status != Status::violated && row.status != Status::warning))
            continue;
        row.status = Status::unresolved;
        row.fix.clear();
    }
    require_core(rows);
    rows.push_back(capture_row(result, coverage));
    for (const auto& [name, limit, source] : result.profile->unobservable)
        rows.push_back({.key = "unobservable",
                        .title = name,
                        .source = source,
                        .status = Status::not_observable,
                        .stated = limit});
    drop_answered_rows(rows);
    return rows;
}

}  // namespace lcdscope
