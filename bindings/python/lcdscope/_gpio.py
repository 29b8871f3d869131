"""Stands in for `RPi.GPIO`. Channels are the numbers in the board's `pins`, whichever numbering is set."""

from collections.abc import Sequence

from ._wiring import wiring

LOW, HIGH = 0, 1
OUT, IN = 0, 1
BOARD, BCM = 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RPI_REVISION = 3

Channels = int | Sequence[int]
_mode: int | None = None


def _each(channels: Channels) -> Sequence[int]:
    return channels if isinstance(channels, Sequence) else [channels]


def setmode(mode: int) -> None:
    global _mode
    _mode = mode


def getmode() -> int | None:
    return _mode


def setwarnings(enabled: bool) -> None:
    pass


def setup(channel: Channels, direction: int, pull_up_down: int = PUD_OFF, initial: int = -1) -> None:
    for each in _each(channel):
        if direction == OUT and initial >= 0:
            wiring().write(each, initial)
        else:
            wiring().display.set_pins({})


def output(channel: Channels, value: int | Sequence[int]) -> None:
    """The real one also sets several channels one after the other."""
    channels = _each(channel)
    values = value if isinstance(value, Sequence) else [value] * len(channels)
    if len(values) != len(channels):
        raise RuntimeError("the numbers of channels and of values differ")
    for each, level in zip(channels, values):
        wiring().write(each, level)


def input(channel: int) -> int:
    return wiring().read(channel)


def cleanup(channel: Channels = ()) -> None:
    pass
