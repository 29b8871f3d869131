"""Stands in for `smbus` and `smbus2`. A read from a register is a write frame and then a read frame."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ._wiring import wiring

MOST_BLOCK_BYTES = 32


@dataclass
class i2c_msg:  # The name is smbus2's.
    addr: int
    buf: bytes
    is_read: bool

    @staticmethod
    def read(address: int, length: int) -> "i2c_msg":
        return i2c_msg(address, bytes(length), True)

    @staticmethod
    def write(address: int, buf: Iterable[int] | str) -> "i2c_msg":
        return i2c_msg(address, buf.encode("latin-1") if isinstance(buf, str) else bytes(buf), False)

    def __iter__(self) -> Iterator[int]:
        return iter(self.buf)

    def __len__(self) -> int:
        return len(self.buf)


def send(address: int, *values: int) -> None:
    # The real ones take the low byte of any integer, and drivers rely on that: `data & ~ENABLE`.
    wiring().i2c_write(address, [value & 0xFF for value in values])


def block(data: Iterable[int]) -> list[int]:
    values = list(data)
    if len(values) > MOST_BLOCK_BYTES:
        raise ValueError(f"an SMBus block has at most {MOST_BLOCK_BYTES} bytes")
    return values


class SMBus:
    """Every bus number leads to the display."""

    def __init__(self, bus: int | str | None = None, force: bool = False) -> None:
        pass

    def open(self, bus: int | str) -> None:
        pass

    def close(self) -> None:
        pass

    def __enter__(self) -> "SMBus":
        return self

    def __exit__(self, *error: object) -> None:
        pass

    def write_quick(self, i2c_addr: int) -> None:
        send(i2c_addr)

    def write_byte(self, i2c_addr: int, value: int) -> None:
        send(i2c_addr, value)

    def write_byte_data(self, i2c_addr: int, register: int, value: int) -> None:
        send(i2c_addr, register, value)

    def write_word_data(self, i2c_addr: int, register: int, value: int) -> None:
        send(i2c_addr, register, value, value >> 8)

    def write_i2c_block_data(self, i2c_addr: int, register: int, data: Iterable[int]) -> None:
        send(i2c_addr, register, *block(data))

    def write_block_data(self, i2c_addr: int, register: int, data: Iterable[int]) -> None:
        values = block(data)
        send(i2c_addr, register, len(values), *values)

    def read_byte(self, i2c_addr: int) -> int:
        return wiring().i2c_read(i2c_addr, 1)[0]

    def read_byte_data(self, i2c_addr: int, register: int) -> int:
        return self.read_i2c_block_data(i2c_addr, register, 1)[0]

    def read_i2c_block_data(self, i2c_addr: int, register: int, length: int = MOST_BLOCK_BYTES) -> list[int]:
        send(i2c_addr, register)
        return list(wiring().i2c_read(i2c_addr, length))

    def i2c_rdwr(self, *messages: i2c_msg) -> None:
        for message in messages:
            if message.is_read:
                message.buf = wiring().i2c_read(message.addr, len(message))
            else:
                send(message.addr, *message)
