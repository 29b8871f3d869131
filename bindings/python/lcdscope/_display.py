from collections.abc import Iterable, Mapping, Sequence

from . import _arguments, _native
from ._arguments import Path, Pins, Size, Time
from ._certificate import Certificate
from ._report import Report
from ._screen import Screen


def i2c_address(address: int) -> int:
    if not 0 <= address <= 0x7F:
        raise _native.UsageError(f"{address:#x} is not a 7-bit I²C address")
    return address


class VirtualDisplay:
    """A display for a driver to talk to, on virtual time that starts at power-on.

    It answers reads, drops what comes while it is busy, and judges its own trace. `oscillator` is the
    controller's clock as a multiple of the typical one, and `slowest` takes the datasheet's slowest.
    `pin_time` is what each access to a pin takes; with 0, only the driver's own waits count.
    """

    def __init__(
        self, module: Path = "hd44780", *, size: Size | None = None, bus: str = "6800-4",
        timing: str | None = None, wiring: Pins | None = None, address: int | str | None = None,
        ignore: Sequence[str] = (), strict: bool = False, oscillator: float = 1, slowest: bool = False,
        pin_time: Time = "60ns", i2c_rate: float = 100e3,
    ) -> None:
        options = _arguments.options(module=module, size=size, bus=bus, timing=timing, wiring=wiring,
                                     address=address, ignore=ignore, strict=strict)
        self._display = _native.Display(
            options, oscillator, slowest, _arguments.time_text(pin_time), i2c_rate)

    def set(self, pin: str, level: int) -> None:
        """Drives a pin, named as for `pins`: "rs", "e", "d4"."""
        self._display.set(pin, bool(level))

    def set_pins(self, levels: Mapping[str, int]) -> None:
        """Drives several pins at one instant, as a write to a port register does."""
        self._display.set_pins([(pin, bool(level)) for pin, level in levels.items()])

    def get(self, pin: str) -> bool:
        return self._display.get(pin)

    def set_data(self, lines: int) -> None:
        """Drives all data lines at once. DB7 is bit 7, also on a 4-bit bus."""
        self._display.set_data(_arguments.byte(lines, "the data"))

    def get_data(self) -> int:
        return self._display.get_data()

    def i2c_write(self, address: int, data: Iterable[int]) -> bool:
        """Sends one frame to a 7-bit address, and returns whether that was acknowledged."""
        values = [_arguments.byte(value, "a byte") for value in data]
        return self._display.i2c_write(i2c_address(address), values)

    def i2c_read(self, address: int, count: int = 1) -> bytes | None:
        """Reads one frame; None if the address is not acknowledged."""
        data = self._display.i2c_read(i2c_address(address), max(count, 0))
        return None if data is None else bytes(data)

    def set_i2c_rate(self, hertz: float) -> None:
        self._display.set_i2c_rate(hertz)

    def wait(self, time: Time) -> None:
        """Lets virtual time pass: seconds, a timedelta, or "4.1ms"."""
        self._display.wait(_arguments.time_text(time))

    @property
    def now(self) -> float:
        """Seconds since power-on."""
        return self._display.now()

    @property
    def screen(self) -> Screen:
        """The glass, without what was dropped."""
        return Screen(self._display.glass())

    @property
    def dropped(self) -> int:
        """How many operations came while the controller was busy."""
        return self._display.dropped()

    def check(self, *, html: "Path | None" = None) -> Report:
        """Checks the trace so far."""
        return Report(*self._display.check(_arguments.path_bytes(html)))

    def certify(self, *, suite: bool = False, name: str = "", html: "Path | None" = None) -> Certificate:
        return Certificate(*self._display.certify(suite, name, _arguments.path_bytes(html)))

    def save_vcd(self, path: Path) -> None:
        _native.write_file(_arguments.path_bytes(path), self._display.vcd())

    def __repr__(self) -> str:
        return f"<VirtualDisplay {list(self.screen)}>"

    def _repr_svg_(self) -> str:
        return self.screen.to_svg()
