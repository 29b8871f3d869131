#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lcdscope {

enum class Bus : std::uint8_t {
    m6800_4,
    m6800_8,
    i8080_4,
    i8080_8,
    ws0010_spi,
    ssd1311_spi,
    ssd1311_i2c,
    pcf8574,
    mcp23008,
    hc595,
    i2c,
    spi_rs,
};

enum class Pin : std::uint8_t {
    // clang-format off
    rs, rw, e, e2, d0, d1, d2, d3, d4, d5, d6, d7, cs, wr, rd, res, vdd, scl, sda, sck, mosi, miso, latch,
    backlight,
    // clang-format on
};
inline constexpr std::size_t pin_count = static_cast<std::size_t>(Pin::backlight) + 1;

constexpr Pin data_pin(int bit) { return static_cast<Pin>(static_cast<int>(Pin::d0) + bit); }
constexpr std::array<Pin, pin_count> all_pins() {
    std::array<Pin, pin_count> pins{};
    for (std::size_t i = 0; i < pin_count; ++i) pins[i] = static_cast<Pin>(i);
    return pins;
}
/// The display's pins that a backpack drives.
constexpr bool is_expander_output(Pin pin) {
    return pin <= Pin::e2 || (pin >= Pin::d4 && pin <= Pin::d7) || pin == Pin::backlight;
}
std::string_view pin_name(Pin pin);
/// As a datasheet has it: "R/W", "DB5".
std::string pin_title(Pin pin);
std::optional<Pin> find_pin(std::string_view name);

/// The bit that carries each pin: a channel of the stream, or an output of an expander.
class PinMap {
public:
    PinMap() { bits_.fill(-1); }
    PinMap(std::initializer_list<std::pair<Pin, int>> pins) : PinMap() {
        for (const auto& [pin, bit] : pins) set(pin, bit);
    }

    bool has(Pin pin) const { return bit(pin) >= 0; }
    int bit(Pin pin) const { return bits_[static_cast<std::size_t>(pin)]; }
    /// Zero for a pin that is not there, which therefore reads low.
    std::uint64_t mask(Pin pin) const { return has(pin) ? std::uint64_t{1} << bit(pin) : 0; }
    /// Every bit in use.
    std::uint64_t mask() const;
    /// -1 removes the pin.
    void set(Pin pin, int bit) { bits_[static_cast<std::size_t>(pin)] = static_cast<std::int8_t>(bit); }

    bool operator==(const PinMap&) const = default;

private:
    std::array<std::int8_t, pin_count> bits_{};
};

/// The interface of the display itself, which picks its timing table. Behind a backpack it is m6800.
enum class Interface : std::uint8_t { m6800, i8080, spi, i2c };

struct BusInfo {
    Bus bus;
    std::string_view id;     ///< "6800-4"
    std::string_view title;  ///< "4-bit bus"
    Interface interface;
    int data_lines;  ///< At the display: 4 or 8; 0 on a serial interface.
    bool backpack;
    std::span<const Pin> required;
    std::span<const Pin> optional;

    bool parallel() const { return data_lines > 0 && !backpack; }
    bool has(Pin pin) const;
};

std::span<const BusInfo> all_buses();
const BusInfo& bus_info(Bus bus);
/// Throws Error, listing the buses.
Bus parse_bus(std::string_view id);

/// The trimmed, non-empty items of "a,b,c".
std::vector<std::string_view> split_list(std::string_view text);

/// How a backpack's outputs reach the display.
struct Wiring {
    std::string name;  ///< Empty for one that is not in known_wirings().
    Bus chip = Bus::pcf8574;
    PinMap outputs;
    bool backlight_active_low = false;
};

std::span<const Wiring> known_wirings();
/// The commonest board with that chip.
const Wiring& usual_wiring(Bus chip);
/// A board's name, or "rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,backlight=3" (`!3` for active low). Throws Error.
Wiring parse_wiring(std::string_view text, Bus chip);
/// The pin list that parse_wiring() reads.
std::string wiring_pins(const Wiring& wiring);

/// All that is needed to decode a stream.
struct Setup {
    Bus bus = Bus::m6800_4;
    PinMap pins;
    std::optional<std::uint8_t> address;  ///< 7-bit, on I²C.
    std::optional<Wiring> wiring;         ///< On a backpack.
    /// The channels that were probed upside down.
    std::uint64_t inverted = 0;
    /// Pins that the traffic uses and no channel has.
    std::vector<Pin> missing;
};

/// The list that --invert takes: "rs,e", or "all".
std::string inverted_pins(const Setup& setup);

}  // namespace lcdscope
