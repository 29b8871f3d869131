// A control byte is Co, D/C and six zeros. With Co set, one payload byte follows and then another control
// byte; without, the rest of the frame is payload. The datasheet documents no read sequence.

#include "decoder/buses/i2c_device.hpp"
#include "decoder/buses/serial_displays.hpp"

namespace lcdscope {
namespace {

class Ssd1311I2c final : public I2cDevice {
public:
    using I2cDevice::I2cDevice;

private:
    void on_write(const I2cByte& byte, int position) override {
        if (position == 0 || control_next_) {
            single_ = (byte.value & 0x80) != 0;
            rs_ = (byte.value & 0x40) != 0;
            control_next_ = false;
            if ((byte.value & 0x3F) != 0)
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

}  // namespace

std::unique_ptr<I2cListener> make_ssd1311_i2c(std::uint8_t address, Sink& sink) {
    return std::make_unique<Ssd1311I2c>(address, sink);
}

}  // namespace lcdscope
