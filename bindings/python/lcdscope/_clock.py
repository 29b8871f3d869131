"""Stands in for the sleeps and clocks of `time` and of MicroPython's `utime`.

A driver may keep these after its test, so without an open board they are the real ones.
"""

import time
from collections.abc import Callable
from typing import Any

from ._wiring import CURRENT

CLOCKS = ("time", "monotonic", "perf_counter")
REAL: dict[str, Callable[..., Any]] = {
    name: getattr(time, name) for name in ("sleep", *CLOCKS, *(clock + "_ns" for clock in CLOCKS))}


def sleep(seconds: float) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    if CURRENT.wiring is None:
        REAL["sleep"](seconds)
    else:
        CURRENT.wiring.display.wait(seconds)


def virtual_clock(name: str) -> Callable[[], Any]:
    def clock() -> Any:
        if CURRENT.wiring is None:
            return REAL[name]()
        seconds = CURRENT.wiring.clock()
        return round(seconds * 1e9) if name.endswith("_ns") else seconds
    return clock


STAND_INS: dict[str, Callable[..., Any]] = {name: virtual_clock(name) for name in REAL} | {"sleep": sleep}
MICROPYTHON: dict[str, Callable[..., Any]] = {
    "sleep_ms": lambda milliseconds: sleep(max(milliseconds, 0) / 1e3),
    "sleep_us": lambda microseconds: sleep(max(microseconds, 0) / 1e6),
    "ticks_ms": lambda: STAND_INS["monotonic_ns"]() // 1_000_000,
    "ticks_us": lambda: STAND_INS["monotonic_ns"]() // 1_000,
    "ticks_add": lambda ticks, delta: ticks + delta,
    "ticks_diff": lambda later, earlier: later - earlier,
}
