from collections.abc import Iterable

from . import _arguments, _native
from ._listing import Operation
from ._report import Memory
from ._screen import Screen


class Controller:
    """A module's controller model. It takes whole bytes and knows no time; VirtualDisplay has pins and time.

    It starts as after power-on or, if `running`, as a capture finds it: with nothing known. `chip` is 2 for
    the lower half of 40x4 glass. copy.copy() takes a snapshot.
    """

    def __init__(self, module: _arguments.Path = "hd44780", *, size: _arguments.Size | None = None,
                 running: bool = False) -> None:
        glass = b"" if size is None else _arguments.size_text(size).encode()
        self._model = _native.Model(_arguments.path_bytes(module), glass, running)

    def instruction(self, code: int, *, chip: int = 1) -> str:
        """Executes a byte with RS low, and says what it meant: "Clear Display"."""
        return self._model.step("instruction", _arguments.byte(code, "an instruction"), 0xFF, chip)[0]

    def write(self, data: str | int | Iterable[int], *, chip: int = 1) -> None:
        """Writes with RS high: codes, or text in the character ROM that is selected."""
        if isinstance(data, str):
            data = self._model.encode(data, chip)
        for code in [_arguments.byte(code, "a code") for code in ([data] if isinstance(data, int) else data)]:
            self._model.step("data", code, 0xFF, chip)

    def read(self, *, chip: int = 1) -> int | None:
        """Reads with RS high. None if the cell is unknown, or the datasheet calls the read invalid."""
        return self._model.step("read", 0, 0, chip)[1]

    def apply(self, operation: Operation) -> None:
        """Replays an operation from decode()."""
        self._model.step(operation.access, operation.value, operation.known, operation.chip)

    @property
    def screen(self) -> Screen:
        return Screen(self._model.glass())

    @property
    def memory(self) -> tuple[Memory, ...]:
        return tuple(Memory(tuple(ddram), tuple(cgram), ac) for ddram, cgram, ac in self._model.memory())

    @property
    def ddram(self) -> tuple[int | None, ...]:
        return self.memory[0].ddram

    @property
    def cgram(self) -> tuple[int | None, ...]:
        return self.memory[0].cgram

    @property
    def address_counter(self) -> int | None:
        return self.memory[0].address_counter

    def __copy__(self) -> "Controller":
        other = object.__new__(type(self))
        other.__dict__.update(self.__dict__, _model=self._model.copy())
        return other

    def __deepcopy__(self, memo: object) -> "Controller":
        return self.__copy__()

    def __repr__(self) -> str:
        return f"<Controller {list(self.screen)}>"

    def _repr_svg_(self) -> str:
        return self.screen.to_svg()
