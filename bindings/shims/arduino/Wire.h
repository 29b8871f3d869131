// Stands in for Arduino's Wire as a master, with the 32-byte buffers of an AVR.

#ifndef TwoWire_h
#define TwoWire_h

#include "Arduino.h"

#define BUFFER_LENGTH 32

class TwoWire : public Print {
public:
    void begin() { setClock(100000); }
    void end() {}
    void setClock(uint32_t hertz) { lcdscope_display_set_i2c_hertz(lcdscope_board_display(), hertz); }

    void beginTransmission(int address) {
        address_ = static_cast<uint8_t>(address & 0x7F);
        queued_ = 0;
    }

    size_t write(uint8_t value) override {
        if (queued_ == BUFFER_LENGTH) return 0;
        outgoing_[queued_++] = value;
        return 1;
    }
    size_t write(int value) { return write(static_cast<uint8_t>(value)); }
    size_t write(unsigned int value) { return write(static_cast<uint8_t>(value)); }
    size_t write(long value) { return write(static_cast<uint8_t>(value)); }
    size_t write(unsigned long value) { return write(static_cast<uint8_t>(value)); }
    using Print::write;

    /// 0, or 2 if the address is not acknowledged. Every frame ends with a STOP.
    uint8_t endTransmission(bool = true) {
        const int answered =
            lcdscope_display_i2c_write(lcdscope_board_display(), address_, outgoing_, queued_);
        queued_ = 0;
        return answered ? 0 : 2;
    }

    uint8_t requestFrom(int address, int count, int = true) {
        const size_t wanted = constrain(count, 0, BUFFER_LENGTH);
        const bool answered = wanted > 0 && lcdscope_display_i2c_read(lcdscope_board_display(),
                                                                      address & 0x7F, incoming_, wanted);
        taken_ = 0;
        received_ = answered ? wanted : 0;
        return static_cast<uint8_t>(received_);
    }

    int available() const { return static_cast<int>(received_ - taken_); }
    int peek() const { return available() > 0 ? incoming_[taken_] : -1; }
    int read() { return available() > 0 ? incoming_[taken_++] : -1; }

    /// There is one, however many files include this, and it is there for a global constructor.
    static TwoWire& instance() {
        static TwoWire wire;
        return wire;
    }

private:
    uint8_t address_ = 0;
    uint8_t outgoing_[BUFFER_LENGTH] = {};
    uint8_t incoming_[BUFFER_LENGTH] = {};
    size_t queued_ = 0;
    size_t received_ = 0;
    size_t taken_ = 0;
};

static TwoWire& Wire __attribute__((unused)) = TwoWire::instance();

#endif
