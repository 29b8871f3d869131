#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"
#include "decoder/protocol/setup.hpp"

namespace lcdscope {
namespace {

constexpr int grounded = -1;

Wiring board(const char* name, Bus chip, std::array<int, 8> bits, bool backlight_active_low) {
    constexpr std::array pins{Pin::rs, Pin::rw, Pin::e, Pin::d4, Pin::d5, Pin::d6, Pin::d7, Pin::backlight};
    Wiring wiring{name, chip, {}, backlight_active_low};
    for (std::size_t i = 0; i < pins.size(); ++i) wiring.outputs.set(pins[i], bits[i]);
    return wiring;
}

/// "3", "P3", "Q3" or "GP3".
std::optional<int> output_number(std::string_view text) {
    for (const std::string_view prefix : {"gp", "p", "q"}) {
        if (text.starts_with(prefix)) text.remove_prefix(prefix.size());
    }
    if (text.size() != 1 || text[0] < '0' || text[0] > '7') return std::nullopt;
    return text[0] - '0';
}

void add_output(Wiring& wiring, std::string_view item) {
    const std::size_t equals = item.find('=');
    const auto pin = find_pin(trim(item.substr(0, equals)));
    std::string_view value = equals == std::string_view::npos ? "" : trim(item.substr(equals + 1));
    if (pin == Pin::backlight && value.starts_with('!')) {
        wiring.backlight_active_low = true;
        value.remove_prefix(1);
    }
    const auto bit = output_number(value);
    if (!pin || !is_expander_output(*pin) || !bit) {
        throw Error(
            fmt::format("wiring: '{}' is not a display pin and an expander output 0 to 7, such as rs=0",
                        printable(item)));
    }
    if ((wiring.outputs.mask() >> *bit & 1) != 0)
        throw Error(fmt::format("wiring: output {} is used twice", *bit));
    wiring.outputs.set(*pin, *bit);
}

}  // namespace

std::span<const Wiring> known_wirings() {
    // The commonest board of each chip comes first. Outputs of RS, R/W, E, DB4 to DB7, backlight.
    static const std::vector<Wiring> wirings{
        board("ywrobot", Bus::pcf8574, {0, 1, 2, 4, 5, 6, 7, 3}, false),
        board("lcm1602", Bus::pcf8574, {0, 1, 2, 4, 5, 6, 7, 3}, true),
        board("mjkdz", Bus::pcf8574, {6, 5, 4, 0, 1, 2, 3, 7}, true),
        board("lcdxio", Bus::pcf8574, {4, 5, 6, 0, 1, 2, 3, 7}, true),
        board("adafruit", Bus::mcp23008, {1, grounded, 2, 3, 4, 5, 6, 7}, false),
        board("widehk", Bus::mcp23008, {4, 5, 7, 0, 1, 2, 3, 6}, false),
        board("lcdplug", Bus::mcp23008, {4, grounded, 6, 0, 1, 2, 3, 7}, false),
        board("elecfreaks", Bus::mcp23008, {7, grounded, 6, 5, 4, 3, 2, 1}, false),
        board("mlt", Bus::mcp23008, {1, grounded, 3, 4, 5, 6, 7, 0}, false),
        board("adafruit-spi", Bus::hc595, {1, grounded, 2, 6, 5, 4, 3, 7}, false),
    };
    return wirings;
}

const Wiring& usual_wiring(Bus chip) { return *std::ranges::find(known_wirings(), chip, &Wiring::chip); }

Wiring parse_wiring(std::string_view text, Bus chip) {
    const std::string lower = lower_case(trim(text));
    if (lower.find('=') == std::string::npos) {
        std::string names;
        for (const Wiring& wiring : known_wirings()) {
            if (wiring.name == lower) return wiring;
            names += wiring.name + ", ";
        }
        throw Error(
            fmt::format("no wiring is called '{}'; use {}or a list such as rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7",
                        printable(text), names));
    }
    Wiring wiring{"", chip};
    for (const std::string_view item : split_list(lower)) add_output(wiring, item);
    for (const Pin pin : bus_info(Bus::m6800_4).required) {
        if (!wiring.outputs.has(pin))
            throw Error(fmt::format("wiring: no output is given for {}", pin_name(pin)));
    }
    return wiring;
}

std::string wiring_pins(const Wiring& wiring) {
    std::string text;
    for (const Pin pin : all_pins()) {
        if (!wiring.outputs.has(pin)) continue;
        const bool inverted = pin == Pin::backlight && wiring.backlight_active_low;
        text += fmt::format("{}{}={}{}", text.empty() ? "" : ",", pin_name(pin), inverted ? "!" : "",
                            wiring.outputs.bit(pin));
    }
    return text;
}

}  // namespace lcdscope
