#include "conformance/engine/packets.hpp"

#include "conformance/engine/reading.hpp"
#include "conformance/rules/ledger/ids.hpp"

namespace lcdscope {

bool is_drawn(const Header& header) {
    return header.origin == Origin::packets || header.origin == Origin::untimed_packets;
}

std::string describe_resolution(const Header& header) {
    if (header.origin == Origin::untimed_packets) return "decoded packets, without times";
    if (header.origin != Origin::packets) return describe_resolution(header.timebase);
    return "decoded packets, timed to " + format_duration(sampled(header.timebase.period, "").duration(1));
}

std::bitset<quantity_count> drawn_quantities(const Header& header) {
    if (!is_drawn(header)) return {};
    return ~std::bitset<quantity_count>() << static_cast<std::size_t>(Quantity::clock_period);
}

void discount_drawn_times(Result& result, std::vector<Finding>& findings) {
    if (!is_drawn(result.header)) return;
    result.assumed.emplace_back(
        "the I²C bus keeps its own limits, which are not measured in a list of packets");
    if (result.header.origin != Origin::untimed_packets) return;
    // Pins that change in one expander byte do so together, whenever that byte came.
    const auto takes_time = [](const std::optional<Interval>& interval) {
        return interval && interval->longest > Duration{};
    };
    std::erase_if(findings, [&](const Finding& finding) {
        return takes_time(finding.measured) || is(finding, "busy.stuck state.flicker");
    });
    for (Margin& margin : result.margins) {
        if (takes_time(margin.worst))
            margin = {.key = margin.key,
                      .title = margin.title,
                      .rule = margin.rule,
                      .limit = margin.limit,
                      .maximum = margin.maximum,
                      .after = margin.after};
    }
    result.screen_if_dropped.reset();
    result.bus_time = {.status_reads = result.bus_time.status_reads};
}

}  // namespace lcdscope
