#include "decoder/protocol/setup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "captures/support/error.hpp"
#include "captures/support/text.hpp"

namespace lcdscope {
namespace {

constexpr std::array<std::string_view, pin_count> pin_names{
    "rs", "rw", "e",  "e2",  "d0",  "d1",  "d2",  "d3",  "d4",   "d5",   "d6",    "d7",
    "cs", "wr", "rd", "res", "vdd", "scl", "sda", "sck", "mosi", "miso", "latch", "backlight"};

using enum Pin;
constexpr std::array m6800_4_pins{rs, e, d4, d5, d6, d7};
constexpr std::array m6800_8_pins{rs, e, d0, d1, d2, d3, d4, d5, d6, d7};
constexpr std::array m6800_extras{rw, e2, cs, res, vdd, backlight};
constexpr std::array i8080_4_pins{rs, wr, d4, d5, d6, d7};
constexpr std::array i8080_8_pins{rs, wr, d0, d1, d2, d3, d4, d5, d6, d7};
constexpr std::array i8080_extras{rd, cs, res, vdd};
constexpr std::array ws0010_spi_pins{sck, mosi, cs};
constexpr std::array ws0010_spi_extras{miso, vdd};
constexpr std::array ssd1311_spi_pins{sck, mosi};
constexpr std::array ssd1311_spi_extras{cs, miso, res, vdd};
constexpr std::array i2c_pins{scl, sda};
constexpr std::array ssd1311_i2c_extras{res, vdd};
constexpr std::array hc595_pins{sck, mosi, latch};
constexpr std::array backpack_extras{vdd};

constexpr std::array<BusInfo, 10> buses{{
    {Bus::m6800_4, "6800-4", "4-bit bus", Interface::m6800, 4, false, m6800_4_pins, m6800_extras},
    {Bus::m6800_8, "6800-8", "8-bit bus", Interface::m6800, 8, false, m6800_8_pins, m6800_extras},
    {Bus::i8080_4, "8080-4", "4-bit 8080 bus", Interface::i8080, 4, false, i8080_4_pins, i8080_extras},
    {Bus::i8080_8, "8080-8", "8-bit 8080 bus", Interface::i8080, 8, false, i8080_8_pins, i8080_extras},
    {Bus::ws0010_spi, "ws0010-spi", "serial bus", Interface::spi, 0, false, ws0010_spi_pins,
     ws0010_spi_extras},
    {Bus::ssd1311_spi, "ssd1311-spi", "SPI", Interface::spi, 0, false, ssd1311_spi_pins, ssd1311_spi_extras},
    {Bus::ssd1311_i2c, "ssd1311-i2c", "I²C", Interface::i2c, 0, false, i2c_pins, ssd1311_i2c_extras},
    {Bus::pcf8574, "pcf8574", "PCF8574 backpack", Interface::m6800, 4, true, i2c_pins, backpack_extras},
    {Bus::mcp23008, "mcp23008", "MCP23008 backpack", Interface::m6800, 4, true, i2c_pins, backpack_extras},
    {Bus::hc595, "74hc595", "74HC595 backpack", Interface::m6800, 4, true, hc595_pins, backpack_extras},
}};

}  // namespace

std::string_view pin_name(Pin pin) { return pin_names[static_cast<std::size_t>(pin)]; }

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

std::span<const BusInfo> all_buses() { return buses; }

const BusInfo& bus_info(Bus bus) { return buses[static_cast<std::size_t>(bus)]; }

Bus parse_bus(std::string_view id) {
    const std::string wanted = lower_case(id);
    if (wanted == "pcf8574a") return Bus::pcf8574;
    std::string ids;
    for (const BusInfo& info : buses) {
        if (info.id == wanted) return info.bus;
        ids += fmt::format("{}{}", ids.empty() ? "" : ", ", info.id);
    }
    throw Error(fmt::format("no bus is called '{}'; the buses are {}", printable(id), ids));
}

}  // namespace lcdscope
