"""The C++ engine, which does all the decoding."""

import ctypes
import os
from collections.abc import Sequence

library = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "liblcdscope_sigrok.so"))
library.lcdscope_sigrok_open.restype = ctypes.c_void_p
library.lcdscope_sigrok_close.argtypes = [ctypes.c_void_p]
library.lcdscope_sigrok_close.restype = None
library.lcdscope_sigrok_feed.argtypes = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_size_t]
library.lcdscope_sigrok_feed.restype = ctypes.c_char_p
library.lcdscope_sigrok_choices.restype = ctypes.c_char_p


def fields(lines: bytes) -> list[list[str]]:
    return [line.split("\t") for line in lines.decode().split("\n")[:-1]]


def choices(*kinds: str) -> tuple[str, ...]:
    """The module ids ("module"), or the wirings of backpacks ("pcf8574")."""
    return tuple(name for kind, name in fields(library.lcdscope_sigrok_choices()) if kind in kinds)


class Engine:
    def __init__(self, settings: dict[str, str]) -> None:
        pairs = [os.fsencode(text) for pair in settings.items() for text in pair]
        self.close = library.lcdscope_sigrok_close
        self.handle = library.lcdscope_sigrok_open((ctypes.c_char_p * (len(pairs) + 1))(*pairs))

    def __del__(self) -> None:
        self.close(self.handle)

    def feed(self, edges: Sequence[int]) -> list[list[str]]:
        """From sample numbers and levels in turn, to annotations: class, start, end and labels."""
        numbers = (ctypes.c_int64 * len(edges))(*edges)
        lines = library.lcdscope_sigrok_feed(self.handle, numbers, len(edges) // 2)
        return fields(lines) if lines else []
