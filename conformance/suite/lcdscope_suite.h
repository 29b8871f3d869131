/* The lcdscope conformance suite: scenarios with known screens, played through a driver's own functions.
 * Capture the bus while it runs, then judge it with `lcdscope certify --suite`.
 * Portable C99. It allocates nothing, keeps no state and calls no library. */

#ifndef LCDSCOPE_SUITE_H
#define LCDSCOPE_SUITE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Only init and write are required. A scenario that needs a function left null is skipped, and reported so.
 * Each function gets `self` first. Rows and columns count from 0; a flag is 0 or 1. */
typedef struct lcdscope_driver {
    void* self;
    uint8_t columns; /* 8 to 40 */
    uint8_t rows;    /* 1 to 4 */

    /* All of the initialisation, with its power-on wait. Leaves the display on and blank, writing left to
     * right from the top left cell. It is called again later, as after a reset of the MCU alone. */
    void (*init)(void* self);
    /* One character code, unchanged, at the cursor. A driver that cannot send 0 may send its alias 8. */
    void (*write)(void* self, uint8_t code);

    void (*clear)(void* self);
    void (*home)(void* self);
    void (*set_cursor)(void* self, uint8_t row, uint8_t column);
    /* Slot 0 to 7. Called with the cursor in the top left cell, where text must go afterwards. */
    void (*define_glyph)(void* self, uint8_t slot, const uint8_t lines[8]);
    void (*entry_mode)(void* self, uint8_t left_to_right, uint8_t shift_display);
    void (*shift_display)(void* self, uint8_t right);
    void (*move_cursor)(void* self, uint8_t right);
    /* Never asks for cursor and blink at once; a blinking cursor may have its line too. */
    void (*display_control)(void* self, uint8_t on, uint8_t cursor, uint8_t blink);
    /* The code at the cursor, which moves on. */
    uint8_t (*read)(void* self);
    /* On a 4-bit bus: one strobe of `nibble` with RS low, as a reset of the MCU would leave a byte. */
    void (*half_byte)(void* self, uint8_t nibble);
    /* Called with each finished screen on the glass, for whoever wants to look at it. */
    void (*pause)(void* self);
} lcdscope_driver;

/* Plays every scenario and returns how many were skipped. Returns -1, having played none, if init or write is
 * null or the size is out of range. */
int lcdscope_suite_run(const lcdscope_driver* driver);

#ifdef __cplusplus
}
#endif

#endif
