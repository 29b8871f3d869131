#include "decoder/protocol/setup.hpp"

#include <algorithm>
#include <cctype>

#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

constexpr std::array<std::string_view, pin_count> pin_names{
    "rs", "rw", "e",  "e2",  "d0",  "d1",  "d2",  "d3",  "d4",   "d5",   "d6",    "d7",
    "cs", "wr", "rd", "res", "vdd", "scl", "sda", "sck", "mosi", "miso", "latch", "backlight"};

}  // namespace

std::string_view pin_name(Pin pin) { return pin_names[static_cast<std::size_t>(pin)]; }

std::string pin_title(Pin pin) {
    if (pin == Pin::rw) return "R/W";
    std::string title(pin_name(pin));
    std::ranges::transform(title, title.begin(), [](unsigned char c) { return std::toupper(c); });
    return pin >= Pin::d0 && pin <= Pin::d7 ? "DB" + title.substr(1) : title;
}

std::string inverted_pins(const Setup& setup) {
    if ((setup.pins.mask() & ~setup.inverted & ~setup.pins.mask(Pin::vdd)) == 0) return "all";
    std::string list;
    for (const Pin pin : all_pins()) {
        if ((setup.pins.mask(pin) & setup.inverted) != 0)
            list += (list.empty() ? "" : ",") + std::string(pin_name(pin));
    }
    return list;
}

std::optional<Pin> find_pin(std::string_view name) {
    std::string wanted = lower_case(name);
    if (wanted.starts_with("db")) wanted.erase(1, 1);
    if (wanted == "bl") return Pin::backlight;
    if (wanted == "en" || wanted == "e1") return Pin::e;
    for (std::size_t i = 0; i < pin_count; ++i) {
        if (pin_names[i] == wanted) return static_cast<Pin>(i);
    }
    return std::nullopt;
}

std::uint64_t PinMap::mask() const {
    std::uint64_t all = 0;
    for (const Pin pin : all_pins()) all |= mask(pin);
    return all;
}

bool BusInfo::has(Pin pin) const {
    return std::ranges::count(required, pin) + std::ranges::count(optional, pin) > 0;
}

std::vector<std::string_view> split_list(std::string_view text) {
    std::vector<std::string_view> items;
    while (!text.empty()) {
        const std::size_t comma = std::min(text.find(','), text.size());
        if (const auto item = trim(text.substr(0, comma)); !item.empty()) items.push_back(item);
        text.remove_prefix(std::min(comma + 1, text.size()));
    }
    return items;
}

}  // namespace lcdscope
