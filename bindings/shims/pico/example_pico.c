/* The example driver on the Pico SDK, taken through the suite on the host:
 *
 *     cc -Ipico -I. pico/example_pico.c example_lcd.c lcdscope_*.c -llcdscope_display */

#include "example_lcd.h"
#include "pico/stdlib.h"

const char lcdscope_board[] = "rs=GP10 rw=GP11 e=GP12 d4=GP16 d5=GP17 d6=GP18 d7=GP19 name=example_lcd";

enum { FIRST_CONTROL = 10, FIRST_DATA = 16, DATA_PINS = 0xF << FIRST_DATA };

void board_set(board_pin pin, uint8_t level) { gpio_put(FIRST_CONTROL + pin, level); }

void board_put_nibble(uint8_t nibble) {
    gpio_put_masked(DATA_PINS, (uint32_t)nibble << FIRST_DATA);
    gpio_set_dir_out_masked(DATA_PINS);
}

void board_release_data(void) { gpio_set_dir_in_masked(DATA_PINS); }

uint8_t board_get_nibble(void) { return gpio_get_all() >> FIRST_DATA & 0xF; }

void board_delay_us(uint16_t microseconds) { sleep_us(microseconds); }

int main(void) {
    example_lcd lcd = {16, 2, 1};
    const lcdscope_driver driver = example_driver(&lcd);
    gpio_set_dir_out_masked(0x7 << FIRST_CONTROL);
    lcdscope_suite_run(&driver);
    return lcdscope_board_certify();
}
