"""
HD44780-like character displays on a parallel bus: HD44780, ST7066U,
S6A0069, SPLC780D, ST7032, ST7036, WS0010, SSD1311 and US2066.

Assign RS, E and D4 to D7 for a 4-bit bus, and D0 to D3 as well for an 8-bit
one. An 8080 bus has WR# in place of E. Without R/W, every strobe is a
write.

It shows each bus cycle, each operation, the time that the controller is
busy, the text on the screen, and where the firmware departs from the
module's datasheet.

For backpacks and serial displays, stack lcdscope_i2c on i2c, or
lcdscope_spi on spi.
"""

from .pd import Decoder

__all__ = ["Decoder"]
