"""What the stand-ins for hardware modules talk to: the display of the open Board, by the host's pin names."""

import errno
import os
import threading
from collections.abc import Hashable, Iterable, Mapping

from . import _native
from ._display import VirtualDisplay

# What Linux's I²C drivers report for an address that is not acknowledged.
NO_ANSWER = getattr(errno, "EREMOTEIO", errno.EIO)


class Wiring:
    def __init__(self, display: VirtualDisplay, pins: Mapping[str, Hashable]) -> None:
        self.display = display
        self.roles = {pin: role for role, pin in pins.items()}
        if len(self.roles) < len(pins):
            raise _native.UsageError("two of the display's pins are given the same pin of the host")
        self.written: dict[Hashable, bool] = {}
        self.last_look = -1.0

    def write(self, pin: Hashable, level: object) -> None:
        self.written[pin] = bool(level)
        self.display.set_pins({self.roles[pin]: bool(level)} if pin in self.roles else {})

    def read(self, pin: Hashable) -> int:
        """A pin that does not lead to the display reads as it was written."""
        if pin in self.roles:
            return int(self.display.get(self.roles[pin]))
        self.display.set_pins({})
        return int(self.written.get(pin, False))

    def i2c_write(self, address: int, data: Iterable[int], error: int = NO_ANSWER) -> None:
        if not self.display.i2c_write(address, data):
            raise OSError(error, os.strerror(error))

    def i2c_read(self, address: int, count: int, error: int = NO_ANSWER) -> bytes:
        data = self.display.i2c_read(address, count)
        if data is None:
            raise OSError(error, os.strerror(error))
        return data

    def clock(self) -> float:
        """Seconds. If none have passed since the last look, the driver is spinning, and 1 µs passes."""
        if self.display.now == self.last_look:
            self.display.wait("1us")
        self.last_look = self.display.now
        return self.last_look


class Current(threading.local):
    """Only the thread that opened the board runs on virtual time."""

    wiring: Wiring | None = None


CURRENT = Current()


def wiring() -> Wiring:
    if CURRENT.wiring is None:
        raise _native.UsageError("this stands in for hardware only while a Board is open, on its thread")
    return CURRENT.wiring
