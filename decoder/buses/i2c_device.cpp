#include "decoder/buses/i2c_device.hpp"

namespace lcdscope {

bool I2cDevice::on_address(const I2cByte& byte) {
    const int address = byte.value >> 1;
    if (byte.ack && !answered_[address]) {
        answered_[address] = true;
        sink_.on_incident({Incident::Kind::acknowledged, byte.start, byte.ack_clock, address});
    }
    if (address != address_) {
        frame_ = Frame::foreign;
        return false;
    }
    if (!byte.ack) sink_.on_incident({Incident::Kind::no_ack, byte.start, byte.ack_clock, address});
    frame_ = (byte.value & 1) != 0 ? Frame::read : Frame::write;
    acknowledged_ = byte.ack;
    position_ = 0;
    frame_start_ = byte.start;
    return true;
}

void I2cDevice::on_data(const I2cByte& byte) {
    if (frame_ == Frame::read && acknowledged_) on_read(byte);
    if (frame_ != Frame::write) return;
    if ((acknowledged_ && byte.ack) || (may_be_mute() && !answered_[address_])) {
        on_write(byte, position_);
        position_ = std::min(position_ + 1, 0xFFFF);
    } else if (answered_[address_]) {
        malformed(byte.ack_clock, "a byte for the display was not acknowledged");
    }
}

void I2cDevice::on_end(Ticks begun, Ticks time, int loose_bits, unsigned bits) {
    const Frame frame = std::exchange(frame_, Frame::unaddressed);
    // Fewer bits than this could begin any device's address.
    constexpr int telling_bits = 4;
    if (frame == Frame::unaddressed && loose_bits >= telling_bits &&
        bits == static_cast<unsigned>(address_) >> (7 - loose_bits)) {
        frame_start_ = begun;
        malformed(time, "the frame ended inside the display's address");
    }
    if (frame != Frame::write && frame != Frame::read) return;
    if (loose_bits > 0) return malformed(time, "the frame ended in the middle of a byte");
    if (const char* what = position_ > 0 ? incomplete() : nullptr) malformed(time, what);
}

void I2cDevice::malformed(Ticks time, const char* what) {
    sink_.on_incident({Incident::Kind::framing, frame_start_, time, 0, what});
}

}  // namespace lcdscope
