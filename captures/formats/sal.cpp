// Saleae Logic 2 captures: a zip of meta.json and one member of run lengths for each channel.
#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "captures/formats/formats.hpp"
#include "captures/stream/merged_reader.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

constexpr std::string_view export_instead = "in Logic 2 choose Export Raw Data, CSV";
/// Later versions are tried in its layout. That is safe, because every chunk's runs have to add up.
constexpr int latest_known_sal = 3;

class SalTrack : public ChannelTrack {
public:
    explicit SalTrack(Input input) : input_(std::move(input)) {
        const bool marked = input_.peek(8) == "<SALEAE>" && input_.skip(8);
        version_ = field<std::int32_t>();
        if (!marked || field<std::int32_t>() != 100 || version_ < 1)
            fail(fmt::format("this is no channel of a .sal file; {}", export_instead));
        skip(1);
        period = period_of(fmt::format("{}", field<double>()));
        if (!period) fail("the sample rate is not valid");
        skip(16);  // The wall-clock time of the start.
        for (int optional = 0; optional < 2; ++optional) skip(field<std::uint8_t>() == 1 ? 8 : 0);
        chunks_ = field<std::uint64_t>();
        if (version_ > latest_known_sal && chunks_ == 0) fail("it has no chunks");
    }

    std::optional<Change> next() override {
        if (!runs_.empty()) {
            const std::int64_t run = take_run();
            if (run > end - time_ || runs_.empty() != (run == end - time_))
                fail("a chunk's runs do not add up");
            time_ += run;
            high_ = !high_;
        }
        while (runs_.empty()) {
            if (chunks_ == 0) {
                input_.skip(UINT64_MAX);  // The CRC is checked at the member's end.
                return std::nullopt;
            }
            --chunks_;
            if (!read_chunk()) return std::nullopt;
        }
        return Change{time_, level(high_)};
    }

    std::optional<Ratio> period;

private:
    bool read_chunk() {
        constexpr std::uint64_t largest_chunk = std::uint64_t{8} << 20;
        const std::size_t head_bytes = version_ == 1 ? 48 : 26;
        std::string_view chunk = input_.peek(head_bytes);
        if (chunk.size() < head_bytes) return stop_early();
        const auto first = number_at<std::int64_t>(chunk, 0);
        const auto last = number_at<std::int64_t>(chunk, 8);
        const auto bytes = number_at<std::uint64_t>(chunk, head_bytes - 8);
        if (first < end || last < first || last > max_ticks) fail("the chunks are out of order");
        if (bytes == 0 && last > first) fail("a chunk's runs do not add up");
        if (bytes > largest_chunk) fail("a chunk is larger than the limit of 8 MiB");
        // Version 1 has the starting level in the first entry of an index that follows the runs.
        const std::size_t size = head_bytes + bytes + (version_ == 1 ? 28 : 0);
        chunk = input_.peek(size);
        if (chunk.size() < size) return stop_early();
        high_ = chunk[version_ == 1 ? size - 4 : 16] != 0;
        const auto entries = version_ == 1 ? number_at<std::uint64_t>(chunk, size - 28) : 1;
        if (entries == 0 || entries > largest_chunk) fail("a chunk's index is damaged");
        chunk_.assign(chunk.substr(head_bytes, bytes));
        if (!input_.skip(size + (entries - 1) * 20)) return stop_early();
        runs_ = chunk_;
        time_ = first;
        end = last;
        progress = input_.progress();
        return true;
    }

    /// Most significant part first: six bits, then seven at a time.
    std::int64_t take_run() {
        std::int64_t value = runs_[0] & 0x3F;
        bool more = (runs_[0] & 0x40) != 0;
        for (runs_.remove_prefix(1); more; runs_.remove_prefix(1)) {
            if (runs_.empty() || value > max_ticks >> 7) fail("a run length is damaged");
            value = value << 7 | (runs_[0] & 0x7F);
            more = (runs_[0] & 0x80) != 0;
        }
        return value + 1;
    }

    bool stop_early() {
        cut = input_.cut();
        if (!cut) fail("the data ends inside a chunk");
        return false;
    }
    template <class Number>
    Number field() {
        const auto value = input_.take<Number>();
        if (!value) fail("the data ends inside its header");
        return *value;
    }
    void skip(std::size_t count) { input_.skip(count); }
    [[noreturn]] void fail(std::string_view cause) const {
        const std::string newer =
            fmt::format("; version {} may have another layout, so {}", version_, export_instead);
        input_.fail(
            fmt::format("byte {}: {}{}", input_.offset(), cause, version_ > latest_known_sal ? newer : ""));
    }

