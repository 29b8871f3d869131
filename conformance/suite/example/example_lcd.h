/* A small driver for an HD44780 or its kin on a 4-bit bus, with one controller. Its waits suit every HD44780
 * and WS0010 module that lcdscope knows, on the slowest oscillator. */

#ifndef EXAMPLE_LCD_H
#define EXAMPLE_LCD_H

#include "lcdscope_suite.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct example_lcd {
    uint8_t columns;
    uint8_t rows;
    /* R/W is wired: poll the busy flag in place of the fixed waits, and offer read-back. */
    uint8_t can_read;
} example_lcd;

/* The driver's functions, bound to `lcd`. */
lcdscope_driver example_driver(example_lcd* lcd);

/* The board supplies these. */
typedef enum board_pin { BOARD_RS, BOARD_RW, BOARD_E } board_pin;
void board_set(board_pin pin, uint8_t level);
/* Drives DB7 to DB4. */
void board_put_nibble(uint8_t nibble);
/* Makes them inputs, until the next board_put_nibble(). */
void board_release_data(void);
uint8_t board_get_nibble(void);
void board_delay_us(uint16_t microseconds);

#ifdef __cplusplus
}
#endif

#endif
