#include "captures/formats/session_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/stream/resolution.hpp"
#include "captures/support/numbers.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

/// GLib's key files write a leading space as \s and a backslash as two.
std::string unescape_key_file(std::string_view value) {
    std::string out;
    for (std::size_t i = 0; i < value.size(); ++i) {
        const bool escaped = value.substr(i, 2) == "\\s" || value.substr(i, 2) == "\\\\";
        if (escaped) ++i;
        out += escaped && value[i] == 's' ? ' ' : value[i];
    }
    return out;
}

}  // namespace

SessionFile::SessionFile(const Zip& zip, const ZipMember& member) : zip_(zip), member_(member) {
    const std::string bytes = zip.metadata(member);
    for (std::string_view rest = bytes; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        if (trim(line) == "[device 2]") break;
        const std::size_t equals = line.find('=');
        if (equals == std::string_view::npos) continue;
        values_.emplace(trim(line.substr(0, equals)),
                        as_utf8(unescape_key_file(trim(line.substr(equals + 1)))));
    }
}

std::optional<std::string> SessionFile::text(const std::string& key) const {
    const auto found = values_.find(key);
    return found == values_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::uint64_t> SessionFile::number(const std::string& key) const {
    const auto value = text(key);
    if (!value) return std::nullopt;
    const auto parsed = whole_number<std::uint64_t>(*value);
    if (!parsed) fail(fmt::format("{} is {}, which is not a number", key, excerpt(*value)));
    return parsed;
}

std::optional<Ratio> SessionFile::sample_period() const {
    const auto rate = text("samplerate");
    if (!rate || rate->empty() || *rate == "0" || *rate == "0 Hz") return std::nullopt;
    const auto period = period_of(*rate);
    if (!period) fail(fmt::format("samplerate is {}, which is not a sample rate", excerpt(*rate)));
    return period;
}

std::vector<Channel> SessionFile::channels(std::string_view prefix, std::size_t first) const {
    std::vector<Channel> channels;
    for (const auto& [key, name] : values_) {
        if (!key.starts_with(prefix)) continue;
        const auto number = whole_number<std::size_t>(std::string_view(key).substr(prefix.size()));
        if (!number || *number < first || key != fmt::format("{}{}", prefix, *number)) continue;
        channels.push_back({name.empty() ? fmt::format("D{}", *number - first) : name, "", *number - first});
    }
    std::ranges::sort(channels, {}, &Channel::index);
    return channels;
}

std::vector<Channel> SessionFile::probes(std::size_t first) const {
    std::vector<Channel> found = channels("probe", first);
    if (found.empty()) fail("the capture has no logic channels");
    if (found.back().index >= max_stream_channels) {
        fail(fmt::format("probe{} is beyond the limit of {} channels", found.back().index + first,
                         max_stream_channels));
    }
    return found;
}

}  // namespace lcdscope
