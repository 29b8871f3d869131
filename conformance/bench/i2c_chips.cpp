// What the chips in front of a display answer on I²C. What they pass on to it is the bus decoder's business.

#include <utility>

#include "conformance/bench/i2c_target.hpp"

namespace lcdscope {
namespace {

/// The pins of an expander whose outputs are `outputs`. The display can move those in `yielding`.
std::uint8_t expander_pins(const Wiring& wiring, const LiveController& controller, Duration now,
                           std::uint8_t outputs, std::uint8_t yielding) {
    const auto high = [&](Pin pin) { return (outputs & wiring.outputs.mask(pin)) != 0; };
    // The display pulls its inputs up. The base of an active-high backlight's transistor pulls down.
    Levels pulled_low = wiring.backlight_active_low ? 0 : wiring.outputs.mask(Pin::backlight);
    if (high(Pin::rw) && (high(Pin::e) || high(Pin::e2))) {
        const std::uint8_t lines = controller.answer(high(Pin::e) ? 0 : 1, high(Pin::rs), now);
        for (int bit = 4; bit < 8; ++bit)
            pulled_low |= (lines >> bit & 1) == 0 ? wiring.outputs.mask(data_pin(bit)) : 0;
    }
    return static_cast<std::uint8_t>((outputs | yielding) & ~(yielding & pulled_low));
}

/// A high output is only a weak pull-up, which is what makes it an input.
class LivePcf8574 final : public I2cChip {
public:
    LivePcf8574(Wiring wiring, const LiveController& controller)
        : wiring_(std::move(wiring)), controller_(controller) {}

    void write(std::uint8_t byte, bool /*first*/) override { latch_ = byte; }
    std::uint8_t read(Duration now) override {
        return expander_pins(wiring_, controller_, now, latch_, latch_);
    }

private:
    Wiring wiring_;
    const LiveController& controller_;
    std::uint8_t latch_ = 0xFF;
};

class LiveMcp23008 final : public I2cChip {
public:
    LiveMcp23008(Wiring wiring, const LiveController& controller)
        : wiring_(std::move(wiring)), controller_(controller) {}

    void write(std::uint8_t byte, bool first) override {
        if (first) {
            pointer_ = byte;
            return;
        }
        const std::uint8_t at = next_register();
        if (at <= olat) registers_[at == gpio ? std::uint8_t{olat} : at] = byte;
    }

    std::uint8_t read(Duration now) override {
        const std::uint8_t at = next_register();
        if (at != gpio) return at <= olat ? registers_[at] : 0;
        const std::uint8_t inputs = registers_[iodir];
        const std::uint8_t pins =
            expander_pins(wiring_, controller_, now, registers_[olat] & ~inputs, inputs);
        return pins ^ (registers_[ipol] & inputs);
    }

private:
    enum Register : std::uint8_t { iodir = 0x00, ipol = 0x01, iocon = 0x05, gpio = 0x09, olat = 0x0A };
    static constexpr std::uint8_t seqop = 0x20;

    std::uint8_t next_register() {
        if ((registers_[iocon] & seqop) != 0) return pointer_;
        return std::exchange(pointer_, pointer_ >= olat ? 0 : pointer_ + 1);
    }

    Wiring wiring_;
    const LiveController& controller_;
    /// Every pin is an input after power-on.
    std::array<std::uint8_t, olat + 1> registers_{0xFF};
    std::uint8_t pointer_ = 0;
};

/// A read gives the status or data, by the RS bit of the latest control byte.
class LiveControlBytePort final : public I2cChip {
public:
    LiveControlBytePort(bool readable, const LiveController& controller)
        : readable_(readable), controller_(controller) {}

    bool readable() const override { return readable_; }

    void write(std::uint8_t byte, bool first) override {
        const bool is_control = first || (single_ && !after_control_);
        after_control_ = is_control;
        if (!is_control) return;
        single_ = (byte & 0x80) != 0;
        rs_ = (byte & 0x40) != 0;
    }

    std::uint8_t read(Duration now) override { return controller_.answer(0, rs_, now); }

private:
    bool readable_;
    const LiveController& controller_;
    bool after_control_ = false;
    bool single_ = false;
    bool rs_ = false;
};

}  // namespace

std::unique_ptr<I2cChip> make_display_chip(const Setup& setup, const LiveController& controller) {
    if (setup.bus == Bus::pcf8574) return std::make_unique<LivePcf8574>(setup.wiring.value(), controller);
    if (setup.bus == Bus::mcp23008) return std::make_unique<LiveMcp23008>(setup.wiring.value(), controller);
    return std::make_unique<LiveControlBytePort>(setup.bus == Bus::ssd1311_i2c, controller);
}

}  // namespace lcdscope
