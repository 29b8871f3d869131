/* The board under the shims: an MCU's pins and I2C port, wired to a virtual display. The test defines
 *
 *     const char lcdscope_board[] = "rs=12 e=11 d4=5 d5=4 d6=3 d7=2 module=hd44780 size=16x2";
 *
 * and the board is built from that on first use, so a driver may start in a global constructor. The
 * environment variable LCDSCOPE_BOARD adds to it or overrides it.
 *
 *   rs rw e e2 d0..d7 cs wr rd res sck mosi latch    The MCU's pin: 12, GP12 or PB4.
 *   module size bus timing wiring address ignore     As for lcdscope check. Unless it is given, the bus is
 *                                                    6800-8 with d0, 6800-4 with d4, and else pcf8574.
 *   strict=1 slowest=1                               As in lcdscope_display_options.
 *   boot=65ms                                        From power-on to the first instruction; none.
 *   pin_time=4us                                     What each access to a pin takes; 60ns. It may be 0.
 *   name=MyDriver save=trace.vcd                     For the certificate; a file for the trace.
 *
 * A mistake in it ends the program with exit code 2. */

#ifndef LCDSCOPE_BOARD_H
#define LCDSCOPE_BOARD_H

#include "lcdscope_display.h"

#ifdef __cplusplus
extern "C" {
#endif

extern const char lcdscope_board[];

/* Both print their report and return the exit code of the command line. The second is for after the suite. */
int lcdscope_board_check(void);
int lcdscope_board_certify(void);

lcdscope_display* lcdscope_board_display(void);

/* For the shims. Bit n of `mask` and of the levels is the MCU's pin `first` + n; PB4 is pin 16 + 4. Pins that
 * do not lead to the display read as they were written. */
void lcdscope_board_write(unsigned first, uint32_t mask, uint32_t levels);
uint32_t lcdscope_board_read(unsigned first, uint32_t mask);
/* The levels last written, which takes no time. */
uint32_t lcdscope_board_written(unsigned first);
void lcdscope_board_wait_us(uint64_t microseconds);
/* Nanoseconds since the first instruction. */
uint64_t lcdscope_board_now_ns(void);
/* The same in microseconds, for a driver's clock. If no time has passed since the last call, the driver is
 * spinning on it, and the next microsecond comes. */
uint64_t lcdscope_board_clock_us(void);

#ifdef __cplusplus
}
#endif

#endif
