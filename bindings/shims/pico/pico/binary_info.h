/* One of the names by which drivers include the Pico SDK. */

#include "../lcdscope_pico.h"
