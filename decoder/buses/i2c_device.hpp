#pragma once

#include <bitset>
#include <utility>

#include "decoder/buses/i2c.hpp"

namespace lcdscope {

/// One address on a shared I²C bus: picks out its frames and reports those that are unanswered or cut.
class I2cDevice : public I2cListener {
public:
    I2cDevice(std::uint8_t address, Sink& sink) : sink_(sink), address_(address) {}

    bool on_address(const I2cByte& byte) final;
    void on_data(const I2cByte& byte) final;
    void on_end(Ticks begun, Ticks time, int loose_bits, unsigned bits) final;

protected:
    /// `position` counts the frame's data bytes from 0.
    virtual void on_write(const I2cByte& byte, int position) = 0;
    virtual void on_read(const I2cByte& /*byte*/) {}
    /// How the frame that just ended on a whole byte is incomplete, if it is.
    virtual const char* incomplete() const { return nullptr; }
    /// Whether the chip can be wired so that it works without ever acknowledging.
    virtual bool may_be_mute() const { return false; }

    void malformed(Ticks time, const char* what);
    Sink& sink() { return sink_; }

private:
    Sink& sink_;
    std::uint8_t address_;
    std::bitset<128> answered_;
    enum class Frame : std::uint8_t { unaddressed, foreign, write, read } frame_ = Frame::unaddressed;
    bool acknowledged_ = false;
    int position_ = 0;
    Ticks frame_start_ = 0;
};

}  // namespace lcdscope
