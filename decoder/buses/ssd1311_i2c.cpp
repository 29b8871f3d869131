// A control byte is Co, D/C and six zeros. With Co set, one payload byte follows and then another control
// byte; without, the rest of the frame is payload. The datasheet documents no read sequence.

#include "decoder/buses/bus.hpp"
#include "decoder/buses/i2c_device.hpp"

namespace lcdscope {
namespace {

constexpr std::uint8_t control_single_bit = 0x80;  // Co
constexpr std::uint8_t control_data_bit = 0x40;    // D/C

class Ssd1311I2c final : public I2cDevice {
public:
    using I2cDevice::I2cDevice;

private:
    void on_write(const I2cByte& byte, int position) override {
        if (position == 0 || control_next_) {
            single_ = (byte.value & control_single_bit) != 0;
            rs_ = (byte.value & control_data_bit) != 0;
            control_next_ = false;
            if ((byte.value & ~(control_single_bit | control_data_bit)) != 0)
                malformed(byte.ack_clock, "a control byte's low six bits were not zero");
            return;
        }
        control_next_ = single_;
        sink().on_transaction(serial_byte(byte.start, byte.ack_clock, byte.value, rs_));
    }

    const char* incomplete() const override {
        return single_ && !control_next_ ? "the frame ended after a control byte, without its payload"
                                         : nullptr;
    }

    // Its acknowledge comes from pin D2, which a module may leave open.
    bool may_be_mute() const override { return true; }

    bool control_next_ = true;
    bool single_ = false;
    bool rs_ = false;
};

constexpr std::array ssd1311_i2c_extras{Pin::res, Pin::vdd};
constexpr std::array<AddressRange, 1> ssd1311_addresses{{{0x3C, 0x3D}}};

HostFrame ssd1311_i2c_frame(const Transaction& byte) {
    return {.bytes = {byte.rs ? control_data_bit : control_single_bit, byte.data}};
}

}  // namespace

extern constinit const BusDescriptor ssd1311_i2c_bus{
    .info = {Bus::ssd1311_i2c, "ssd1311-i2c", "I²C", Interface::i2c, 0, false, i2c_pins, ssd1311_i2c_extras},
    .link = Link::i2c,
    .addresses = ssd1311_addresses,
    .usual_address = 0x3C,
    .no_ack_fix =
        "try the other of 0x3C and 0x3D, and tie D2 to D1: without it the chip works but cannot acknowledge",
    .listen_i2c = [](Hookup h) -> std::unique_ptr<I2cListener> {
        return std::make_unique<Ssd1311I2c>(h.setup.address.value(), h.sink);
    },
    .frame_of_byte = ssd1311_i2c_frame,
};

}  // namespace lcdscope
