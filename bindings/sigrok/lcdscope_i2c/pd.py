from typing import Any

from lcdscope.common import StackedDecoder, choice, display_options
from lcdscope.engine import choices

SCL, SDA = 1, 2


class Decoder(StackedDecoder):
    id = "lcdscope_i2c"
    name = "lcdscope I²C"
    longname = "HD44780-like character display on I²C"
    desc = "Character display behind an I²C backpack, or with an I²C port of its own."
    inputs = ["i2c"]
    buses = ("pcf8574", "mcp23008", "ssd1311-i2c", "i2c")
    options = display_options(
        "auto", buses,
        {"id": "address", "desc": "7-bit address (hex)", "default": "auto"},
        choice("wiring", "Backpack wiring", ["auto", *choices("pcf8574", "mcp23008")]),
    )

    def clock(self, sample: int, sda: int) -> None:
        self.draw(sample - 1, sda * SDA)
        self.draw(sample, sda * SDA | SCL)

    def decode(self, start: int, end: int, data: list[Any]) -> None:
        if not self.engine:
            self.open(["scl", "sda"], stacked="")
            self.draw(0, SCL | SDA)
        kind, value = data
        if kind == "BITS":
            for bit, sample, _ in reversed(value):
                self.clock(sample, bit)
        elif kind in ("ACK", "NACK"):
            self.clock(start, kind == "NACK")
            self.send()
        elif kind == "STOP":
            self.clock(start - 1, 0)
            self.draw(start, SCL | SDA)
            self.send()
        elif kind.startswith("START"):
            if kind == "START REPEAT":
                self.clock(start - 1, 1)
            self.draw(start, SCL)
