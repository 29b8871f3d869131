#include "conformance/certify/finder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/numbers.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/expect/matcher.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/report/text.hpp"
#include "decoder/buses/bus.hpp"

namespace lcdscope {
namespace {

constexpr std::size_t marker_length = 8;

ScreenMismatch compare_scenario(const Scenario& scenario, const Screen& actual,
                                const std::vector<Writers>& writers) {
    ExpectedScreen expected;
    std::size_t index = 0;
    for (const std::string& codes : scenario.screen(actual.geometry)) {
        expected.rows.emplace_back();
        for (const char code : codes) {
            // Codes 8 to 15 show the same custom glyphs as 0 to 7.
            const Cell& cell = actual.cells[index++];
            const bool alias = code < 8 && cell.glyph == code * 8;
            expected.rows.back().cells.push_back({0, alias ? cell.code : Byte(code)});
        }
    }
    ScreenMismatch mismatch = compare_screen(expected, actual, writers);
    mismatch.title = fmt::format("scenario {}", scenario.name);
    return mismatch;
}

/// What is wrong that the cells do not show; empty if nothing is.
std::string wrong_setting(const Scenario& scenario, const Controller& c, bool cursor_shown) {
    if (!is_lit(c)) return "the display is off";
    if (modes_of(c).graphic) return "the display is in graphic mode";
    if (scenario.cursor && !cursor_shown) return "the cursor is never shown";
    if (scenario.cursor && !c.blink) return "blink is not on";
    for (int address = 0; scenario.glyphs && address < std::ssize(c.cgram); ++address) {
        if (!c.cgram[address] || (*c.cgram[address] & 0x1F) != glyph_line(address))
            return fmt::format("line {} of glyph {} is not 0x{:02X}", address % 8, address / 8,
                               glyph_line(address));
    }
    return "";
}

bool reads_back(const Scenario& scenario) { return scenario.needs.ends_with("read"); }

/// No driver can split a byte on a bus that has no halves, or read where there is no way back.
bool bus_allows(const Scenario& scenario, const Setup& setup) {
    const BusInfo& bus = bus_info(setup.bus);
    if (scenario.needs.ends_with("half_byte")) return bus.data_lines == 4;
    if (!reads_back(scenario)) return true;
    if (setup.wiring) return bus.has(Pin::sda) && setup.wiring->outputs.has(Pin::rw);
    return bus.parallel() || bus.has(Pin::miso) || setup.bus == Bus::ssd1311_i2c;
}

/// A driver that has played another scenario that needs a function does not lack that one.
Scenario without_need(Scenario scenario, std::string_view present) {
    const std::string prefix = fmt::format("{}, ", present);
    if (scenario.needs.starts_with(prefix)) scenario.needs.remove_prefix(prefix.size());
    return scenario;
}

Requirement scenario_row(const Scenario& scenario, Status status) {
    return {.key = fmt::format("suite.{}", scenario.name),
            .title = fmt::format("scenario {}: {}", scenario.letter, scenario.summary),
            .rule = "expect.mismatch",
            .source = "the conformance suite",
            .status = status};
}

}  // namespace

void ScenarioFinder::on_step(const Step& step, const Display& display) {
    hasty_ |= step.dropped && !step.operation.is_read();
    if (step.effect.instruction == Instruction::write_data) {
        if (step.operation.value == '<') {
            marker_.clear();
            candidate_ = {step.operation.start, before_, writers_};
            candidate_.cursor_shown = cursor_shown_;
            candidate_.hasty = hasty_;
        }
        if (marker_.size() <= marker_length) marker_ += static_cast<char>(step.operation.value);
        if (marker_.size() == marker_length && marker_[0] == '<') on_marker();
    }
    Writers& writers = writers_[step.operation.chip];
    if (step.effect.instruction == Instruction::clear) writers.ddram.fill(step);
    if (step.effect.instruction == Instruction::write_data && step.effect.ram == Ram::ddram &&
        step.effect.address)
        writers.ddram[*step.effect.address] = step;
    cursor_shown_ |= display.chips[0].cursor;
    before_ = display;
}

void ScenarioFinder::on_marker() {
    const auto scenario = std::ranges::find(all_scenarios(), marker_[1], &Scenario::letter);
    const int columns = whole_number<int>(marker_.substr(3, 2)).value_or(0);
    const int rows = marker_[6] - '0';
    const bool well_formed = std::string_view("=-?").find(marker_[2]) != std::string_view::npos &&
                             marker_[5] == 'x' && marker_[7] == '>';
    if (scenario == all_scenarios().end() || !well_formed || columns < 8 || columns > 40 || rows < 1 ||
        rows > 4)
        return;
    cursor_shown_ = hasty_ = false;
    if (marker_[2] == '?') {
        announced_ = scenario->letter;
        return;
    }
    candidate_.size = {columns, rows};
    candidate_.played = marker_[2] == '=';
    const auto known = sightings_.find(scenario->letter);
    Result scratch;
    if (known == sightings_.end() ||
        (candidate_.played && judge(*scenario, known->second, scratch).status != Status::violated))
        sightings_[scenario->letter] = candidate_;
}

Requirement ScenarioFinder::judge(const Scenario& scenario, const Sighting& sighting, Result& result) {
    Requirement row = scenario_row(scenario, sighting.played ? Status::met : Status::not_exercised);
    const Timebase& timebase = result.header.timebase;
    row.evidence = {result.file, timebase.seconds(sighting.time)};
    if (!sighting.played) {
        const bool possible = bus_allows(scenario, result.reading.setup);
        row.evidence.detail = possible ? fmt::format("skipped; it needs {}", scenario.needs)
                                       : "skipped; this bus does not allow it";
        row.need = possible ? Need::under_strict : Need::never;
        if (possible) row.fix = fmt::format("give the suite the driver's {}", scenario.needs);
        return row;
    }
    row.count = 1;
    if (sighting.hasty) row.assumption = "the controller taking writes that came while it was busy";
    const ScreenMismatch mismatch =
        compare_scenario(scenario, screen_of(sighting.display, sighting.size), sighting.writers);
    row.evidence.screen = mismatch.actual;
    const auto wrong = std::ranges::find(mismatch.cells, false, &CellDifference::unknown);
    const std::string fault = wrong != mismatch.cells.end()
                                  ? describe(*wrong, timebase)
                                  : wrong_setting(scenario, sighting.display.chips[0], sighting.cursor_shown);
    if (fault.empty() && mismatch.cells.empty()) return row;

    const bool unproven = fault.empty() || !result.alternatives.empty() ||
                          (reads_back(scenario) &&
                           std::ranges::count(result.findings, "capture.unanswered", &Finding::rule) > 0) ||
                          std::ranges::count(result.findings, "capture.undersampled", &Finding::rule) > 0;
    row.status = unproven ? Status::unresolved : Status::violated;
    row.evidence.detail = fault.empty() ? describe(mismatch.cells[0], timebase) : fault;
    row.fix = fault.empty() ? "start the capture before the firmware, and clear the display in init"
              : unproven    ? ""
                            : fmt::format("look at the driver's {}",
                                       scenario.needs.empty() ? "init and write" : scenario.needs);
    if (!mismatch.cells.empty()) {
        std::vector<int> marked;
        for (const CellDifference& cell : mismatch.cells)
            marked.push_back(cell.row * sighting.size.columns + cell.column);
        row.evidence.screens = compared("expected", mismatch.expected, "actual", mismatch.actual, marked, {});
        result.mismatches.push_back(mismatch);
    }
    row.evidence.screens += beside(custom_glyph_lines(mismatch.actual), {});
    result.findings.push_back({.rule = row.rule,
                               .severity = unproven ? Severity::unresolved : Severity::violation,
                               .time = sighting.time,
                               .from = sighting.time,
                               .to = sighting.time,
                               .message = fmt::format("scenario {} leaves another screen", scenario.name),
                               .detail = row.evidence.detail,
                               .source = row.source,
                               .fix = row.fix});
    return row;
}

std::vector<Requirement> ScenarioFinder::conclude(Result& result,
                                                  const std::optional<Geometry>& glass) const {
    const Scenario& corners = *std::ranges::find(all_scenarios(), "corners", &Scenario::name);
    const bool sets_cursor = sightings_.contains(corners.letter) && sightings_.at(corners.letter).played;
    std::vector<Requirement> rows;
    for (const Scenario& scenario : all_scenarios()) {
        const auto found = sightings_.find(scenario.letter);
        Requirement row = scenario_row(scenario, Status::unresolved);
        row.evidence.file = result.file;
        // The announcement comes between the first two scenarios.
        const bool older_suite = scenario.added_later && announced_ < scenario.letter &&
                                 sightings_.contains('A') && sightings_.contains('B');
        if (found == sightings_.end() && older_suite) {
            row.status = Status::not_exercised;
            row.evidence.detail = "the firmware was built with an older suite";
        } else if (found == sightings_.end()) {
            row.missing = true;
            row.evidence.detail = "its marker is not in the capture";
            row.fix = "capture the whole suite, with a driver that can write text";
        } else if (Sighting sighting = found->second;
                   glass && (glass->columns != sighting.size.columns || glass->rows != sighting.size.rows)) {
            row.evidence.detail = fmt::format("it was played for {} glass", to_string(sighting.size));
            row.fix = fmt::format("build the suite for {}, or give --size {}", to_string(*glass),
                                  to_string(sighting.size));
        } else {
            sighting.size = glass.value_or(sighting.size);
            const bool has_part = sets_cursor && !sighting.played;
            row = judge(has_part ? without_need(scenario, corners.needs) : scenario, sighting, result);
        }
        rows.push_back(std::move(row));
    }
    return rows;
}

}  // namespace lcdscope
