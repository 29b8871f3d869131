#include "conformance/report/comparison_text.hpp"

#include <fmt/format.h>

#include "captures/support/text.hpp"
#include "conformance/report/json_values.hpp"

namespace lcdscope {
namespace {

std::string step_text(const std::optional<Step>& step, const Result& result, std::string_view otherwise) {
    if (!step) return std::string(otherwise);
    return fmt::format("{} at {}", describe(step->operation, step->effect),
                       format_time(result.header.timebase.seconds(step->operation.latch)));
}

std::string_view ram_name(Ram ram) { return ram == Ram::ddram ? "DDRAM" : "CGRAM"; }

std::string difference_text(const MemoryDifference& difference, const Comparison& comparison) {
    std::array<std::string, 2> sides;
    for (std::size_t i = 0; i < 2; ++i) {
        const Byte value = difference.values[i];
        const Result& result = comparison.results[i];
        if (value) {
            sides[i] = difference.ram == Ram::ddram ? code_text(result.screen.rom, *value)
                                                    : fmt::format("0x{:02X}", *value);
            const std::optional<Step>& writer = difference.writers[i];
            if (writer)
                sides[i] += fmt::format(" ({} at {})", instruction_name(writer->effect.instruction),
                                        format_time(result.header.timebase.seconds(writer->operation.latch)));
        } else {
            sides[i] = "unknown";
        }
    }
    return fmt::format("  {}{} 0x{:02X}: A {}, B {}\n", difference.chip == 1 ? "E2 " : "",
                       ram_name(difference.ram), difference.address, sides[0], sides[1]);
}

}  // namespace

std::string comparison_text(const Comparison& comparison, const Style& style) {
    constexpr std::size_t most_listed = 40;
    const auto& [a, b] = comparison.results;
    std::string text = fmt::format("A is {}\nB is {}\n", printable(a.file), printable(b.file));
    text += compared("A", comparison.screens[0], "B", comparison.screens[1], comparison.cells, style);
    if (const auto& writes = comparison.first_writes) {
        text += fmt::format(
            "they part after {}:\n  A: {}\n  B: {}\n", counted(comparison.equal_writes, "equal write"),
            step_text((*writes)[0], a, "the capture ends"), step_text((*writes)[1], b, "the capture ends"));
    }
    if (!comparison.memory.empty()) text += "memory at the end:\n";
    for (std::size_t i = 0; i < std::min(most_listed, comparison.memory.size()); ++i)
        text += difference_text(comparison.memory[i], comparison);
    if (comparison.memory.size() > most_listed)
        text +=
            fmt::format("  and {} more; --format json lists all\n", comparison.memory.size() - most_listed);
    for (const std::string& setting : comparison.settings) text += setting + "\n";
    if (comparison.same())
        return text + style.paint(Style::Ink::green, "SAME") + " screen, memory and settings at the end\n";
    return text + fmt::format("{} in {}, {} of memory and {}\n", style.paint(Style::Ink::red, "DIFFERENT"),
                              comparison.screens[0].pixels != comparison.screens[1].pixels
                                  ? "the dots"
                                  : counted(comparison.cells.size(), "cell"),
                              counted(comparison.memory.size(), "byte"),
                              counted(comparison.settings.size(), "setting"));
}

std::string comparison_json(const Comparison& comparison) {
    const auto& [a, b] = comparison.results;
    Json object{{"schema", 1},
                {"same", comparison.same()},
                {"files", Json::array({a.file, b.file})},
                {"screens", Json::array({json_of(comparison.screens[0]), json_of(comparison.screens[1])})},
                {"equal_writes", comparison.equal_writes},
                {"settings", comparison.settings},
                {"memory", Json::array()}};
    if (const auto& writes = comparison.first_writes)
        object["first_writes"] =
            Json::array({step_text((*writes)[0], a, ""), step_text((*writes)[1], b, "")});
    for (const MemoryDifference& d : comparison.memory) {
        object["memory"].push_back({{"ram", ram_name(d.ram)},
                                    {"chip", d.chip + 1},
                                    {"address", d.address},
                                    {"values", Json::array({or_null(d.values[0]), or_null(d.values[1])})}});
    }
    return json_text(object) + "\n";
}

}  // namespace lcdscope
