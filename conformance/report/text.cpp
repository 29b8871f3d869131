#include "conformance/report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "captures/support/text.hpp"
#include "conformance/controllers/family.hpp"
#include "conformance/engine/packets.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/expect/matcher.hpp"
#include "conformance/report/moments.hpp"
#include "conformance/report/picture/picture.hpp"
#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {
namespace {

using Ink = Style::Ink;

std::string severity_text(Severity severity, const Style& style) {
    constexpr std::array inks{Ink::red, Ink::yellow, Ink::cyan, Ink::dim};
    return style.paint(inks[static_cast<std::size_t>(severity)], to_string(severity));
}

std::string screen_state(const Screen& screen) {
    std::vector<std::string_view> states;
    if (!screen.display_on) states.emplace_back("display off");
    if (screen.backlight) states.emplace_back(*screen.backlight ? "backlight on" : "backlight off");
    if (!screen.pixels.empty()) states.emplace_back("graphic mode");
    const auto any = [&](auto property) {
        return screen.pixels.empty() && std::ranges::any_of(screen.cells, property);
    };
    if (any([](const Cell& c) { return c.cursor; })) states.emplace_back("cursor on");
    if (any([](const Cell& c) { return c.blink; })) states.emplace_back("blink on");
    if (any([](const Cell& c) { return c.part != Cell::Part::whole; })) states.emplace_back("double height");
    if (any([](const Cell& c) { return !c.code; })) states.emplace_back("░ not set in this capture");
    return fmt::to_string(fmt::join(states, ", "));
}

std::string own_settings(const Controller& controller) {
    const auto settings = family_info(controller.chip.family).settings;
    std::vector<std::string> words;
    for (const auto& [name, value] : settings != nullptr ? settings(controller) : std::vector<Setting>{}) {
        const bool* const on = std::get_if<bool>(&value);
        words.push_back(fmt::format("{} {}", name,
                                    on == nullptr ? std::to_string(std::get<int>(value))
                                    : *on         ? "on"
                                                  : "off"));
    }
    return fmt::to_string(fmt::join(words, ", "));
}

std::string heading(const Result& result, const Style& style) {
    const Profile& profile = *result.profile;
    const std::string table =
        profile.timing.size() > 1 ? fmt::format(" ({} timing)", printable(result.timing)) : "";
    Lines facts{style.paint(Ink::bold, fmt::format("{}{}, {}, {}", printable(profile.name), table,
                                                   to_string(result.screen.geometry),
                                                   bus_info(result.reading.setup.bus).title)),
                (result.pins_found ? "found " : "") + result.reading.summary,
                describe_resolution(result.header)};
    if (const std::string state = screen_state(result.screen); !state.empty()) facts.push_back(state);
    if (const std::string own = own_settings(result.display.chips[0]); !own.empty()) facts.push_back(own);
    const Lines frame = framed(result.screen, style);
    const bool wide = result.screen.geometry.columns > 24 || !result.screen.pixels.empty();
    return (wide ? beside(frame, {}) + beside(facts, {}) : beside(frame, facts)) +
           beside(custom_glyph_lines(result.screen), {});
}

std::string other_screens(const Result& result, const Style& style) {
    std::string text;
    if (result.screen_if_mended)
        text +=
            beside(framed(*result.screen_if_mended, style),
                   {"", result.reading.setup.missing.empty() ? "once the wiring is mended"
                                                             : "a guess at the bits that were not captured"});
    if (const std::optional<Screen>& other = result.screen_on_other_glass)
        text += beside(framed(*other, style),
                       {"", fmt::format("if the glass is {0} (--size {0})", to_string(other->geometry))});
    if (result.screen_if_spikes_seen)
        text += beside(framed(*result.screen_if_spikes_seen, style), {"", "if the display saw the spikes"});
    if (result.screen_if_dropped)
        text += beside(framed(*result.screen_if_dropped, style),
                       {"", "if the controller drops what comes while it is busy",
                        screen_state(*result.screen_if_dropped)});
    for (const Alternative& other : result.alternatives) {
        text += beside(framed(other.screen, style), {"", "if it is " + other.reading.summary}) +
                "  for this one: " + other.reading.flags + "\n";
    }
    return text;
}

std::string open_limits(const Result& result, const Style& style) {
    std::set<std::string> rules;
    double rate = 0;
    for (const Finding& finding : result.findings) {
        if (!is_open_limit(finding)) continue;
        rules.insert(finding.rule);
        rate = std::max(rate, *finding.settle_rate);
    }
    if (rules.empty()) return "";
    const bool holds = bus_info(result.reading.setup.bus).parallel() &&
                       std::ranges::any_of(rules, [](const std::string& rule) {
                           return RuleSet("timing.data-hold timing.address-hold").has(rule);
                       });
    return fmt::format("{} {}: sample at {} to settle{}\n", severity_text(Severity::unresolved, style),
                       fmt::join(rules, ", "), format_rate(rate),
                       holds ? "; a NOP after each strobe makes the hold safe" : "");
}

/// The limits that are met with least to spare, each rule once.
std::string tightest_margins(const Result& result) {
    constexpr std::size_t most = 3;
    std::vector<std::pair<double, const Margin*>> met;
    for (const Margin& m : result.margins) {
        if (!m.worst || m.outcome != Outcome::met || m.maximum || m.limit.value <= Duration{} ||
            m.rule == RuleId("busy.margin").id())
            continue;
        met.emplace_back(to_seconds(m.worst->shortest) / to_seconds(m.limit.value), &m);
    }
    std::ranges::stable_sort(met, {}, &std::pair<double, const Margin*>::first);
    std::vector<std::string> items;
    for (const auto& [ratio, m] : std::span(met).first(std::min(most, met.size()))) {
        items.push_back(fmt::format("{} {} (needs {})", m->title, format_duration(m->worst->shortest),
                                    format_duration(m->limit.value)));
    }
    return fmt::to_string(fmt::join(items, "\n          "));
}

std::string met_volts(const Result& result) {
    std::vector<std::string> items;
    for (const VoltsMargin& m : result.volts) {
        if (m.outcome == Outcome::met)
            items.push_back(fmt::format("{} {} (needs {})", m.title, m.seen, m.limit));
    }
    return fmt::to_string(fmt::join(items, "\n          "));
}

std::string bus_summary(const Result& result) {
    const BusTime& time = result.bus_time;
    std::string text = counted(result.operations, "operation");
    if (result.header.origin != Origin::untimed_packets) text += " in " + format_duration(time.span);
    if (time.refresh_rate) text += fmt::format(", redrawn {:.4g} times a second", *time.refresh_rate);
    if (time.waiting > Duration{}) {
        text += fmt::format("; {:.0f}% of the time between writes is more than the controller needs",
                            100 * (1 - to_seconds(time.required) / to_seconds(time.waiting)));
    }
    return text;
}

std::string footnotes(const Result& result, const Style& style) {
    std::string text;
    const auto add = [&](std::string_view label, const std::string& line) {
        if (!line.empty()) text += style.paint(Ink::dim, fmt::format("{:<9} {}", label, line)) + "\n";
    };
    add("bus:", result.operations > 0 ? bus_summary(result) : "");
    add("tightest:", tightest_margins(result));
    add("volts:", met_volts(result));
    add("assumed:", fmt::to_string(fmt::join(result.assumed, "\n          ")));
    if (result.pins_found || !result.assumed.empty()) {
        const std::string module = result.profile->id;
        const bool built_in = std::ranges::count(builtin_profile_ids(), module) > 0;
        add("flags:", fmt::format("{}--size {} {}", built_in ? "--module " + module + " " : "",
                                  to_string(result.screen.geometry), result.reading.flags));
    }
    return text;
}

std::string finding_lines(const Finding& finding, const Moments& moments, const Style& style) {
    std::string text = fmt::format("{} {}: {}\n  {}: {}\n", severity_text(finding.severity, style),
                                   style.paint(Ink::bold, finding.rule), finding.message,
                                   moments.when(finding), finding.detail);
    if (!finding.follows.empty()) text += fmt::format("  follows from {}\n", finding.follows);
    const bool note = finding.severity == Severity::note;
    // A strobe whose start was missed says all with its own time.
    if (!finding.spans.empty() && !(note && finding.spans.front().to == finding.time))
        text += fmt::format("  holds:  {}\n", moments.holds(finding));
    if (!note)
        text += code_lines_text("code:", finding.code) + code_lines_text("before:", finding.code_before);
    if (!note && !finding.source.empty()) text += fmt::format("  source: {}\n", printable(finding.source));
    if (finding.follows.empty() && (!note || finding.bars_pass))
        text += fmt::format("  fix:    {}\n", finding.fix);
    for (const Finding& consequence : finding.consequences)
        text += fmt::format("  hence:  {}: {}\n", consequence.rule, consequence.message);
    return text;
}

}  // namespace

