#include "conformance/detect/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <charconv>
#include <limits>
#include <map>
#include <numeric>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "conformance/detect/stored_pins.hpp"

namespace lcdscope {
namespace {

struct Aliases {
    Pin pin;
    std::string_view names;  ///< Each between spaces.
};

constexpr auto aliases = std::to_array<Aliases>({
    {Pin::rs, " rs dc cd a0 di regsel registerselect "},
    {Pin::rw, " rw rnw readwrite "},
    {Pin::e, " e en ce ena enable e1 en1 enable1 erd "},
    {Pin::e2, " e2 en2 enable2 "},
    {Pin::cs, " cs ss chipselect "},
    {Pin::wr, " wr we rwwr "},
    {Pin::rd, " rd erd "},
    {Pin::res, " res rst reset xreset "},
    {Pin::vdd, " vdd vcc "},
    {Pin::scl, " scl "},
    {Pin::sda, " sda "},
    {Pin::sck, " sck sclk scl clk clock srclk shcp "},
    {Pin::mosi, " mosi sdi sdin sid si din sda ser ds dat data copi "},
    {Pin::miso, " miso sdo sod so dout cipo "},
    {Pin::latch, " latch lat rclk stcp le cs ss "},
    // Only --pins gives the backlight: its name does not say which level is on.
    {Pin::backlight, ""},
});

constexpr std::array<std::string_view, 11> display_words{
    "lcd", "oled", "display", "disp", "hd44780", "ws0010", "ssd1311", "us2066", "lcm", "st7032", "st7036"};

std::vector<std::string> name_words(std::string_view name) {
    std::vector<std::string> words(1);
    for (const unsigned char c : lower_case(name)) {
        if (std::isalnum(c) != 0) {
            words.back() += static_cast<char>(c);
        } else if (!words.back().empty()) {
            words.emplace_back();
        }
    }
    return words;
}

bool mentions_display(std::string_view text) {
    const std::string lower = lower_case(text);
    return std::ranges::any_of(display_words,
                               [&](auto word) { return lower.find(word) != std::string::npos; });
}

/// What the name may stand for: each run of its words, joined, with and without the usual trimmings.
std::vector<std::string> name_stems(std::string_view name) {
    const std::vector<std::string> words = name_words(name);
    const bool vector_bit = name.ends_with(']');
    std::vector<std::string> stems;
    for (std::size_t first = 0; first < std::min<std::size_t>(words.size(), 8); ++first) {
        std::string stem;
        for (std::size_t last = first; last < std::min(words.size(), first + 3); ++last) {
            stem += words[last];
            const bool has_index = last + 2 >= words.size();
            if (!vector_bit || has_index) stems.push_back(stem);
        }
    }
    for (std::size_t i = 0, count = stems.size(); i < count; ++i) {
        std::string stem = stems[i];
        for (const std::string_view word : display_words) {
            if (stem.starts_with(word)) stems.push_back(stem = stem.substr(word.size()));
        }
        // nCS, CSB, CSn.
        if (stem.size() > 2 && stem[0] == 'n') stems.push_back(stem.substr(1));
        if (stem.size() > 2 && (stem.back() == 'b' || stem.back() == 'n'))
            stems.push_back(stem.substr(0, stem.size() - 1));
    }
    return stems;
}

bool stem_names(const std::string& stem, Pin pin) {
    if (pin >= Pin::d0 && pin <= Pin::d7) {
        if (stem.empty() || stem.back() != pin_name(pin).back()) return false;
        const std::string_view base(stem.data(), stem.size() - 1);
        return base == "d" || base == "db" || base == "data" || base == "dat" || base == "databus";
    }
    const auto row = std::ranges::find(aliases, pin, &Aliases::pin);
    return row->names.find(" " + stem + " ") != std::string_view::npos;
}

/// The pins that a name could mean, one bit each.
std::uint32_t pins_named(const Channel& channel) {
    std::uint32_t pins = 0;
    std::vector<std::string> stems =
        channel.name == channel.trace ? std::vector<std::string>() : name_stems(channel.name);
    // sigrok calls its first analog channel A0, which is also a name of RS.
    if (!channel.trace.empty() && channel.trace != "A0")
        std::ranges::move(name_stems(channel.trace), std::back_inserter(stems));
    for (const std::string& stem : stems) {
        for (const Pin pin : all_pins()) pins |= stem_names(stem, pin) ? 1U << static_cast<int>(pin) : 0;
    }
    return pins;
}

// What speaks for a channel, the weightiest first. The last two only break ties.
constexpr int display_name_rank = 200;
constexpr int pin_name_rank = 100;
constexpr int display_scope_rank = 50;
constexpr int vector_rank = 30;
constexpr int beside_rs_rank = 16;
constexpr int default_name_cost = 4;
constexpr int one_word_rank = 2;

/// A simulator's dump is full of signals called "en" and "data". Those count most that mention a display,
/// or share their scope with many other pin names.
std::vector<int> name_ranks(std::span<const Channel> channels, std::span<const std::uint32_t> named) {
    std::map<std::string_view, std::uint32_t> in_scope;
    for (std::size_t i = 0; i < channels.size(); ++i) in_scope[channels[i].scope] |= named[i];
    std::vector<int> ranks;
    for (std::size_t i = 0; i < channels.size(); ++i) {
        const Channel& channel = channels[i];
        const std::uint32_t beside = in_scope[channel.scope];
        const int company =
            std::popcount(beside) + ((beside & 1U << static_cast<int>(Pin::rs)) != 0 ? beside_rs_rank : 0);
        const int display = (mentions_display(channel.name) ? display_name_rank : 0) +
                            (mentions_display(channel.scope) ? display_scope_rank : 0);
        const int plainness = name_words(channel.name).size() == 1 ? one_word_rank : 0;
        ranks.push_back(display + company + (named[i] != 0 ? pin_name_rank + plainness : 0) -
                        (has_default_name(channel) ? default_name_cost : 0));
    }
    return ranks;
}

std::vector<std::uint32_t> all_named(std::span<const Channel> channels) {
    std::vector<std::uint32_t> named(channels.size());
    std::ranges::transform(channels, named.begin(), pins_named);
    return named;
}

struct NameReading {
    std::string names;
    std::vector<std::uint32_t> named;
    std::vector<int> ranks;
};

/// Detection asks about the same channels for every bus, and a batch for every file, so the last answer is
/// kept.
const NameReading& reading_of(std::span<const Channel> channels) {
    thread_local NameReading last;
    std::string names;
    for (const Channel& channel : channels) {
        for (const std::string& part :
             {std::cref(channel.name), std::cref(channel.scope), std::cref(channel.trace)})
            names.append(part).push_back('\0');
        names.append(std::to_string(channel.index)).push_back('\0');
    }
    if (names == last.names) return last;
    std::vector<std::uint32_t> named = all_named(channels);
    std::vector<int> ranks = name_ranks(channels, named);
    return last = {std::move(names), std::move(named), std::move(ranks)};
}

}  // namespace

std::string channel_path(const Channel& channel) {
    return channel.scope.empty() ? channel.name : channel.scope + "." + channel.name;
}

bool has_default_name(const Channel& channel) { return channel.name == fmt::format("D{}", channel.index); }

std::size_t find_channel(std::span<const Channel> channels, std::string_view wanted) {
    const std::string lower = lower_case(wanted);
    std::size_t index = 0;
    const auto parsed = std::from_chars(wanted.data(), wanted.data() + wanted.size(), index);
    const bool numeric = parsed.ec == std::errc{} && parsed.ptr == wanted.data() + wanted.size();
    const auto match = [&](const Channel& c, int strictness) {
        if (strictness == 0) return channel_path(c) == wanted;
        if (strictness == 1) return c.name == wanted;
        if (strictness == 2)
            return ("." + lower_case(channel_path(c))).ends_with("." + lower) ||
                   (!c.trace.empty() && lower_case(c.trace) == lower);
        return numeric && c.index == index;
    };
    for (int strictness = 0; strictness < 4; ++strictness) {
        const auto found =
            std::ranges::find_if(channels, [&](const Channel& c) { return match(c, strictness); });
        if (found != channels.end()) return found - channels.begin();
    }
    constexpr std::size_t most_listed = 24;
    std::string names;
    for (const Channel& channel : channels.first(std::min(channels.size(), most_listed))) {
        names += fmt::format("{}{}", names.empty() ? "" : ", ", printable(channel.name));
    }
    throw Error(fmt::format("no channel is called '{}'; the channels are {}{}", printable(wanted), names,
                            channels.size() > most_listed ? " and more (lcdscope info lists them)" : ""));
}

std::string channel_label(std::span<const Channel> channels, std::size_t position) {
    const Channel& channel = channels[position];
    // A comma or a space at either end would not survive --pins.
    const bool usable = !channel.name.empty() && channel.name.find(',') == std::string::npos &&
                        trim(channel.name) == channel.name;
    if (usable && find_channel(channels, channel.name) == position) return channel.name;
    if (usable && find_channel(channels, channel_path(channel)) == position) return channel_path(channel);
    return std::to_string(channel.index);
}

std::vector<std::vector<int>> bus_vectors(std::span<const Channel> channels) {
    std::map<std::string, std::map<int, int>> bits_by_name;
    for (int i = 0; i < std::ssize(channels); ++i) {
        const std::string path = channel_path(channels[i]);
        const std::size_t bracket = path.rfind('[');
        int bit = 0;
        if (bracket != std::string::npos &&
            std::from_chars(&path[bracket + 1], path.data() + path.size(), bit).ec == std::errc{})
            bits_by_name[path.substr(0, bracket)][bit] = i;
    }
    std::vector<std::vector<int>> vectors;
    for (const auto& [name, bits] : bits_by_name) {
        if (bits.size() != 4 && bits.size() != 8) continue;
        std::vector<int>& vector = vectors.emplace_back();
        for (const auto& [bit, position] : bits) vector.push_back(position);
    }
    return vectors;
}

PinMap pins_by_name(std::span<const Channel> channels, const BusInfo& bus, Levels allowed) {
    const auto& [names, named, ranks] = reading_of(channels);
    PinMap pins = stored_pins(channels, bus, allowed);
    allowed &= ~pins.mask();
    for (const Pin pin : all_pins()) {
        const bool data = pin >= Pin::d0 && pin <= Pin::d7;
        if (pins.has(pin) || (!bus.has(pin) && !(data && bus.parallel()))) continue;
        int best = -1;
        for (int i = 0; i < static_cast<int>(channels.size()); ++i) {
            const bool free = (allowed >> i & 1) != 0;
            if (free && (named[i] >> static_cast<int>(pin) & 1) != 0 && (best < 0 || ranks[i] > ranks[best]))
                best = i;
        }
        pins.set(pin, best);
        allowed &= ~pins.mask(pin);
    }
    return pins;
}

std::vector<std::size_t> promising_channels(std::span<const Channel> channels,
                                            std::span<const std::size_t> required) {
    std::vector<int> ranks = reading_of(channels).ranks;
    for (const std::vector<int>& vector : bus_vectors(channels)) {
        for (const int position : vector) ranks[position] += vector_rank;
    }
    for (const std::size_t position : required) ranks[position] = std::numeric_limits<int>::max();
    std::vector<std::size_t> positions(channels.size());
    std::iota(positions.begin(), positions.end(), 0);
    std::ranges::stable_sort(positions, std::greater{}, [&](std::size_t i) { return ranks[i]; });
    positions.resize(std::min(positions.size(), max_stream_channels));
    std::ranges::sort(positions);
    return positions;
}

}  // namespace lcdscope
