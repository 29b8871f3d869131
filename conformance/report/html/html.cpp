#include "conformance/report/html/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "captures/support/text.hpp"
#include "conformance/engine/packets.hpp"
#include "conformance/report/html/page.hpp"
#include "conformance/report/html/recording.hpp"
#include "conformance/report/moments.hpp"

namespace lcdscope {
namespace {

using PageJson = nlohmann::json;

/// Of one finding's waveform, nearest to its interval.
constexpr std::ptrdiff_t most_edges_drawn = 600;

/// Times are seconds from the start of the finding's interval; a lane's levels are 0, 1 or x at each.
PageJson page_waveform(const Finding& finding, const Result& result) {
    const std::vector<Edge>& all = finding.waveform;
    const std::ptrdiff_t count = std::min(std::ssize(all), most_edges_drawn);
    const std::ptrdiff_t focus = std::ranges::lower_bound(all, finding.to, {}, &Edge::time) - all.begin();
    const auto edges = std::span(all).subspan(
        std::clamp<std::ptrdiff_t>(focus - (count * 3 / 4), 0, std::ssize(all) - count), count);

    std::vector<double> times;
    for (const Edge& edge : edges) times.push_back(result.header.timebase.seconds(edge.time - finding.from));
    auto lanes = PageJson::array();
    for (const auto& [name, channel] : result.reading.pins) {
        const auto pin = find_pin(name);
        if (!pin) continue;
        const Levels mask = result.reading.setup.pins.mask(*pin);
        std::string levels;
        for (const Edge& edge : edges)
            levels += (edge.undefined & mask) != 0 ? 'x' : "01"[(edge.high & mask) != 0 ? 1 : 0];
        lanes.push_back({{"pin", name}, {"channel", printable(channel)}, {"levels", levels}});
    }
    return {{"times", times}, {"lanes", lanes}};
}

PageJson page_interval(const Interval& interval) {
    return {{"shortest", to_seconds(interval.shortest)},
            {"longest", to_seconds(interval.longest)},
            {"text", to_string(interval)}};
}

PageJson page_limit(Duration limit, bool maximum) {
    return {{"seconds", to_seconds(limit)},
            {"maximum", maximum},
            {"text", fmt::format("{} {}", maximum ? "at most" : "at least", format_duration(limit))}};
}

PageJson page_findings(const std::vector<Finding>& findings, const Result& result) {
    const Timebase& timebase = result.header.timebase;
    const Moments moments(findings, timebase, Span{result.start, result.end});
    auto list = PageJson::array();
    for (const Finding& finding : findings) {
        PageJson entry{{"rule", finding.rule},
                       {"severity", to_string(finding.severity)},
                       {"count", finding.count},
                       {"time", timebase.seconds(finding.time)},
                       {"when", moments.when(finding)},
                       {"holds", moments.holds(finding)},
                       {"from", timebase.seconds(finding.from)},
                       {"length", timebase.seconds(finding.to - finding.from)},
                       {"message", finding.message},
                       {"detail", finding.detail},
                       {"source", finding.source},
                       {"fix", finding.fix},
                       {"follows", finding.follows},
                       {"consequences", page_findings(finding.consequences, result)}};
        if (finding.measured) entry["measured"] = page_interval(*finding.measured);
        if (finding.limit) entry["limit"] = page_limit(*finding.limit, finding.maximum);
        if (finding.settle_rate) entry["settleRate"] = format_rate(*finding.settle_rate);
        if (!finding.waveform.empty()) entry["waveform"] = page_waveform(finding, result);
        list.push_back(std::move(entry));
    }
    return list;
}

PageJson page_margins(const Result& result) {
    auto list = PageJson::array();
    for (const Margin& margin : result.margins) {
        PageJson entry{
            {"title", margin.title},
            {"symbol", margin.limit.symbol},
            {"source", margin.limit.source},
            {"advisory", margin.limit.advisory || rule_info(margin.rule).severity != Severity::violation},
            {"limit", page_limit(margin.limit.value, margin.maximum)},
            {"count", margin.count},
            {"outcome", to_string(margin.outcome)},
            {"time", result.header.timebase.seconds(margin.to)}};
        if (margin.worst) entry["worst"] = page_interval(*margin.worst);
        list.push_back(std::move(entry));
    }
    return list;
}

/// A plot's times are seconds from the start of the stretch that was judged.
PageJson page_volts(const Result& result) {
    const Timebase& timebase = result.header.timebase;
    auto list = PageJson::array();
    for (const VoltsMargin& margin : result.volts) {
        PageJson entry{{"rule", margin.rule},
                       {"title", margin.title},
                       {"source", margin.source},
                       {"outcome", to_string(margin.outcome)},
                       {"lines", margin.lines},
                       {"line", margin.line},
                       {"from", timebase.seconds(margin.from)},
                       {"length", timebase.seconds(margin.to - margin.from)},
                       {"limit", margin.limit},
                       {"seen", margin.seen}};
        if (margin.longest) entry["longest"] = to_seconds(*margin.longest);
        std::vector<double> times;
        for (const Ticks time : margin.plot.times) times.push_back(timebase.seconds(time - margin.from));
        if (!times.empty())
            entry["plot"] = {{"times", times}, {"volts", margin.plot.volts}, {"levels", margin.plot.levels}};
        list.push_back(std::move(entry));
    }
    return list;
}

std::string page_screen_text(const Screen& screen) {
    if (!screen.pixels.empty()) return "graphic mode";
    std::vector<std::string> rows;
    for (int row = 0; row < screen.geometry.rows; ++row) rows.push_back(row_text(screen, row));
    return fmt::format("{}", fmt::join(rows, "\n"));
}

/// Screens are compared by what they hold, so one that is switched off is drawn as if it were on.
PageJson page_picture(const std::string& caption, Screen screen, const Profile& profile) {
    const bool off = !screen.display_on;
    screen.display_on = true;
    const Dots dots = dots_of(screen);
    std::vector<std::string> tiles;
    for (const Tile& tile : dots.tiles) tiles.push_back(tile_digits(tile, dots.layout));
    return {{"caption", off ? caption + " (display off)" : caption},
            {"text", page_screen_text(screen)},
            {"layout", layout_json(dots.layout, profile)},
            {"tiles", tiles}};
}

PageJson page_mismatch(const ScreenMismatch& mismatch, const Result& result) {
    auto cells = PageJson::array();
    std::vector<int> marked;
    for (const CellDifference& cell : mismatch.cells) {
        marked.push_back((cell.row * mismatch.actual.geometry.columns) + cell.column);
        cells.push_back(
            {{"row", cell.row},
             {"column", cell.column},
             {"expected", cell.expected},
             {"actual", cell.actual},
             {"address", cell.address ? fmt::format("0x{:02X}", *cell.address) : ""},
             {"writer", cell.writer ? step_summary_json(*cell.writer, result.header.timebase) : PageJson()}});
    }
    return {{"title", "Expected against actual: " + mismatch.title},
            {"pictures", PageJson::array({page_picture("Expected", mismatch.expected, *result.profile),
                                          page_picture("Actual", mismatch.actual, *result.profile)})},
            {"marked", marked},
            {"cells", cells}};
}

PageJson page_comparisons(const Result& result) {
    auto list = PageJson::array();
    for (const ScreenMismatch& mismatch : result.mismatches) list.push_back(page_mismatch(mismatch, result));
    const auto compare = [&](const char* title, const std::string& usual, const std::string& caption,
                             const Screen& other) {
        list.push_back({{"title", title},
                        {"pictures", PageJson::array({page_picture(usual, result.screen, *result.profile),
                                                      page_picture(caption, other, *result.profile)})}});
    };
    if (result.screen_if_dropped) {
        compare("If the controller drops what came while it was busy", "Every write takes effect",
                "Busy writes dropped, as the datasheet says", *result.screen_if_dropped);
    }
    if (result.screen_if_mended)
        compare("Once the fault is mended", "As captured", "Mended", *result.screen_if_mended);
    if (const std::optional<Screen>& other = result.screen_on_other_glass)
        compare("The addresses fit two sizes of glass", to_string(result.screen.geometry),
                to_string(other->geometry), *other);
    if (result.screen_if_spikes_seen)
        compare("If the display saw the spikes", "Spikes set aside", "Spikes seen",
                *result.screen_if_spikes_seen);
    for (const Alternative& alternative : result.alternatives) {
        compare("Another reading fits about as well", result.reading.flags, alternative.reading.flags,
                alternative.screen);
    }
    return list;
}

std::string page_resolution(const Header& header) {
    const Timebase& timebase = header.timebase;
    if (is_drawn(header)) return describe_resolution(header);
    if (!timebase.known) return "sample rate unknown";
    return timebase.exact() ? "exact times" : "sampled at " + format_rate(timebase.samplerate());
}

/// Pairs of a label and its text.
PageJson page_facts(const Result& result) {
    const Timebase& timebase = result.header.timebase;
    std::vector<std::pair<std::string, std::string>> facts{
        {"Module", fmt::format("{} ({}), timing table {}", result.profile->id, result.profile->datasheet,
                               result.timing)},
        {result.pins_found ? "Pins found" : "Pins", result.reading.summary},
        {"As options", result.reading.flags},
        {"File", fmt::format("{}, {} long", result.header.format,
                             format_duration(timebase.duration(result.end - result.start)))},
        {"Resolution", fmt::format("{}{}{}", page_resolution(result.header), timebase.why.empty() ? "" : ": ",
                                   timebase.why)},
        {"Traffic", fmt::format("{} operations in {} bus cycles", result.operations, result.transactions)}};
    const BusTime& time = result.bus_time;
    if (time.waiting > Duration::zero()) {
        facts.emplace_back("Bus time",
                           fmt::format("{} from the first operation to the last. Within bursts the driver "
                                       "waits {}; the slowest controller needs {} of that.",
                                       format_duration(time.span), format_duration(time.waiting),
                                       format_duration(time.required)));
    }
    if (time.status_reads > 0) facts.emplace_back("Status reads", std::to_string(time.status_reads));
    if (time.refresh_rate) facts.emplace_back("Refresh rate", fmt::format("{:.4g} Hz", *time.refresh_rate));
    for (const std::string& assumption : result.assumed) facts.emplace_back("Assumed", assumption);
    return facts;
}

std::string page_summary(const Result& result) {
    std::string summary;
    for (const Severity severity : {Severity::violation, Severity::warning}) {
        const auto count = std::ranges::count(result.findings, severity, &Finding::severity);
        if (count > 0)
            summary += fmt::format("{} {}{} · ", count, to_string(severity), count == 1 ? "" : "s");
    }
    return summary + fmt::format("{}, {} · {} · {}", result.profile->name, to_string(result.screen.geometry),
                                 bus_info(result.reading.setup.bus).title, page_resolution(result.header));
}

}  // namespace

std::string render_html(const Result& result) {
    Page page{.title = fmt::format("{}: {}", to_string(result.verdict), result.file)};
    if (result.verdict == Verdict::error) {
        page.body = verdict_header(result.verdict, result.file, result.error);
        return render_page(page);
    }
    const PageJson data{{"findings", page_findings(result.findings, result)},
                        {"margins", page_margins(result)},
                        {"volts", page_volts(result)},
                        {"comparisons", page_comparisons(result)},
                        {"facts", page_facts(result)},
                        {"screenText", page_screen_text(result.screen)},
                        {"operations", result.operations},
                        {"recording", recording_json(result)}};
    page.data = data.dump(-1, ' ', false, PageJson::error_handler_t::replace);
    page.body =
        verdict_header(result.verdict, result.file, page_summary(result)).append(html_asset("report.html"));
    page.style = html_asset("report.css");
    for (const std::string_view script :
         {"dom.js", "replay.js", "glass.js", "player.js", "waveform.js", "volts.js", "findings.js",
          "comparisons.js", "memory.js", "operations.js", "margins.js", "report.js"}) {
        page.script += html_asset(script);
    }
    return render_page(page);
}

}  // namespace lcdscope