std::string code_lines_text(std::string_view label, const std::vector<CodeLine>& lines) {
    constexpr std::size_t width = 110;
    std::string text;
    std::string row = fmt::format("  {:<7}", label);
    for (const CodeLine& line : lines) {
        const std::string place =
            fmt::format("{} {} ({}:{})", &line == lines.data() ? "" : " ←", printable(line.function),
                        printable(line.file.substr(line.file.find_last_of("/\\") + 1)), line.line);
        if (row.size() + place.size() > width && &line != lines.data())
            text += std::exchange(row, std::string(9, ' ')) + "\n";
        row += place;
    }
    return lines.empty() ? "" : text + row + "\n";
}

std::string finding_text(const Finding& finding, const Timebase& timebase, const Style& style) {
    return finding_lines(finding, Moments({&finding, 1}, timebase), style);
}

std::string mismatch_text(const ScreenMismatch& mismatch, const Timebase& timebase, const Style& style) {
    constexpr std::size_t most_listed = 160;
    std::vector<int> marked;
    for (const CellDifference& cell : mismatch.cells)
        marked.push_back(cell.row * mismatch.actual.geometry.columns + cell.column);
    std::string text = style.paint(Ink::bold, mismatch.title) + "\n" +
                       compared("expected", mismatch.expected, "actual", mismatch.actual, marked, style);
    const std::size_t listed =
        std::min(mismatch.cells.size(), mismatch.actual.pixels.empty() ? most_listed : 8);
    for (const CellDifference& cell : std::span(mismatch.cells).first(listed))
        text += "  " + describe(cell, timebase) + "\n";
    if (mismatch.cells.size() > listed)
        text += fmt::format("  and {} more\n", mismatch.cells.size() - listed);
    return text;
}

