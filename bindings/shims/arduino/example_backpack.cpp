// A small Arduino driver for a PCF8574 backpack, taken through the suite. It builds on the host:
//
//     c++ -DARDUINO=10819 -Iarduino -I. arduino/example_backpack.cpp lcdscope_*.c -llcdscope_display
//
// and as it is with the real core, for `lcdscope run --suite` or for a board.

#include <Arduino.h>
#include <Wire.h>

#include "lcdscope_arduino.h"

class BackpackLcd : public Print {
public:
    void begin(uint8_t columns, uint8_t rows) {
        columns_ = columns;
        Wire.begin();
        put(0);
        delay(50);
        for (uint8_t wake_up = 0; wake_up < 3; ++wake_up) {
            strobe(0x30);
            delay(5);
        }
        strobe(0x20);
        command(rows > 1 ? 0x28 : 0x20);
        command(0x08);
        clear();
        command(0x06);
        command(0x0C);
    }

    void clear() { slow_command(0x01); }
    void home() { slow_command(0x02); }
    void setCursor(uint8_t column, uint8_t row) {
        command(0x80 | (row % 2 * 0x40 + row / 2 * columns_ + column));
    }
    void scrollDisplayLeft() { command(0x18); }
    void scrollDisplayRight() { command(0x1C); }

    void createChar(uint8_t slot, uint8_t* lines) {
        command(0x40 | slot << 3);
        Print::write(lines, 8);
    }

    size_t write(uint8_t code) override {
        send(code, rs);
        return 1;
    }

    int read() { return receive(rs); }

private:
    enum { address = 0x27, rs = 0x01, rw = 0x02, e = 0x04, backlight = 0x08 };

    static void put(uint8_t outputs) {
        Wire.beginTransmission(address);
        Wire.write(outputs | backlight);
        Wire.endTransmission();
    }

    static void strobe(uint8_t outputs) {
        put(outputs);
        put(outputs | e);
        put(outputs);
    }

    // At 100 kHz the bus is slower than any instruction but Clear and Home.
    static void send(uint8_t value, uint8_t mode) {
        strobe((value & 0xF0) | mode);
        strobe((uint8_t)(value << 4) | mode);
    }

    static void command(uint8_t code) { send(code, 0); }

    static void slow_command(uint8_t code) {
        command(code);
        const unsigned long sent = micros();
        while ((receive(0) & 0x80) != 0 && micros() - sent < 20000) {
        }
    }

    // A high output of a PCF8574 is also an input.
    static uint8_t receive(uint8_t mode) {
        uint8_t value = 0;
        for (uint8_t half = 0; half < 2; ++half) {
            put(0xF0 | rw | mode);
            put(0xF0 | rw | mode | e);
            Wire.requestFrom(address, 1);
            value = (uint8_t)(value << 4 | Wire.read() >> 4);
            put(0xF0 | rw | mode);
        }
        return value;
    }

    uint8_t columns_ = 16;
};

BackpackLcd lcd;

void setup() { lcdscope_suite_play(lcd, 16, 2, nullptr, true); }
void loop() {}

#ifdef LCDSCOPE_BOARD_H
const char lcdscope_board[] = "bus=pcf8574 size=16x2 name=BackpackLcd";

int main() {
    setup();
    return lcdscope_board_certify();
}
#endif
