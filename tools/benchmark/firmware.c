/* For the row `run`: the suite's example driver redraws a display without a pause, on the pins of Arduino's
 * HelloWorld. The MCU never sleeps, and its timer interrupts it as Arduino's core does. */

#include <avr/interrupt.h>
#include <avr/io.h>
#include <stdio.h>
#include <util/delay_basic.h>

#include "example_lcd.h"

static volatile uint16_t ticks;

ISR(TIMER0_OVF_vect) { ++ticks; }

void board_set(board_pin pin, uint8_t level) {
    const uint8_t mask = pin == BOARD_RS ? 1 << PB4 : pin == BOARD_E ? 1 << PB3 : 0;
    PORTB = level ? PORTB | mask : PORTB & ~mask;
}

void board_put_nibble(uint8_t nibble) {
    PORTD = (nibble & 1) << PD5 | (nibble >> 1 & 1) << PD4 | (nibble >> 2 & 1) << PD3 | (nibble >> 3) << PD2;
}

/* R/W is tied low, so the driver never calls these two. */
void board_release_data(void) { DDRD = 0; }
uint8_t board_get_nibble(void) { return PIND; }

void board_delay_us(uint16_t microseconds) { _delay_loop_2(microseconds * 4); }

int main(void) {
    example_lcd lcd = {16, 2, 0};
    const lcdscope_driver driver = example_driver(&lcd);
    DDRB = 1 << PB4 | 1 << PB3;
    DDRD = 0xF << PD2;
    TCCR0B = 1 << CS01 | 1 << CS00;
    TIMSK0 = 1 << TOIE0;
    sei();
    driver.init(&lcd);
    for (;;) {
        char text[17];
        snprintf(text, sizeof text, "Running %5u", ticks);
        driver.set_cursor(&lcd, 0, 0);
        for (const char* c = text; *c != '\0'; ++c) driver.write(&lcd, *c);
    }
}
