#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "conformance/bench/live_controller.hpp"

namespace lcdscope {

/// A chip on an I²C bus, byte by byte.
class I2cChip {
public:
    virtual ~I2cChip() = default;
    /// Whether it acknowledges its address with the read bit set.
    virtual bool readable() const { return true; }
    /// `first` marks the first byte of a frame.
    virtual void write(std::uint8_t byte, bool first) = 0;
    virtual std::uint8_t read(Duration now) = 0;
};

/// The expander of a backpack, or the display's own I²C port. `controller` outlives it.
std::unique_ptr<I2cChip> make_display_chip(const Setup& setup, const LiveController& controller);

/// The chips of one bus, bit by bit. They move SDA as SCL falls, and never stretch the clock.
class I2cTargets {
public:
    void add(std::uint8_t address, std::unique_ptr<I2cChip> chip) { chips_[address] = std::move(chip); }

    /// Takes the levels that the host leaves the lines at, and returns that of SDA with the chips' part in
    /// it.
    bool on_lines(Duration now, bool scl, bool host_sda);

private:
    enum class State : std::uint8_t { idle, address, writing, reading };

    void on_fall(Duration now);
    void take_byte();

    std::array<std::unique_ptr<I2cChip>, 128> chips_;
    I2cChip* chosen_ = nullptr;
    State state_ = State::idle;
    bool scl_ = true;
    bool sda_ = true;
    bool pulling_ = false;
    bool first_ = false;
    /// The clocks of this byte so far, and what SDA was at each.
    int clocks_ = 0;
    unsigned seen_ = 0;
    std::uint8_t sending_ = 0;
};

}  // namespace lcdscope
