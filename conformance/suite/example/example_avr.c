/* Plays the suite through the example driver on an ATmega328P at 16 MHz, such as an Arduino Uno.
 * RS, R/W and E are PB0 to PB2 (Uno pins 8 to 10); DB4 to DB7 are PD4 to PD7 (pins 4 to 7).
 * With -DSIMAVR the image asks simavr to record those pins in suite.vcd. */

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <util/delay_basic.h>

#include "example_lcd.h"

#ifndef COLUMNS
#define COLUMNS 16
#endif
#ifndef ROWS
#define ROWS 2
#endif
#ifndef CAN_READ
#define CAN_READ 0
#endif

#ifdef SIMAVR
#include <avr_mcu_section.h>
AVR_MCU(16000000, "atmega328p");
AVR_MCU_VCD_FILE("suite.vcd", 1000);
const struct avr_mmcu_vcd_trace_t traces[] _MMCU_ = {
    {AVR_MCU_VCD_SYMBOL("RS"), .mask = 1 << 0, .what = (void*)&PORTB},
    {AVR_MCU_VCD_SYMBOL("RW"), .mask = 1 << 1, .what = (void*)&PORTB},
    {AVR_MCU_VCD_SYMBOL("E"), .mask = 1 << 2, .what = (void*)&PORTB},
    {AVR_MCU_VCD_SYMBOL("DB4"), .mask = 1 << 4, .what = (void*)&PORTD},
    {AVR_MCU_VCD_SYMBOL("DB5"), .mask = 1 << 5, .what = (void*)&PORTD},
    {AVR_MCU_VCD_SYMBOL("DB6"), .mask = 1 << 6, .what = (void*)&PORTD},
    {AVR_MCU_VCD_SYMBOL("DB7"), .mask = 1 << 7, .what = (void*)&PORTD},
};
#endif

void board_set(board_pin pin, uint8_t level) { PORTB = level ? PORTB | 1 << pin : PORTB & ~(1 << pin); }

void board_put_nibble(uint8_t nibble) {
    PORTD = (PORTD & 0x0F) | nibble << 4;
    DDRD |= 0xF0;
}

void board_release_data(void) { DDRD &= 0x0F; }

uint8_t board_get_nibble(void) { return PIND >> 4; }

/* Each turn of the loop takes four cycles; the count holds up to 16 ms. */
void board_delay_us(uint16_t microseconds) {
    if (microseconds > 0) _delay_loop_2(microseconds * 4);
}

int main(void) {
    example_lcd lcd = {COLUMNS, ROWS, CAN_READ};
    const lcdscope_driver driver = example_driver(&lcd);
    DDRB = 0x07;
    lcdscope_suite_run(&driver);
    board_set(BOARD_RS, 1); /* A last edge, so that a simulator's trace goes on past the last strobe. */
    /* Sleeping with interrupts off also ends a simulation. */
    cli();
    sleep_mode();
    return 0;
}
