/* Firmware for the tests: a 4-bit driver whose waits and pin directions each test can spoil. */

#include <avr/io.h>
#include <util/delay.h>

#ifndef POWER_ON_MS
#define POWER_ON_MS 50
#endif
#ifndef CLEAR_US
#define CLEAR_US 2200
#endif
#ifndef NIBBLE_US
#define NIBBLE_US 60
#endif
#ifndef BYTE_US
#define BYTE_US 1
#endif
#ifndef OUTPUTS_TO_WRITE
#define OUTPUTS_TO_WRITE 0xF0
#endif
#ifndef OUTPUTS_TO_READ
#define OUTPUTS_TO_READ 0x00
#endif
#ifndef FIRST
#define FIRST
#endif
#ifndef THEN
#define THEN
#endif
#define CALLED __attribute__((noinline, unused)) static

enum { RS = 1 << PB4, RW = 1 << PB2, E = 1 << PB3 };

CALLED void nibble(uint8_t rs, uint8_t value) {
    PORTB = rs;
    PORTD = value & 0xF0;
    DDRD = OUTPUTS_TO_WRITE;
    PORTB |= E;
    _delay_us(1);
    PORTB &= ~E; /* @latch */
    _delay_us(NIBBLE_US);
}

CALLED void send(uint8_t rs, uint8_t value) {
    nibble(rs, value);      /* @first-half */
    nibble(rs, value << 4); /* @second-half */
    _delay_us(BYTE_US);
}

CALLED uint8_t receive(uint8_t rs) {
    uint8_t value = 0;
    DDRD = OUTPUTS_TO_READ;
    PORTB = RW | rs;
    for (uint8_t half = 0; half < 2; ++half) {
        _delay_us(1);
        PORTB |= E; /* @read */
        _delay_us(1);
        value = value << 4 | PIND >> 4;
        PORTB &= ~E;
    }
    _delay_us(60);
    return value;
}

CALLED void print(const char* text) {
    while (*text != '\0') send(RS, *text++); /* @print */
}

/* Appends the first character to the row, as the display has it. */
CALLED void echo(void) {
    send(0, 0x80);
    while (receive(0) & 0x80) continue;
    const uint8_t first = receive(RS);
    send(0, 0x8F);
    send(RS, first);
}

int main(void) {
    FIRST;
    DDRB = RS | RW | E;
    _delay_ms(POWER_ON_MS);
    for (uint8_t wake_up = 0; wake_up < 3; ++wake_up) {
        nibble(0, 0x30);
        _delay_ms(5);
    }
    nibble(0, 0x20);
    _delay_us(60);
    send(0, 0x28);
    send(0, 0x0C);
    send(0, 0x06);
    send(0, 0x01); /* @clear */
    _delay_us(CLEAR_US);
    print("Water level 42"); /* @text */
    THEN;                    /* @then */
    for (;;) continue;
}