    Input input_;
    int version_ = 0;
    std::uint64_t chunks_ = 0;
    std::string chunk_;
    std::string_view runs_;
    std::int64_t time_ = 0;
    bool high_ = false;
};

/// The number of the digital channel that an entry of meta.json is about.
std::optional<std::size_t> sal_channel(const nlohmann::json& entry) {
    const nlohmann::json& about = entry.contains("channel") ? entry["channel"] : entry;
    if (!about.contains("type") || about["type"] != "Digital") return std::nullopt;
    return about.at(about.contains("deviceChannel") ? "deviceChannel" : "index").get<std::size_t>();
}

/// The channels that the owner gave to Logic's own decoders. Settings in a form that is not known are
/// skipped.
void add_sal_roles(const nlohmann::json& analyzers, std::map<std::size_t, Channel>& channels) {
    const nlohmann::json nothing;
    const auto member = [&](const nlohmann::json& object, const char* key) -> const nlohmann::json& {
        return object.contains(key) ? object[key] : nothing;
    };
    for (const auto& analyzer : analyzers) {
        const nlohmann::json& protocol = member(analyzer, "type");
        for (const auto& entry : member(analyzer, "settings")) {
            const nlohmann::json& line = member(entry, "title");
            const nlohmann::json& setting = member(entry, "setting");
            const nlohmann::json& number = member(setting, "value");
            if (!protocol.is_string() || !line.is_string() || member(setting, "type") != "Channel" ||
                !number.is_number_unsigned())
                continue;
            const auto channel = channels.find(number.get<std::size_t>());
            if (channel != channels.end()) channel->second.roles.push_back({protocol, line});
        }
    }
}

/// Each digital channel by number, with the name of its member in `scope`.
std::map<std::size_t, Channel> sal_channels(const nlohmann::json& meta) {
    std::map<std::size_t, Channel> channels;
    for (const auto& entry : meta.at("binData")) {
        const auto number = sal_channel(entry);
        if (!number) continue;
        const auto& file = entry.at("file").get_ref<const std::string&>();
        channels[*number] = {fmt::format("Channel {}", *number), file.substr(file.starts_with("./") ? 2 : 0),
                             *number};
    }
    if (!meta.contains("data")) return channels;
    if (meta["data"].contains("analyzers")) add_sal_roles(meta["data"]["analyzers"], channels);
    if (!meta["data"].contains("rowsSettings")) return channels;
    for (const auto& row : meta["data"]["rowsSettings"]) {
        const auto number = sal_channel(row);
        if (number && channels.contains(*number) && row.contains("name"))
            channels[*number].name = row["name"];
    }
    return channels;
}

}  // namespace

std::unique_ptr<Source> open_sal(Candidate& candidate) {
    const ZipMember* member = candidate.zip->find("meta.json");
    if (member == nullptr) return nullptr;
    const std::string text = candidate.zip->metadata(*member);
    if (text.find("\"binData\"") == std::string::npos) return nullptr;
    const std::shared_ptr<const Zip> zip = std::move(candidate.zip);
    std::map<std::size_t, Channel> channels;
    try {
        channels = sal_channels(nlohmann::json::parse(text));
    } catch (const nlohmann::json::exception& error) {
        zip->fail(*member, printable(error.what()));
    }
    if (channels.size() > max_stream_channels)
        zip->fail(*member, "it has more than the limit of 64 channels");

    Tracks tracks{zip, zip->name(), {"Saleae Logic 2 capture"}, {}, zip->cut()};
    std::optional<Ratio> period;
    for (auto& [number, channel] : channels) {
        const std::string file = std::exchange(channel.scope, "");
        const ZipMember* data = zip->find(file);
        if (data == nullptr) zip->fail({.name = file}, zip->cut().value_or("it is missing"));
        auto track = std::make_unique<SalTrack>(Input(zip->stream({data}), zip->label(*data)));
        if (period && period != track->period)
            zip->fail(*data, "its sample rate differs from the other channels'");
        period = track->period;
        tracks.header.channels.push_back(channel);
        tracks.tracks.push_back(std::move(track));
    }
    const Timebase timebase = counted_timebase(period, candidate.options);
    return open_merged(std::move(tracks), {timebase.tick, timebase}, candidate.options);
}

}  // namespace lcdscope
