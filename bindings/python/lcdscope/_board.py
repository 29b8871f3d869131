import sys
import time
from collections.abc import Hashable, Mapping
from contextlib import ExitStack
from types import ModuleType
from typing import Any

from . import _clock, _gpio, _machine, _native, _smbus
from ._arguments import Path, Time
from ._display import VirtualDisplay
from ._wiring import CURRENT, Wiring, wiring

# These keep real time, so that a test's duration and its time limits stay true.
ON_REAL_TIME = {*sys.stdlib_module_names, "_pytest", "pytest", "pytest_timeout", "pluggy", "lcdscope"}


def made_module(name: str, members: Mapping[str, object]) -> ModuleType:
    module = ModuleType(name)
    vars(module).update(members)
    return module


def hardware_modules() -> dict[str, ModuleType]:
    return {
        "smbus": _smbus, "smbus2": _smbus, "machine": _machine, "RPi.GPIO": _gpio,
        "RPi": made_module("RPi", {"GPIO": _gpio, "__path__": []}),
        "utime": made_module("utime", _clock.STAND_INS | _clock.MICROPYTHON),
        "micropython": made_module("micropython", {"const": lambda value: value}),
    }


class Board:
    """While it is open, `smbus`, `smbus2`, `RPi.GPIO`, `machine`, the sleeps and the clocks lead to a virtual
    display. Import the driver after opening it. The pytest fixture `lcd_board` is an open one.

    It starts with a 16x2 HD44780 behind a PCF8574 at 0x27.
    """

    def __init__(self) -> None:
        self._undo = ExitStack()

    def connect(
        self, module: Path = "hd44780", *, pins: Mapping[str, Hashable] | None = None, boot: Time = 0,
        **options: Any,
    ) -> VirtualDisplay:
        """Puts another display there, just powered. `options` are VirtualDisplay's.

        `pins` gives the host's pin for each of the display's: {"rs": 15, "e": 16, "d4": 21, ...}. Unless
        `bus` is given, they choose between 6800-8, 6800-4 and pcf8574. `boot` passes before the driver runs.
        """
        wiring()
        pins = pins or {}
        options.setdefault("bus", "6800-8" if "d0" in pins else "6800-4" if "d4" in pins else "pcf8574")
        display = VirtualDisplay(module, **options)
        display.wait(boot)
        CURRENT.wiring = Wiring(display, pins)
        return display

    @property
    def display(self) -> VirtualDisplay:
        return wiring().display

    def _replace(self, place: dict[str, Any], name: str, value: object) -> None:
        if name in place:
            self._undo.callback(place.__setitem__, name, place[name])
        else:
            self._undo.callback(lambda: place.pop(name, None))
        place[name] = value

    def __enter__(self) -> "Board":
        if CURRENT.wiring is not None:
            raise _native.UsageError("another Board is open")
        CURRENT.wiring = Wiring(VirtualDisplay(bus="pcf8574"), {})
        self._undo.callback(setattr, CURRENT, "wiring", None)
        # A driver that is loaded already may have said `from time import sleep`.
        stand_ins = {id(real): _clock.STAND_INS[name] for name, real in _clock.REAL.items()}
        for module_name, module in list(sys.modules.items()):
            if module_name.partition(".")[0] not in ON_REAL_TIME and type(module) is ModuleType:
                for name in [name for name, value in vars(module).items() if id(value) in stand_ins]:
                    self._replace(vars(module), name, stand_ins[id(vars(module)[name])])
        for name, function in (_clock.STAND_INS | _clock.MICROPYTHON).items():
            self._replace(vars(time), name, function)
        for name, module in hardware_modules().items():
            self._replace(sys.modules, name, module)
        return self

    def __exit__(self, *error: object) -> None:
        self._undo.close()
