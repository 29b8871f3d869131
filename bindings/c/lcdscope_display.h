/* A virtual character display for testing a driver on the host: set a pin, read a pin, let time pass.
 * It answers reads from lcdscope's controller model, drops what comes while the controller is busy, and
 * judges its own trace with the rules of `lcdscope check`. Time is virtual; 0 is power-on.
 *
 * A mistake in a call, such as a pin that the bus lacks, is remembered and makes every later verdict
 * LCDSCOPE_ERROR. A string that is returned lasts until the next call that returns one for that display. */

#ifndef LCDSCOPE_DISPLAY_H
#define LCDSCOPE_DISPLAY_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lcdscope_display lcdscope_display;

/* As pin_time_ns: only the driver's own waits count. */
#define LCDSCOPE_NO_PIN_TIME UINT32_MAX

/* Zero or null means the default. */
typedef struct lcdscope_display_options {
    const char* module; /* An id from `lcdscope modules`, or a profile's path; "hd44780". */
    const char* size;   /* The module's own, or "16x2". */
    const char* bus;    /* "6800-4" */
    const char* timing; /* One of the module's tables. */
    const char* wiring; /* Of a backpack, as for --wiring. */
    const char*
        address;        /* On I2C, in hexadecimal: 27 for a PCF8574, 20 for an MCP23008, 3C for an SSD1311. */
    const char* ignore; /* Rules, with commas between. */
    int strict;
    double oscillator;    /* The controller's clock as a multiple of the typical one; 1. */
    int slowest;          /* Take the datasheet's execution times for the slowest oscillator. */
    uint32_t pin_time_ns; /* What each set or get takes; 60. LCDSCOPE_NO_PIN_TIME for none. */
    uint32_t i2c_hertz;   /* 100000 */
} lcdscope_display_options;

typedef enum lcdscope_pin {
    LCDSCOPE_RS,
    LCDSCOPE_RW,
    LCDSCOPE_E,
    LCDSCOPE_E2,
    LCDSCOPE_D0,
    LCDSCOPE_D1,
    LCDSCOPE_D2,
    LCDSCOPE_D3,
    LCDSCOPE_D4,
    LCDSCOPE_D5,
    LCDSCOPE_D6,
    LCDSCOPE_D7,
    LCDSCOPE_CS,
    LCDSCOPE_WR,
    LCDSCOPE_RD,
    LCDSCOPE_RES,
    LCDSCOPE_SCK = 19,
    LCDSCOPE_MOSI,
    LCDSCOPE_LATCH = 22
} lcdscope_pin;

/* The exit codes of the command line. */
typedef enum lcdscope_verdict {
    LCDSCOPE_PASS,
    LCDSCOPE_FAIL,
    LCDSCOPE_ERROR,
    LCDSCOPE_INCONCLUSIVE
} lcdscope_verdict;

/* `options` may be null. Never returns null: after a mistake in them lcdscope_display_error() says which. */
lcdscope_display* lcdscope_display_open(const lcdscope_display_options* options);
void lcdscope_display_close(lcdscope_display* display);
/* The first mistake, or null. */
const char* lcdscope_display_error(const lcdscope_display* display);

void lcdscope_display_set(lcdscope_display* display, lcdscope_pin pin, int level);
/* Several pins at one instant, as a write to a port register moves them. Pin n is bit n of both masks. */
void lcdscope_display_set_pins(lcdscope_display* display, uint32_t pins, uint32_t levels);
int lcdscope_display_get(lcdscope_display* display, lcdscope_pin pin);
/* All data lines at once. DB7 is bit 7, also on a 4-bit bus. */
void lcdscope_display_set_data(lcdscope_display* display, uint8_t lines);
uint8_t lcdscope_display_get_data(lcdscope_display* display);
/* One frame to a 7-bit address. Returns 1 if it was acknowledged. */
int lcdscope_display_i2c_write(lcdscope_display* display, uint8_t address, const uint8_t* bytes,
                               size_t count);
int lcdscope_display_i2c_read(lcdscope_display* display, uint8_t address, uint8_t* bytes, size_t count);
void lcdscope_display_set_i2c_hertz(lcdscope_display* display, uint32_t hertz);
void lcdscope_display_wait_ns(lcdscope_display* display, uint64_t nanoseconds);
uint64_t lcdscope_display_now_ns(lcdscope_display* display);

/* The glass, without what the controller dropped. A row is UTF-8, or null beyond the last; a code is -1 if
 * the cell is unknown or not on the glass. */
const char* lcdscope_display_row(lcdscope_display* display, int row);
int lcdscope_display_code(lcdscope_display* display, int row, int column);
int lcdscope_display_is_on(lcdscope_display* display);
uint64_t lcdscope_display_dropped(lcdscope_display* display);

/* `lcdscope check` and `lcdscope certify` (with `suite`, --suite) of the trace so far. */
lcdscope_verdict lcdscope_display_check(lcdscope_display* display);
lcdscope_verdict lcdscope_display_certify(lcdscope_display* display, int suite);
/* Names the driver in later certificates. */
void lcdscope_display_set_name(lcdscope_display* display, const char* name);
/* Of the latest check or certificate: the report, and how often a rule or a group ("timing") was broken. */
const char* lcdscope_display_report(lcdscope_display* display);
const char* lcdscope_display_json(lcdscope_display* display);
uint64_t lcdscope_display_count(lcdscope_display* display, const char* rule);

/* Returns 1 once the file is written. */
int lcdscope_display_save_vcd(lcdscope_display* display, const char* path);

#ifdef __cplusplus
}
#endif

#endif
