/* Stands in for the GPIO, I2C and tick functions of the STM32 HAL on the host. lcdscope_board.h says how the
 * pins are wired to the display. Registers are not modelled. */

#ifndef LCDSCOPE_STM32_HAL_H
#define LCDSCOPE_STM32_HAL_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "../lcdscope_board.h"

typedef enum { HAL_OK, HAL_ERROR, HAL_BUSY, HAL_TIMEOUT } HAL_StatusTypeDef;
#define HAL_MAX_DELAY 0xFFFFFFFFU

/* The tick is one millisecond. */
static inline uint32_t HAL_GetTick(void) { return (uint32_t)(lcdscope_board_clock_us() / 1000); }

/* The HAL adds a tick to guarantee the wait, so HAL_Delay(1) lasts between 1 and 2 ms. */
static inline void HAL_Delay(uint32_t milliseconds) {
    const uint64_t tick_ns = 1000000;
    const uint64_t now = lcdscope_board_now_ns();
    lcdscope_display_wait_ns(lcdscope_board_display(), (milliseconds + 1ULL) * tick_ns - now % tick_ns);
}

static inline HAL_StatusTypeDef HAL_Init(void) { return HAL_OK; }

/* A port is the address that it has on a chip, so that it is one constant in every file. */
typedef struct lcdscope_stm32_port GPIO_TypeDef;
#define LCDSCOPE_STM32_PORT(n) ((GPIO_TypeDef*)(uintptr_t)(0x40020000U + 0x400U * (n)))
#define GPIOA LCDSCOPE_STM32_PORT(0)
#define GPIOB LCDSCOPE_STM32_PORT(1)
#define GPIOC LCDSCOPE_STM32_PORT(2)
#define GPIOD LCDSCOPE_STM32_PORT(3)
#define GPIOE LCDSCOPE_STM32_PORT(4)
#define GPIOF LCDSCOPE_STM32_PORT(5)
#define GPIOG LCDSCOPE_STM32_PORT(6)
#define GPIOH LCDSCOPE_STM32_PORT(7)
#define __HAL_RCC_GPIOA_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOB_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOC_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOD_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOE_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOF_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOG_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOH_CLK_ENABLE() ((void)0)

#define GPIO_PIN_0 ((uint16_t)0x0001)
#define GPIO_PIN_1 ((uint16_t)0x0002)
#define GPIO_PIN_2 ((uint16_t)0x0004)
#define GPIO_PIN_3 ((uint16_t)0x0008)
#define GPIO_PIN_4 ((uint16_t)0x0010)
#define GPIO_PIN_5 ((uint16_t)0x0020)
#define GPIO_PIN_6 ((uint16_t)0x0040)
#define GPIO_PIN_7 ((uint16_t)0x0080)
#define GPIO_PIN_8 ((uint16_t)0x0100)
#define GPIO_PIN_9 ((uint16_t)0x0200)
#define GPIO_PIN_10 ((uint16_t)0x0400)
#define GPIO_PIN_11 ((uint16_t)0x0800)
#define GPIO_PIN_12 ((uint16_t)0x1000)
#define GPIO_PIN_13 ((uint16_t)0x2000)
#define GPIO_PIN_14 ((uint16_t)0x4000)
#define GPIO_PIN_15 ((uint16_t)0x8000)
#define GPIO_PIN_All ((uint16_t)0xFFFF)

typedef enum { GPIO_PIN_RESET, GPIO_PIN_SET } GPIO_PinState;
enum { GPIO_MODE_INPUT, GPIO_MODE_OUTPUT_PP, GPIO_MODE_OUTPUT_OD };
enum { GPIO_NOPULL, GPIO_PULLUP, GPIO_PULLDOWN };
enum { GPIO_SPEED_FREQ_LOW, GPIO_SPEED_FREQ_MEDIUM, GPIO_SPEED_FREQ_HIGH, GPIO_SPEED_FREQ_VERY_HIGH };

typedef struct {
    uint32_t Pin, Mode, Pull, Speed, Alternate;
} GPIO_InitTypeDef;

static inline unsigned lcdscope_stm32_first_pin(GPIO_TypeDef* port) {
    return (unsigned)(((uintptr_t)port - (uintptr_t)GPIOA) / 0x400U * 16);
}

static inline void HAL_GPIO_Init(GPIO_TypeDef* port, const GPIO_InitTypeDef* settings) {
    (void)settings;
    lcdscope_board_write(lcdscope_stm32_first_pin(port), 0, 0);
}

