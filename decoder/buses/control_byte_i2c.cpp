// The displays that have an I²C port of their own. A control byte is Co, D/C and six zeros. With Co set, one
// payload byte follows and then another control byte; without, the rest of the frame is payload. No datasheet
// documents a read sequence.

#include "decoder/buses/bus.hpp"
#include "decoder/buses/i2c_device.hpp"

namespace lcdscope {
namespace {

constexpr std::uint8_t control_single_bit = 0x80;  // Co
constexpr std::uint8_t control_data_bit = 0x40;    // D/C

class ControlByteI2c final : public I2cDevice {
public:
    ControlByteI2c(const Hookup& hookup, bool may_be_mute)
        : I2cDevice(hookup.setup.address.value(), hookup.sink), may_be_mute_(may_be_mute) {}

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

    // Whatever a data read answers, it moves the address counter.
    void on_read(const I2cByte& byte) override {
        Transaction t = serial_byte(byte.start, byte.ack_clock, byte.value, rs_);
        t.read = true;
        t.known = 0;
        if (rs_) sink().on_transaction(t);
    }

    bool may_be_mute() const override { return may_be_mute_; }

    bool may_be_mute_;
    bool control_next_ = true;
    bool single_ = false;
    bool rs_ = false;
};

constexpr std::array control_byte_extras{Pin::res, Pin::vdd};
constexpr std::array<AddressRange, 1> ssd1311_addresses{{{0x3C, 0x3D}}};
constexpr std::array<AddressRange, 1> i2c_display_addresses{{{0x3C, 0x3F}}};

HostFrame control_byte_frame(const Transaction& byte) {
    return {.bytes = {byte.rs ? control_data_bit : control_single_bit, byte.data}};
}

}  // namespace

extern constinit const BusDescriptor ssd1311_i2c_bus{
    .info = {Bus::ssd1311_i2c, "ssd1311-i2c", "I²C", Interface::i2c, 0, false, i2c_pins, control_byte_extras},
    .link = Link::i2c,
    .addresses = ssd1311_addresses,
    .usual_address = 0x3C,
    .no_ack_fix =
        "try the other of 0x3C and 0x3D, and tie D2 to D1: without it the chip works but cannot acknowledge",
    .kind_of = Bus::i2c,
    // Its acknowledge comes from pin D2, which a module may leave open.
    .listen_i2c = [](Hookup h) -> std::unique_ptr<I2cListener> {
        return std::make_unique<ControlByteI2c>(h, true);
    },
    .frame_of_byte = control_byte_frame,
};

extern constinit const BusDescriptor i2c_bus{
    .info = {Bus::i2c, "i2c", "I²C", Interface::i2c, 0, false, i2c_pins, control_byte_extras},
    .link = Link::i2c,
    .addresses = i2c_display_addresses,
    .usual_address = 0x3E,
    .no_ack_fix =
        "an ST7032 or AIP31068 is at 0x3E, and an ST7036 at 0x3C to 0x3F; check that XRESET is high",
    .listen_i2c = [](Hookup h) -> std::unique_ptr<I2cListener> {
        return std::make_unique<ControlByteI2c>(h, false);
    },
    .frame_of_byte = control_byte_frame,
};

}  // namespace lcdscope
