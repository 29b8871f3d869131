// Stands in for the Arduino core on the host. lcdscope_board.h says how its pins are wired to the display.

#ifndef Arduino_h
#define Arduino_h

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../lcdscope_board.h"
#include "Print.h"
#include "binary.h"

typedef uint8_t byte;
typedef bool boolean;
typedef uint16_t word;

#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2
#define LSBFIRST 0
#define MSBFIRST 1
#define LED_BUILTIN 13
enum { A0 = 14, A1, A2, A3, A4, A5, A6, A7 };

// Flash is ordinary memory here.
#define PROGMEM
#define PSTR(text) (text)
#define pgm_read_byte(address) (*(const uint8_t*)(address))
#define pgm_read_byte_near(address) pgm_read_byte(address)
#define pgm_read_word(address) (*(const uint16_t*)(address))

#define bit(n) (1UL << (n))
#define _BV(n) (1 << (n))
#define bitRead(value, n) (((value) >> (n)) & 1)
#define bitSet(value, n) ((value) |= bit(n))
#define bitClear(value, n) ((value) &= ~bit(n))
#define bitWrite(value, n, level) ((level) ? bitSet(value, n) : bitClear(value, n))
#define lowByte(value) ((uint8_t)(value))
#define highByte(value) ((uint8_t)((value) >> 8))
#define constrain(value, least, most) ((value) < (least) ? (least) : (value) > (most) ? (most) : (value))

template <class A, class B>
auto min(A a, B b) -> decltype(a + b) {
    return a < b ? a : b;
}
template <class A, class B>
auto max(A a, B b) -> decltype(a + b) {
    return a < b ? b : a;
}

inline void interrupts() {}
inline void noInterrupts() {}
inline void yield() {}

inline void pinMode(uint8_t pin, uint8_t) { lcdscope_board_write(pin, 0, 0); }
inline void digitalWrite(uint8_t pin, uint8_t level) { lcdscope_board_write(pin, 1, level != LOW); }
inline int digitalRead(uint8_t pin) { return (int)lcdscope_board_read(pin, 1); }
inline void analogWrite(uint8_t pin, int duty) { digitalWrite(pin, duty >= 128); }

inline void shiftOut(uint8_t data_pin, uint8_t clock_pin, uint8_t order, uint8_t value) {
    for (int n = 0; n < 8; ++n) {
        digitalWrite(data_pin, bitRead(value, order == LSBFIRST ? n : 7 - n));
        digitalWrite(clock_pin, HIGH);
        digitalWrite(clock_pin, LOW);
    }
}

inline unsigned long micros() { return (uint32_t)lcdscope_board_clock_us(); }
inline unsigned long millis() { return (uint32_t)(lcdscope_board_clock_us() / 1000); }
inline void delay(unsigned long milliseconds) { lcdscope_board_wait_us(milliseconds * 1000ULL); }

// An AVR at 16 MHz counts quarters of a microsecond in 16 bits, less five for the call. So more than 16383 µs
// wraps round, and delayMicroseconds(50000) waits 848 µs.
inline void delayMicroseconds(unsigned int microseconds) {
    const uint16_t asked = (uint16_t)microseconds;
    const uint16_t turns = (uint16_t)(asked * 4 - 5);
    lcdscope_board_wait_us(asked <= 1 ? asked : (turns + 5U) / 4);
}

// What a driver prints for debugging goes to standard error.
class HardwareSerial : public Print {
public:
    void begin(unsigned long) {}
    explicit operator bool() const { return true; }
    size_t write(uint8_t code) override { return fputc(code, stderr) != EOF; }
    using Print::write;
};
static HardwareSerial Serial;

#endif
