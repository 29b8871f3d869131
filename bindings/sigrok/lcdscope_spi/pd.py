from typing import Any

from lcdscope.common import ChannelError, StackedDecoder, choice, display_options
from lcdscope.engine import choices

SCK, MOSI, CS, MISO = 1, 2, 4, 8
Bits = list[list[int]]


class Decoder(StackedDecoder):
    id = "lcdscope_spi"
    name = "lcdscope SPI"
    longname = "HD44780-like character display on SPI"
    desc = "WS0010, SSD1311, ST7032 or ST7036, or a character LCD behind a 74HC595."
    inputs = ["spi"]
    buses = ("ws0010-spi", "ssd1311-spi", "spi-rs", "74hc595")
    options: Any = display_options(
        "auto", buses, choice("wiring", "Backpack wiring", ["auto", *choices("74hc595")]))

    def reset(self) -> None:
        super().reset()
        self.has_cs = False

    def begin(self, mosi: Bits | None, miso: Bits | None) -> None:
        if not mosi:
            raise ChannelError("The spi decoder needs MOSI.")
        if not self.has_cs and self.options["bus"] in ("ws0010-spi", "74hc595"):
            raise ChannelError("The spi decoder needs CS# for this bus.")
        # The spi decoder has no channel for RS, but samples MISO at the very edge that takes RS.
        fourth = "rs" if self.options["bus"] == "spi-rs" else "miso"
        if fourth == "rs" and not miso:
            raise ChannelError("For this bus, give the spi decoder RS as its MISO.")
        # Without a CS# its bit stays low, as a pin that is tied low does.
        settings = {"whole_words": ""} if len(mosi) > 2 else {}
        self.open(["sck", "mosi", "cs", *([fourth] if miso else [])], stacked="", **settings)

    def decode(self, start: int, end: int, data: list[Any]) -> None:
        kind, first, second = data
        if kind == "CS-CHANGE":
            self.has_cs = second is not None
            self.draw(start, max(self.levels, 0) & ~CS | (CS if second else 0))
        elif kind == "BITS":
            if not self.engine:
                self.begin(first, second)
            for n in reversed(range(len(first))):
                bit, sample, _ = first[n]
                lines = self.levels & CS | bit * MOSI | (second[n][0] * MISO if second else 0)
                self.draw(sample - 1, lines)
                self.draw(sample, lines | SCK)
        if self.engine and self.edges:
            self.send()
