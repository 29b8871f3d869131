from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Operation:
    """A whole byte as the controller takes it, or a reset."""

    time: float  # Of the latching edge, in seconds.
    chip: int  # 2 for the second controller of 40x4 glass.
    access: Literal["instruction", "data", "status", "read", "reset"]
    rs: int
    rw: int
    value: int
    known: int  # The bits of `value` that the capture shows.
    description: str
    dropped: bool  # It came while the controller was busy.
    uncertain: bool  # The capture cannot show that the controller took it this way.


@dataclass(frozen=True, slots=True)
class Transaction:
    """One bus cycle, with its intervals in seconds."""

    time: float
    chip: int
    rs: int
    rw: int
    data: int | None  # A nibble on a 4-bit bus.
    pulse: float
    address_setup: float
    data_setup: float
    partial: bool  # The strobe's start was not captured.
