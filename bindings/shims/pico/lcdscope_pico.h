/* Stands in for the GPIO, I2C and time functions of the Pico SDK on the host. lcdscope_board.h says how the
 * pins are wired to the display. */

#ifndef LCDSCOPE_PICO_H
#define LCDSCOPE_PICO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "../lcdscope_board.h"

typedef unsigned int uint;
enum { PICO_OK = 0, PICO_ERROR_GENERIC = -1 };
#define bi_decl(...)

static inline bool stdio_init_all(void) { return true; }
static inline void tight_loop_contents(void) {}

typedef uint64_t absolute_time_t;

static inline void sleep_us(uint64_t microseconds) { lcdscope_board_wait_us(microseconds); }
static inline void sleep_ms(uint32_t milliseconds) { sleep_us(milliseconds * 1000ULL); }
static inline void busy_wait_us(uint64_t microseconds) { sleep_us(microseconds); }
static inline void busy_wait_us_32(uint32_t microseconds) { sleep_us(microseconds); }
static inline void busy_wait_ms(uint32_t milliseconds) { sleep_ms(milliseconds); }
static inline uint64_t time_us_64(void) { return lcdscope_board_clock_us(); }
static inline uint32_t time_us_32(void) { return (uint32_t)time_us_64(); }
static inline absolute_time_t get_absolute_time(void) { return time_us_64(); }
static inline uint64_t to_us_since_boot(absolute_time_t time) { return time; }
static inline uint32_t to_ms_since_boot(absolute_time_t time) { return (uint32_t)(time / 1000); }

#define GPIO_IN 0
#define GPIO_OUT 1
typedef enum gpio_function {
    GPIO_FUNC_SPI = 1,
    GPIO_FUNC_I2C = 3,
    GPIO_FUNC_PWM,
    GPIO_FUNC_SIO
} gpio_function_t;

/* All the pins of a mask move together. */
static inline void gpio_put_masked(uint32_t mask, uint32_t levels) { lcdscope_board_write(0, mask, levels); }
static inline void gpio_put_all(uint32_t levels) { gpio_put_masked(UINT32_MAX, levels); }
static inline void gpio_set_mask(uint32_t mask) { gpio_put_masked(mask, mask); }
static inline void gpio_clr_mask(uint32_t mask) { gpio_put_masked(mask, 0); }
static inline void gpio_xor_mask(uint32_t mask) { gpio_put_masked(mask, ~lcdscope_board_written(0)); }
static inline void gpio_put(uint pin, bool level) { lcdscope_board_write(pin, 1, level); }
static inline bool gpio_get(uint pin) { return lcdscope_board_read(pin, 1) != 0; }
static inline uint32_t gpio_get_all(void) { return lcdscope_board_read(0, UINT32_MAX); }

/* Directions and pulls are not modelled, but setting them takes its time. */
static inline void lcdscope_pico_configure(uint32_t pins, uint32_t setting) {
    (void)pins, (void)setting;
    gpio_put_masked(0, 0);
}
static inline void gpio_init(uint pin) { lcdscope_pico_configure(pin, 0); }
static inline void gpio_init_mask(uint32_t mask) { lcdscope_pico_configure(mask, 0); }
static inline void gpio_set_dir(uint pin, bool out) { lcdscope_pico_configure(pin, out); }
static inline void gpio_set_dir_masked(uint32_t mask, uint32_t out) { lcdscope_pico_configure(mask, out); }
static inline void gpio_set_dir_out_masked(uint32_t mask) { lcdscope_pico_configure(mask, mask); }
static inline void gpio_set_dir_in_masked(uint32_t mask) { lcdscope_pico_configure(mask, 0); }
static inline void gpio_set_function(uint pin, gpio_function_t function) {
    lcdscope_pico_configure(pin, function);
}
static inline void gpio_pull_up(uint pin) { lcdscope_pico_configure(pin, 1); }
static inline void gpio_pull_down(uint pin) { lcdscope_pico_configure(pin, 0); }

/* Both ports lead to the display. */
typedef struct i2c_inst i2c_inst_t;
#define i2c0 ((i2c_inst_t*)(uintptr_t)0x40044000U)
#define i2c1 ((i2c_inst_t*)(uintptr_t)0x40048000U)
#define i2c_default i2c0
#define PICO_DEFAULT_I2C 0
#define PICO_DEFAULT_I2C_SDA_PIN 4
#define PICO_DEFAULT_I2C_SCL_PIN 5

static inline uint i2c_set_baudrate(i2c_inst_t* i2c, uint hertz) {
    (void)i2c;
    lcdscope_display_set_i2c_hertz(lcdscope_board_display(), hertz);
    return hertz;
}
static inline uint i2c_init(i2c_inst_t* i2c, uint hertz) { return i2c_set_baudrate(i2c, hertz); }

/* Every frame ends with a STOP, whatever `nostop` says. */
static inline int i2c_write_blocking(i2c_inst_t* i2c, uint8_t address, const uint8_t* bytes, size_t count,
                                     bool nostop) {
    (void)i2c, (void)nostop;
    return lcdscope_display_i2c_write(lcdscope_board_display(), address, bytes, count) ? (int)count
                                                                                       : PICO_ERROR_GENERIC;
}

static inline int i2c_read_blocking(i2c_inst_t* i2c, uint8_t address, uint8_t* bytes, size_t count,
                                    bool nostop) {
    (void)i2c, (void)nostop;
    return lcdscope_display_i2c_read(lcdscope_board_display(), address, bytes, count) ? (int)count
                                                                                      : PICO_ERROR_GENERIC;
}

#define i2c_write_timeout_us(i2c, address, bytes, count, nostop, timeout) \
    i2c_write_blocking(i2c, address, bytes, count, nostop)
#define i2c_read_timeout_us(i2c, address, bytes, count, nostop, timeout) \
    i2c_read_blocking(i2c, address, bytes, count, nostop)

#endif
