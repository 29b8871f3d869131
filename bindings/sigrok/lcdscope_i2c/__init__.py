"""
HD44780-like character displays on I²C: a PCF8574 or MCP23008 backpack, an
SSD1311 or US2066 OLED, or an ST7032, ST7036 or AIP31068.

Stack it on i2c. The chip, its address and the backpack's wiring are found
from the traffic unless the options give them. It needs the lcdscope decoder
beside it.
"""

from .pd import Decoder

__all__ = ["Decoder"]
