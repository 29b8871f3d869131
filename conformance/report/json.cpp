#include "conformance/report/json.hpp"

#include "conformance/controllers/family.hpp"
#include "conformance/report/json_values.hpp"
#include "conformance/rules/ledger/rule_table.hpp"

namespace lcdscope {
namespace {

Json bytes_json(std::span<const Byte> bytes) {
    Json list = Json::array();
    for (const Byte& byte : bytes) list.push_back(or_null(byte));
    return list;
}

Json margin_json(const Margin& margin, const Timebase& timebase) {
    Json object{{"key", margin.key},
                {"title", margin.title},
                {"rule", margin.rule},
                {"limit", to_seconds(margin.limit.value)},
                {"bound", margin.maximum ? "maximum" : "minimum"},
                {"advisory", margin.limit.advisory},
                {"source", margin.limit.source},
                {"count", margin.count},
                {"outcome", margin.count == 0 ? "not exercised" : to_string(margin.outcome)}};
    if (margin.worst) {
        object["worst"] = json_of(*margin.worst);
        object["time"] = timebase.seconds(std::max(margin.from, margin.to));
    }
    return object;
}

Json volts_json(const VoltsMargin& margin, const Timebase& timebase) {
    Json object{{"rule", margin.rule},     {"title", margin.title}, {"limit", margin.limit},
                {"source", margin.source}, {"count", margin.count}, {"outcome", to_string(margin.outcome)},
                {"lines", margin.lines},   {"line", margin.line},   {"time", timebase.seconds(margin.to)}};
    if (margin.volts)
        object["volts"] = {{"lowest", margin.volts->lowest}, {"highest", margin.volts->highest}};
    if (margin.took) object["worst"] = json_of(*margin.took);
    return object;
}

Json mismatch_json(const ScreenMismatch& mismatch, const Timebase& timebase) {
    Json cells = Json::array();
    for (const CellDifference& cell : mismatch.cells) {
        Json object{{"row", cell.row},
                    {"column", cell.column},
                    {"address", or_null(cell.address)},
                    {"expected", cell.expected},
                    {"actual", cell.actual}};
        if (cell.writer) {
            object["written_by"] = describe(cell.writer->operation, cell.writer->effect);
            object["time"] = timebase.seconds(cell.writer->operation.latch);
        }
        cells.push_back(std::move(object));
    }
    return {{"title", mismatch.title},
            {"expected", json_of(mismatch.expected)},
            {"actual", json_of(mismatch.actual)},
            {"cells", std::move(cells)}};
}

Json memory_json(const Result& result) {
    Json chips = Json::array();
    for (int chip = 0; chip < result.screen.geometry.chips(); ++chip) {
        const Controller& c = result.display.chips[chip];
        chips.push_back({{"ddram", bytes_json(c.ddram)},
                         {"cgram", bytes_json(c.cgram)},
                         {"address_counter", or_null(c.ac)}});
        const std::span<const Byte> icons = modes_of(c).icons;
        if (std::ranges::any_of(icons, [](const Byte& byte) { return byte.has_value(); }))
            chips.back()["icons"] = bytes_json(icons);
        const auto settings = family_info(c.chip.family).settings;
        for (const Setting& setting : settings != nullptr ? settings(c) : std::vector<Setting>{})
            std::visit([&](auto value) { chips.back()["settings"][std::string(setting.name)] = value; },
                       setting.value);
    }
    return chips;
}

template <typename Range, typename Convert>
Json list_of(const Range& items, Convert convert) {
    Json list = Json::array();
    for (const auto& item : items) list.push_back(convert(item));
    return list;
}

}  // namespace

Json json_of(const Screen& screen) {
    Json object{{"text", Json::array()}, {"codes", Json::array()}, {"display_on", screen.display_on}};
    for (int row = 0; row < screen.geometry.rows; ++row) {
        Json codes = Json::array();
        for (int column = 0; column < screen.geometry.columns; ++column) {
            const Cell& cell = screen.at(row, column);
            codes.push_back(or_null(cell.code));
            if (cell.cursor || cell.blink)
                object["cursor"] = {
                    {"row", row}, {"column", column}, {"underline", cell.cursor}, {"blink", cell.blink}};
        }
        object["text"].push_back(row_text(screen, row));
        object["codes"].push_back(std::move(codes));
    }
    object["rom"] = rom_name(screen.rom);
    if (screen.backlight) object["backlight"] = *screen.backlight;
    if (!screen.pixels.empty()) object["pixels"] = screen.pixels;
    return object;
}

Json json_of(const Interval& interval) {
    return {{"shortest", to_seconds(interval.shortest)}, {"longest", to_seconds(interval.longest)}};
}

Json json_of(const Timebase& timebase) {
    const bool rate = timebase.known && !timebase.exact();
    return {{"exact", timebase.known && timebase.exact()},
            {"samplerate", rate ? Json(timebase.samplerate()) : Json()},
            {"why", timebase.why}};
}

Json json_of(const Finding& finding, const Timebase& timebase) {
    Json object{{"rule", finding.rule},
                {"severity", to_string(finding.severity)},
                {"count", finding.count},
                {"time", timebase.seconds(finding.time)},
                {"last_time", timebase.seconds(finding.last.value_or(finding.time))},
                {"message", finding.message + ": " + finding.detail},
                {"source", finding.source},
                {"fix", finding.fix}};
    if (finding.measured) object["measured"] = json_of(*finding.measured);
    if (finding.limit) {
        object["limit"] = to_seconds(*finding.limit);
        object["bound"] = finding.maximum ? "maximum" : "minimum";
    }
    if (finding.settle_rate) object["samplerate_needed"] = *finding.settle_rate;
    const auto line_json = [](const CodeLine& l) {
        return Json{{"function", l.function}, {"file", l.file}, {"line", l.line}};
    };
    if (!finding.code.empty()) object["code"] = list_of(finding.code, line_json);
    if (!finding.code_before.empty()) object["code_before"] = list_of(finding.code_before, line_json);
    // The later premises are never a doubt's chief one, except that of a note.
    constexpr std::array names{"", "strobes", "signal", "pins", "whole", "times", "chip"};
    static_assert(std::ranges::all_of(rule_table, [](const RuleRow& row) {
        return row.doubts <= Premise::chip || row.severity == Severity::note;
    }));
    if (finding.premise != Premise::none && finding.premise <= Premise::chip)
        object["doubts"] = names[static_cast<std::size_t>(finding.premise)];
    const auto span_json = [&](const Span& span) {
        return Json{{"from", timebase.seconds(span.from)}, {"to", timebase.seconds(span.to)}};
    };
    if (!finding.spans.empty()) object["spans"] = list_of(finding.spans, span_json);
    if (!finding.follows.empty()) object["follows"] = finding.follows;
    if (!finding.consequences.empty())
        object["consequences"] =
            list_of(finding.consequences, [&](const Finding& f) { return json_of(f, timebase); });
    return object;
}

void add_reading(Json& object, const Reading& reading) {
    object["bus"] = bus_info(reading.setup.bus).id;
    object["pins"] = Json::object();
    for (const auto& [pin, channel] : reading.pins) object["pins"][pin] = channel;
    if (reading.setup.address) object["address"] = *reading.setup.address;
    if (const auto& wiring = reading.setup.wiring)
        object["wiring"] = {{"name", wiring->name}, {"outputs", wiring_pins(*wiring)}};
    object["flags"] = reading.flags;
}

Json json_of(const Result& result) {
    Json object{{"file", result.file},
                {"module", result.profile ? Json(result.profile->id) : Json()},
                {"verdict", to_string(result.verdict)}};
    if (result.verdict == Verdict::error) {
        object["error"] = result.error;
        object["findings"] = Json::array();
        return object;
    }
    const Timebase& timebase = result.header.timebase;
    add_reading(object, result.reading);
    object["size"] = to_string(result.screen.geometry);
    object["timing"] = result.timing;
    object["resolution"] = json_of(timebase);
    object["transactions"] = result.transactions;
    object["operations"] = result.operations;
    object["screen"] = json_of(result.screen);
    if (result.screen_if_dropped) object["screen_if_dropped"] = json_of(*result.screen_if_dropped);
    if (result.screen_if_mended) object["screen_if_mended"] = json_of(*result.screen_if_mended);
    if (result.screen_if_spikes_seen)
        object["screen_if_spikes_seen"] = json_of(*result.screen_if_spikes_seen);
    if (result.screen_on_other_glass)
        object["screen_on_other_glass"] = json_of(*result.screen_on_other_glass);
    if (!result.would_pass.empty()) object["would_pass"] = result.would_pass;
    if (!result.hidden_doubts.empty()) object["hidden_doubts"] = result.hidden_doubts;
    object["findings"] = list_of(result.findings, [&](const Finding& f) { return json_of(f, timebase); });
    object["assumed"] = result.assumed;
    object["alternatives"] = list_of(result.alternatives, [](const Alternative& other) {
        Json reading;
        add_reading(reading, other.reading);
        reading["screen"] = json_of(other.screen);
        return reading;
    });
    object["mismatches"] =
        list_of(result.mismatches, [&](const ScreenMismatch& m) { return mismatch_json(m, timebase); });
    object["margins"] = list_of(result.margins, [&](const Margin& m) { return margin_json(m, timebase); });
    if (!result.volts.empty())
        object["volts"] =
            list_of(result.volts, [&](const VoltsMargin& m) { return volts_json(m, timebase); });
    const BusTime& time = result.bus_time;
    object["bus_time"] = {{"span", to_seconds(time.span)},
                          {"waiting", to_seconds(time.waiting)},
                          {"required", to_seconds(time.required)},
                          {"status_reads", time.status_reads},
                          {"refresh_rate", or_null(time.refresh_rate)}};
    object["memory"] = memory_json(result);
    return object;
}

std::string result_json(const Result& result) { return json_text(json_of(result)); }

std::string report_json(std::span<const std::string> results) {
    std::string text = R"({"schema": 1, "results": [)";
    for (const std::string& result : results) text += (&result == results.data() ? "\n" : ",\n") + result;
    return text + "\n]}\n";
}

std::string screen_json(const Screen& screen) { return json_text(json_of(screen)); }

std::string rules_json(const std::string& pattern) {
    Json rules = Json::array();
    for (const RuleInfo& rule : all_rules()) {
        if (!pattern.empty() && !rule_matches(pattern, rule.id)) continue;
        rules.push_back({{"id", rule.id},
                         {"severity", to_string(rule.severity)},
                         {"summary", rule.summary},
                         {"fix", rule.fix}});
    }
    if (rules.empty()) rule_info(pattern);
    return json_text({{"schema", 1}, {"rules", std::move(rules)}}) + "\n";
}

}  // namespace lcdscope
