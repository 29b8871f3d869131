/* The example driver on the STM32 HAL, taken through the suite on the host:
 *
 *     cc -Istm32 -I. stm32/example_stm32.c example_lcd.c lcdscope_*.c -llcdscope_display */

#include "example_lcd.h"
#include "stm32f4xx_hal.h"

const char lcdscope_board[] = "rs=PA0 rw=PA1 e=PA2 d4=PB4 d5=PB5 d6=PB6 d7=PB7 name=example_lcd";

static void set_data_mode(uint32_t mode) {
    const GPIO_InitTypeDef settings = {.Pin = GPIO_PIN_4 | GPIO_PIN_5 | GPIO_PIN_6 | GPIO_PIN_7,
                                       .Mode = mode};
    HAL_GPIO_Init(GPIOB, &settings);
}

void board_set(board_pin pin, uint8_t level) {
    HAL_GPIO_WritePin(GPIOA, GPIO_PIN_0 << pin, level ? GPIO_PIN_SET : GPIO_PIN_RESET);
}

void board_put_nibble(uint8_t nibble) {
    HAL_GPIO_WritePin(GPIOB, nibble << 4 & 0xF0, GPIO_PIN_SET);
    HAL_GPIO_WritePin(GPIOB, (nibble << 4 ^ 0xF0) & 0xF0, GPIO_PIN_RESET);
    set_data_mode(GPIO_MODE_OUTPUT_PP);
}

void board_release_data(void) { set_data_mode(GPIO_MODE_INPUT); }

uint8_t board_get_nibble(void) {
    uint8_t nibble = 0;
    for (int bit = 0; bit < 4; ++bit) nibble |= HAL_GPIO_ReadPin(GPIOB, GPIO_PIN_4 << bit) << bit;
    return nibble;
}

/* The HAL has no shorter wait than HAL_Delay(). A driver's own one, on a timer, is replaced like this. */
void board_delay_us(uint16_t microseconds) {
    if (microseconds < 1000) {
        lcdscope_board_wait_us(microseconds);
    } else {
        HAL_Delay((microseconds + 999U) / 1000);
    }
}

int main(void) {
    example_lcd lcd = {16, 2, 1};
    const lcdscope_driver driver = example_driver(&lcd);
    lcdscope_suite_run(&driver);
    return lcdscope_board_certify();
}