std::string findings_summary(const Result& result) {
    std::vector<std::string> parts;
    for (const Severity severity : {Severity::violation, Severity::warning, Severity::unresolved}) {
        const auto count =
            static_cast<std::uint64_t>(std::ranges::count(result.findings, severity, &Finding::severity));
        if (count > 0)
            parts.push_back(severity == Severity::unresolved ? fmt::format("{} unresolved", count)
                                                             : counted(count, to_string(severity)));
    }
    if (!result.hidden_doubts.empty())
        parts.push_back(fmt::format("{} is ignored, but leaves the result open", result.hidden_doubts[0]));
    if (parts.empty())
        return result.verdict == Verdict::inconclusive ? "nothing was written to the display"
                                                       : "no faults found";
    return fmt::to_string(fmt::join(parts, ", "));
}

std::string verdict_text(Verdict verdict, const Style& style) {
    constexpr std::array inks{Ink::green, Ink::yellow, Ink::red, Ink::red};
    constexpr std::array names{"PASS", "INCONCLUSIVE", "FAIL", "ERROR"};
    return style.paint(inks[static_cast<std::size_t>(verdict)], names[static_cast<std::size_t>(verdict)]);
}

std::string text_report(const Result& result, const Style& style) {
    if (result.verdict == Verdict::error)
        return fmt::format("{} {}\n", verdict_text(result.verdict, style), result.error);
    const Timebase& timebase = result.header.timebase;
    std::string text = heading(result, style) + other_screens(result, style);
    const Moments moments(result.findings, timebase, Span{result.start, result.end});
    for (const Finding& finding : result.findings) {
        if (!is_open_limit(finding)) text += finding_lines(finding, moments, style);
    }
    for (const ScreenMismatch& mismatch : result.mismatches) text += mismatch_text(mismatch, timebase, style);
    text += open_limits(result, style) + footnotes(result, style);
    return text + fmt::format("{} {}: {}\n", verdict_text(result.verdict, style), printable(result.file),
                              findings_summary(result));
}

std::string rules_text(const std::string& pattern, const Style& style) {
    std::vector<RuleInfo> rules(all_rules().begin(), all_rules().end());
    std::ranges::sort(rules, {}, &RuleInfo::id);
    std::string text;
    for (const RuleInfo& rule : rules) {
        if (pattern.empty())
            text += fmt::format("{:<23} {:<10} {}\n", rule.id, to_string(rule.severity), rule.summary);
        if (!rule_matches(pattern, rule.id)) continue;
        text += fmt::format("{} {}\n  {}\n  fix: {}\n", severity_text(rule.severity, style),
                            style.paint(Ink::bold, rule.id), rule.summary, rule.fix);
    }
    if (text.empty()) rule_info(pattern);
    return text;
}

}  // namespace lcdscope
