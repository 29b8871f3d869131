"""
HD44780-like character displays on SPI: a WS0010, SSD1311 or US2066 OLED, an
ST7032 or ST7036, or a 74HC595 backpack. For an ST7032 or ST7036, choose the
bus spi-rs and give spi the RS line as its MISO.

Stack it on spi, sampling on the rising edge (mode 0 or 3). A 74HC595's
latch is CS#. Set the word size of spi to 1: it holds back bits that do not
fill a word, and a WS0010's frames are not whole bytes. It needs the
lcdscope decoder beside it.
"""

from .pd import Decoder

__all__ = ["Decoder"]
