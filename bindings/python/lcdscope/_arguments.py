"""Turns Python's values into the command line's spelling, which the engine parses."""

import array
import mmap
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, BinaryIO, Protocol, TypeAlias, cast

from . import _native


class Array(Protocol):
    """A NumPy array. Before Python 3.12 the buffer protocol has no type of its own."""

    @property
    def __array_interface__(self) -> dict[str, Any]: ...


Path: TypeAlias = "str | os.PathLike[str]"
Capture: TypeAlias = "Path | BinaryIO | bytes | bytearray | memoryview | array.array[int] | mmap.mmap | Array"
Size: TypeAlias = str | tuple[int, int]
Pins: TypeAlias = str | Mapping[str, str | int | None]
Time: TypeAlias = float | str | timedelta
Expected: TypeAlias = "Path | Sequence[str]"


def path_bytes(path: "Path | None") -> bytes:
    encoded = b"" if path is None else os.fsencode(path)
    if b"\0" in encoded:
        raise _native.UsageError(f"{path!r}: a path cannot hold a null character")
    return encoded


def size_text(size: Size) -> str:
    return size if isinstance(size, str) else "x".join(map(str, size))


def time_text(time: Time) -> str:
    if isinstance(time, str):
        return time
    return f"{time.total_seconds() if isinstance(time, timedelta) else time:.12f}"


def pins_text(pins: Pins) -> str:
    if isinstance(pins, str):
        return pins
    return ",".join(f"{pin}={'none' if channel is None else channel}" for pin, channel in pins.items())


def byte(value: int, what: str) -> int:
    if not 0 <= value <= 0xFF:
        raise _native.UsageError(f"{what} is from 0 to 255, not {value}")
    return value


def rows_of(screen: str | Iterable[str]) -> list[str]:
    return screen.removesuffix("\n").split("\n") if isinstance(screen, str) else list(screen)


SPELLINGS: dict[str, Any] = {
    "size": size_text,
    "pins": pins_text,
    "wiring": pins_text,
    "power_on": time_text,
    "glitch": time_text,
    "invert": lambda pins: pins if isinstance(pins, str) else ",".join(pins) or "none",
    "vdd": str,
    "address": lambda address: address if isinstance(address, str) else f"{address:#x}",
    "samplerate": lambda rate: rate if isinstance(rate, str) else f"{rate:.3f}".rstrip("0").rstrip("."),
    "ignore": lambda rules: rules if isinstance(rules, str) else ",".join(rules),
}


def options(*, expect: "Expected | None" = None, strict: bool = False, jobs: int | None = None,
            **given: Any) -> dict[str, bytes | int]:
    spelled: dict[str, bytes | int] = {
        name: path_bytes(SPELLINGS[name](value) if name in SPELLINGS else value)
        for name, value in given.items() if value is not None
    }
    if isinstance(expect, os.PathLike) or (isinstance(expect, str) and "\n" not in expect):
        # An empty name would mean no expectation, and pass whatever the screen is.
        if not os.fspath(expect):
            raise _native.UsageError('expect is a file\'s name or rows; a blank screen is [""]')
        spelled["expect"] = path_bytes(expect)
    elif expect is not None:
        rows = expect.expectation if hasattr(expect, "expectation") else expect
        spelled["rows"] = ("\n".join(rows_of(rows)) + "\n").encode()
    if strict:
        spelled["strict"] = True
    if jobs is not None:
        if not 1 <= jobs <= 4096:
            raise _native.UsageError(f"jobs is from 1 to 4096, not {jobs}")
        spelled["jobs"] = jobs
    return spelled


def capture(given: Capture, samplerate: object, channels: Sequence[str] | None,
            input_format: str | None) -> _native.Capture:
    if isinstance(channels, str):
        channels = [name.strip() for name in channels.split(",")]
    is_path = isinstance(given, (str, os.PathLike))
    is_file = hasattr(given, "read") and not isinstance(given, mmap.mmap)
    if channels is not None and (is_path or is_file):
        raise _native.UsageError("channels names the bits of an array of samples; for a file, use pins")
    if is_path:
        return _native.Capture(path_bytes(cast(Path, given)), None, None)
    if is_file:
        content = cast(BinaryIO, given).read()
        if not isinstance(content, bytes):
            raise TypeError('open the capture in binary mode, with "rb"')
        name = getattr(given, "name", None)
        label = path_bytes(name) if isinstance(name, str) else b"<file>"
        return _native.Capture(label, memoryview(content), None)
    try:
        view = memoryview(cast(bytes, given))
    except TypeError:
        kind = type(given).__name__
        raise TypeError(f"a capture is a path, a binary file or an array of samples, not {kind}") from None
    said_samples = channels is not None or (samplerate is not None and input_format is None)
    if isinstance(given, (bytes, bytearray, mmap.mmap)) and not said_samples:
        return _native.Capture(b"<bytes>", view, None)
    return _native.Capture(b"<samples>", view, list(channels or ()))
