/* One of the names by which drivers include the HAL. For another family, copy this file. */

#include "lcdscope_stm32_hal.h"
