#include "bindings/sigrok/engine/annotation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/text.hpp"
#include "conformance/report/listing.hpp"

namespace lcdscope::sigrok {
namespace {

std::vector<std::string> graphic_labels(const Screen& screen) {
    std::ptrdiff_t lit = 0;
    for (const std::string& row : screen.pixels) lit += std::ranges::count(row, '#');
    return {fmt::format("Graphic mode: {} dots lit", lit), "Graphic", "G"};
}

}  // namespace

Annotation transaction_annotation(const Transaction& t, const Setup& setup) {
    const std::string digits = hex_digits(t.data, t.known, bus_info(setup.bus).data_lines == 4 ? 1 : 2);
    const std::string chip = t.chip == 0 ? "" : "E2 ";
    return {t.read ? "bus-read" : "bus-write",
            t.start,
            t.latch,
            {fmt::format("{}{} RS={:d} DB={}{}", chip, t.read ? "Read" : "Write", t.rs, digits,
                         t.partial ? " [start not captured]" : ""),
             fmt::format("{}{} {}", t.read ? "R" : "W", t.rs ? "D" : "I", digits), digits}};
}

Annotation operation_annotation(const Step& step) {
    const Operation& op = step.operation;
    Annotation annotation{step.dropped ? "while-busy" : to_string(op.access), op.start, op.latch};
    annotation.labels.push_back(fmt::format("{}{}{}{}", op.chip == 0 ? "" : "E2 ", describe(op, step.effect),
                                            step.dropped ? " [while busy]" : "",
                                            op.uncertain ? " [uncertain]" : ""));
    const bool data = op.access == Access::data_write || op.access == Access::data_read;
    const std::string character = code_text(step.effect.rom, op.value);
    const std::string digits = op.access == Access::reset ? "R" : hex_digits(op.value, op.known, 2);
    if (data && step.effect.ram == Ram::ddram && op.known == 0xFF && character.starts_with('\'') &&
        step.effect.instruction != Instruction::parameter) {
        annotation.labels.insert(annotation.labels.end(),
                                 {character + " " + digits, character.substr(1, character.size() - 2)});
    } else {
        annotation.labels.insert(annotation.labels.end(),
                                 {std::string(instruction_name(step.effect.instruction)), digits});
    }
    return annotation;
}

Annotation busy_annotation(const Step& step, const Timebase& timebase) {
    const std::string time = format_duration(timebase.duration(step.busy_until - step.operation.latch));
    return {"busy", step.operation.latch, step.busy_until, {"Busy for about " + time, "Busy", "B"}};
}

Annotation finding_annotation(const Finding& finding, bool so_far) {
    const std::string_view severity = to_string(finding.severity);
    const std::string brief =
        fmt::format("{}{}: {}", so_far ? "So far: " : "", finding.rule, finding.message);
    std::string whole = fmt::format("{}{} {}: {}: {}", so_far ? "So far: " : "", severity, finding.rule,
                                    finding.message, finding.detail);
    if (!finding.follows.empty()) {
        whole += "; follows from " + finding.follows;
    } else if (finding.severity != Severity::note) {
        whole += "; fix: " + finding.fix;
    }
    constexpr std::array marks{"!", "!", "?", "i"};
    return {severity,
            finding.from,
            finding.to,
            {whole, brief, finding.rule, marks[static_cast<std::size_t>(finding.severity)]}};
}

Annotation setup_annotation(const Setup& setup, const Profile& profile, Ticks from, Ticks to) {
    const std::string_view bus = bus_info(setup.bus).id;
    std::string text = fmt::format("Found module={} bus={}", profile.id, bus);
    if (setup.address) text += fmt::format(" address=0x{:02X}", *setup.address);
    if (setup.wiring)
        text += " wiring=" + (setup.wiring->name.empty() ? wiring_pins(*setup.wiring) : setup.wiring->name);
    return {"note", from, to, {text, std::string(bus), "i"}};
}

std::vector<std::string> screen_labels(const Screen& screen) {
    if (!screen.pixels.empty()) return graphic_labels(screen);
    const auto known = [](const Cell& cell) { return cell.code && cell.address; };
    if (std::ranges::none_of(screen.cells, known)) return {};
    std::vector<std::string> rows;
    std::vector<std::string> filled;
    for (int row = 0; row < screen.geometry.rows; ++row) {
        rows.push_back(row_text(screen, row));
        if (!trim(rows.back()).empty()) filled.emplace_back(trim(rows.back()));
    }
    const std::string off = screen.display_on ? "" : "Off: ";
    std::vector<std::string> labels{
        fmt::format("{}|{}|", off, fmt::join(rows, "|")),
        off + (filled.empty() ? "Blank" : fmt::to_string(fmt::join(filled, " | ")))};
    if (filled.size() > 1) labels.push_back(off + filled[0] + "…");
    return labels;
}

}  // namespace lcdscope::sigrok
