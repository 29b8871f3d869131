import json
import os
from collections.abc import Iterator, Sequence
from typing import Any, overload

from . import _arguments, _native


class Screen(Sequence[str]):
    r"""What the glass shows, as a sequence of rows.

    It equals rows that are written as in an expectation file: trailing spaces and blank last rows are
    optional, \xNN is a code and \? any cell. A cell that the capture never set matches only \?.
    """

    def __init__(self, glass: _native.Glass) -> None:
        self._glass = glass
        data = json.loads(glass.json())
        self.text: tuple[str, ...] = tuple(data["text"])
        self.codes: tuple[tuple[int | None, ...], ...] = tuple(map(tuple, data["codes"]))
        self.display_on: bool = data["display_on"]
        self.backlight: bool | None = data.get("backlight")
        cursor = data.get("cursor")
        self.cursor: tuple[int, int] | None = cursor and (cursor["row"], cursor["column"])
        self.pixels: tuple[str, ...] | None = tuple(data["pixels"]) if "pixels" in data else None

    @property
    def expectation(self) -> str:
        """The screen as a plain expectation file."""
        return self._glass.expectation()

    def diff(self, expected: str | Sequence[str]) -> str:
        """Both screens side by side, and each cell that differs. Empty if they match."""
        return self._glass.difference(
            _arguments.rows_of(expected.expectation if isinstance(expected, Screen) else expected))

    def to_svg(self) -> str:
        return self._glass.svg()

    def to_png(self) -> bytes:
        return self._glass.png()

    def save(self, path: _arguments.Path) -> None:
        """Writes a .png, a .svg or a .expect."""
        extension = os.path.splitext(path)[1].lower()
        if extension not in (".png", ".svg", ".expect"):
            raise _native.UsageError(f"{os.fspath(path)}: the name must end in .png, .svg or .expect")
        text = self.to_svg() if extension == ".svg" else self.expectation
        content = self.to_png() if extension == ".png" else text.encode()
        _native.write_file(_arguments.path_bytes(path), content)

    @overload
    def __getitem__(self, row: int) -> str: ...

    @overload
    def __getitem__(self, row: slice) -> Sequence[str]: ...

    def __getitem__(self, row: int | slice) -> str | Sequence[str]:
        return self.text[row]

    def __len__(self) -> int:
        return len(self.text)

    def __iter__(self) -> Iterator[str]:
        return iter(self.text)

    def __contains__(self, text: object) -> bool:
        """Whether `text` is anywhere in one row. As for ==, ° matches the ROM's look-alike."""
        return isinstance(text, str) and (any(text in row for row in self.text) or self._glass.shows(text))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Screen):
            return (self.codes, self.pixels) == (other.codes, other.pixels)
        if not isinstance(other, (str, list, tuple)) or not all(isinstance(row, str) for row in other):
            return NotImplemented
        return (self.pixels is None and tuple(other) == self.text) or not self.diff(other)

    def __str__(self) -> str:
        return self._glass.text().rstrip("\n")

    def __repr__(self) -> str:
        return f"<Screen {list(self.text)}>"

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_screen, (self._glass.state(),)


def restore_screen(state: str) -> Screen:
    return Screen(_native.Glass(state))