/* All the pins of one call move together. */
static inline void HAL_GPIO_WritePin(GPIO_TypeDef* port, uint16_t pins, GPIO_PinState state) {
    lcdscope_board_write(lcdscope_stm32_first_pin(port), pins, state != GPIO_PIN_RESET ? pins : 0);
}

static inline void HAL_GPIO_TogglePin(GPIO_TypeDef* port, uint16_t pins) {
    const unsigned first = lcdscope_stm32_first_pin(port);
    lcdscope_board_write(first, pins, ~lcdscope_board_written(first));
}

static inline GPIO_PinState HAL_GPIO_ReadPin(GPIO_TypeDef* port, uint16_t pins) {
    return lcdscope_board_read(lcdscope_stm32_first_pin(port), pins) != 0 ? GPIO_PIN_SET : GPIO_PIN_RESET;
}

typedef struct {
    uint32_t ClockSpeed; /* In hertz; 100 kHz if it is 0. */
} I2C_InitTypeDef;

typedef struct {
    I2C_InitTypeDef Init;
} I2C_HandleTypeDef;

enum { I2C_MEMADD_SIZE_8BIT = 1, LCDSCOPE_STM32_LONGEST_FRAME = 512 };

static inline lcdscope_display* lcdscope_stm32_bus(const I2C_HandleTypeDef* i2c) {
    lcdscope_display* const display = lcdscope_board_display();
    lcdscope_display_set_i2c_hertz(display, i2c && i2c->Init.ClockSpeed ? i2c->Init.ClockSpeed : 100000);
    return display;
}

static inline HAL_StatusTypeDef HAL_I2C_Init(I2C_HandleTypeDef* i2c) {
    lcdscope_stm32_bus(i2c);
    return HAL_OK;
}

/* As in the HAL, an address is shifted left by one: 0x27 is given as 0x4E. */
static inline HAL_StatusTypeDef HAL_I2C_Master_Transmit(I2C_HandleTypeDef* i2c, uint16_t address,
                                                        const uint8_t* bytes, uint16_t count,
                                                        uint32_t timeout) {
    (void)timeout;
    return lcdscope_display_i2c_write(lcdscope_stm32_bus(i2c), address >> 1 & 0x7F, bytes, count) ? HAL_OK
                                                                                                  : HAL_ERROR;
}

static inline HAL_StatusTypeDef HAL_I2C_Master_Receive(I2C_HandleTypeDef* i2c, uint16_t address,
                                                       uint8_t* bytes, uint16_t count, uint32_t timeout) {
    (void)timeout;
    return lcdscope_display_i2c_read(lcdscope_stm32_bus(i2c), address >> 1 & 0x7F, bytes, count) ? HAL_OK
                                                                                                 : HAL_ERROR;
}

static inline HAL_StatusTypeDef HAL_I2C_IsDeviceReady(I2C_HandleTypeDef* i2c, uint16_t address,
                                                      uint32_t trials, uint32_t timeout) {
    (void)trials;
    return HAL_I2C_Master_Transmit(i2c, address, NULL, 0, timeout);
}

static inline HAL_StatusTypeDef HAL_I2C_Mem_Write(I2C_HandleTypeDef* i2c, uint16_t address, uint16_t at,
                                                  uint16_t at_size, const uint8_t* bytes, uint16_t count,
                                                  uint32_t timeout) {
    uint8_t frame[LCDSCOPE_STM32_LONGEST_FRAME];
    if (at_size != I2C_MEMADD_SIZE_8BIT || count >= sizeof frame) return HAL_ERROR;
    frame[0] = (uint8_t)at;
    if (count > 0) memcpy(frame + 1, bytes, count);
    return HAL_I2C_Master_Transmit(i2c, address, frame, (uint16_t)(count + 1), timeout);
}

static inline HAL_StatusTypeDef HAL_I2C_Mem_Read(I2C_HandleTypeDef* i2c, uint16_t address, uint16_t at,
                                                 uint16_t at_size, uint8_t* bytes, uint16_t count,
                                                 uint32_t timeout) {
    if (HAL_I2C_Mem_Write(i2c, address, at, at_size, NULL, 0, timeout) != HAL_OK) return HAL_ERROR;
    return HAL_I2C_Master_Receive(i2c, address, bytes, count, timeout);
}

#endif
