// The PCF8574 has no registers: each byte written goes to its pins, and each byte read comes from them.

#include <utility>

#include "decoder/buses/backpack.hpp"
#include "decoder/buses/i2c_device.hpp"

namespace lcdscope {
namespace {

class Pcf8574 final : public I2cDevice {
public:
    Pcf8574(std::uint8_t address, std::unique_ptr<Port> port, Sink& sink)
        : I2cDevice(address, sink), port_(std::move(port)) {}

private:
    void on_write(const I2cByte& byte, int /*position*/) override {
        // Every pin is high after power-on, so the first byte with E low makes a falling edge.
        if (!std::exchange(written_, true)) port_->on_outputs({byte.start, 0xFF});
        port_->on_outputs({byte.ack_clock, byte.value});
    }

    void on_read(const I2cByte& byte) override { port_->on_read(byte.value); }

    std::unique_ptr<Port> port_;
    bool written_ = false;
};

/// The PCF8574, and the PCF8574A.
constexpr std::array<AddressRange, 2> pcf8574_addresses{{{0x20, 0x27}, {0x38, 0x3F}}};

std::vector<HostFrame> pcf8574_frames(std::span<const std::uint8_t> outputs, bool /*first*/) {
    return {{.bytes = {outputs.begin(), outputs.end()}}};
}

}  // namespace

extern constinit const BusDescriptor pcf8574_bus{
    .info = {Bus::pcf8574, "pcf8574", "PCF8574 backpack", Interface::m6800, 4, true, i2c_pins,
             backpack_extras},
    .link = Link::i2c,
    .addresses = pcf8574_addresses,
    .usual_address = 0x27,
    .listen_i2c = [](Hookup h) -> std::unique_ptr<I2cListener> {
        return std::make_unique<Pcf8574>(h.setup.address.value(), std::move(h.port), h.sink);
    },
    .frames_of_outputs = pcf8574_frames,
};

}  // namespace lcdscope
