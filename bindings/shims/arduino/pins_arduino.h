// Some drivers include this for the board's pin numbers.

#include "Arduino.h"
