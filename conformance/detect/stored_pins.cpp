#include "conformance/detect/stored_pins.hpp"

#include <algorithm>

namespace lcdscope {
namespace {

struct StoredLine {
    std::string_view protocol;
    std::string_view line;
    Pin pin;
};

/// In the words of Saleae's Logic 2. The first row of each protocol has the pin that tells its kind of bus.
constexpr auto stored_lines = std::to_array<StoredLine>({
    {"HD44780", "E Signal", Pin::e},
    {"HD44780", "RS Signal", Pin::rs},
    {"HD44780", "RW Signal", Pin::rw},
    {"HD44780", "DB0 Signal", Pin::d0},
    {"HD44780", "DB1 Signal", Pin::d1},
    {"HD44780", "DB2 Signal", Pin::d2},
    {"HD44780", "DB3 Signal", Pin::d3},
    {"HD44780", "DB4 Signal", Pin::d4},
    {"HD44780", "DB5 Signal", Pin::d5},
    {"HD44780", "DB6 Signal", Pin::d6},
    {"HD44780", "DB7 Signal", Pin::d7},
    {"I2C", "SDA", Pin::sda},
    {"I2C", "SCL", Pin::scl},
    {"SPI", "Clock", Pin::sck},
    {"SPI", "MOSI", Pin::mosi},
    {"SPI", "MISO", Pin::miso},
    {"SPI", "Enable", Pin::cs},
    {"SPI", "Enable", Pin::latch},
});

}  // namespace

PinMap stored_pins(std::span<const Channel> channels, const BusInfo& bus, Levels allowed) {
    PinMap pins;
    for (const StoredLine& stored : stored_lines) {
        const Pin telling = std::ranges::find(stored_lines, stored.protocol, &StoredLine::protocol)->pin;
        if (!bus.has(telling) || !bus.has(stored.pin)) continue;
        const auto is_stored = [&](const Role& role) {
            return role.protocol == stored.protocol && role.line == stored.line;
        };
        for (int i = 0; i < std::ssize(channels) && !pins.has(stored.pin); ++i) {
            if (std::ranges::any_of(channels[i].roles, is_stored) && ((allowed & ~pins.mask()) >> i & 1) != 0)
                pins.set(stored.pin, i);
        }
    }
    return pins;
}

}  // namespace lcdscope
