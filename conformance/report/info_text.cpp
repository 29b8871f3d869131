#include "conformance/report/info_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/stream/analog.hpp"
#include "captures/support/text.hpp"
#include "conformance/detect/names.hpp"
#include "conformance/engine/packets.hpp"
#include "conformance/engine/reading.hpp"
#include "conformance/report/json_values.hpp"

namespace lcdscope {

namespace {

const Trace* trace_of(const Header& header, std::size_t channel) {
    if (!header.analog) return nullptr;
    const auto found = std::ranges::find(header.analog->traces, channel, &Trace::channel);
    return found == header.analog->traces.end() ? nullptr : &*found;
}

std::string trace_words(const Header& header, std::size_t channel) {
    const Trace* const trace = trace_of(header, channel);
    if (trace == nullptr) return "";
    const TraceShape& shape = trace->shape;
    const std::string kind = trace->beside_digital ? "beside the analog " + printable(trace->name) : "analog";
    if (!shape.switches()) return fmt::format("  {}: steady at {}", kind, format_volts(shape.high));
    return fmt::format("  {}: {} and {}, thresholds {} and {}", kind, format_volts(shape.low),
                       format_volts(shape.high), format_volts(shape.falling_threshold()),
                       format_volts(shape.rising_threshold()));
}

}  // namespace

std::string info_text(const Info& info) {
    const Timebase& timebase = info.header.timebase;
    const std::string length =
        timebase.known ? fmt::format("{}, from {}", format_duration(timebase.duration(info.end - info.start)),
                                     format_time(timebase.seconds(info.start)))
                       : fmt::format("{} samples", info.end - info.start);
    std::string text =
        fmt::format("file:       {}\nformat:     {}\nresolution: {}\nlength:     {}\n", printable(info.file),
                    info.header.format, describe_resolution(info.header), length);
    if (info.truncated) text += fmt::format("cut off:    {}\n", *info.truncated);
    text += fmt::format("channels:   {}\n", info.header.channels.size());
    for (std::size_t i = 0; i < info.header.channels.size(); ++i) {
        const Channel& channel = info.header.channels[i];
        text += fmt::format("  {:>3}  {:<24} {:>9} edges{}\n", channel.index,
                            printable(channel_path(channel)), info.edges[i], trace_words(info.header, i));
    }
    if (!info.display) return text + fmt::format("display:    {}\n", info.no_display);
    const Result& found = *info.display;
    text += fmt::format("display:    {}, {}, {}\npins:       {}\nflags:      {}\n",
                        printable(found.profile->name), to_string(found.screen.geometry),
                        bus_info(found.reading.setup.bus).title, found.reading.summary, found.reading.flags);
    for (const Alternative& other : found.alternatives)
        text += fmt::format("or:         {}\n", other.reading.flags);
    return text;
}

std::string info_json(const Info& info) {
    const Timebase& timebase = info.header.timebase;
    Json object{{"schema", 1},
                {"file", info.file},
                {"format", info.header.format},
                {"resolution", json_of(timebase)},
                {"start", timebase.known ? Json(timebase.seconds(info.start)) : Json()},
                {"length", timebase.known ? Json(timebase.seconds(info.end - info.start)) : Json()},
                {"truncated", or_null(info.truncated)},
                {"channels", Json::array()},
                {"bus", nullptr},
                {"pins", nullptr}};
    for (std::size_t i = 0; i < info.header.channels.size(); ++i) {
        const Channel& channel = info.header.channels[i];
        object["channels"].push_back({{"name", channel.name},
                                      {"edges", info.edges[i]},
                                      {"index", channel.index},
                                      {"scope", channel.scope}});
        if (const Trace* const trace = trace_of(info.header, i))
            object["channels"].back()["analog"] = {
                {"name", trace->name}, {"low", trace->shape.low}, {"high", trace->shape.high}};
    }
    if (info.display) {
        add_reading(object, info.display->reading);
        object["module"] = info.display->profile->id;
        object["size"] = to_string(info.display->screen.geometry);
    } else {
        object["no_display"] = info.no_display;
    }
    return json_text(object) + "\n";
}

}  // namespace lcdscope
