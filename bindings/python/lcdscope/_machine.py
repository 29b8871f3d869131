"""Stands in for MicroPython's `machine`: Pin, I2C and SoftI2C."""

import errno
from collections.abc import Hashable, Iterable

from ._wiring import wiring

FIRST_ADDRESS, LAST_ADDRESS = 0x08, 0x77


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(self, id: Hashable, mode: int = -1, pull: int | None = -1, *, value: object = None) -> None:
        self.id: Hashable = id.id if isinstance(id, Pin) else id
        self.init(mode, pull, value=value)

    def init(self, mode: int = -1, pull: int | None = -1, *, value: object = None) -> None:
        if value is not None:
            self.value(value)
        elif mode != -1:
            wiring().display.set_pins({})

    def value(self, level: object = None) -> int | None:
        if level is None:
            return wiring().read(self.id)
        wiring().write(self.id, level)
        return None

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not wiring().written.get(self.id))

    __call__, high, low = value, on, off


class I2C:
    """Every port leads to the display, and every frame ends with a STOP."""

    def __init__(self, id: int = -1, *pins: object, freq: int = 400_000, **more: object) -> None:
        wiring().display.set_i2c_rate(freq)

    def scan(self) -> list[int]:
        addresses = range(FIRST_ADDRESS, LAST_ADDRESS + 1)
        return [address for address in addresses if wiring().display.i2c_write(address, b"")]

    def writeto(self, addr: int, buf: bytes | str, stop: bool = True) -> int:
        data = buf.encode() if isinstance(buf, str) else bytes(buf)
        wiring().i2c_write(addr, data, errno.ENODEV)
        return len(data)

    def writevto(self, addr: int, vector: Iterable[bytes], stop: bool = True) -> int:
        return self.writeto(addr, b"".join(vector))

    def writeto_mem(self, addr: int, memaddr: int, buf: bytes | str, *, addrsize: int = 8) -> None:
        data = buf.encode() if isinstance(buf, str) else bytes(buf)
        self.writeto(addr, memaddr.to_bytes(addrsize // 8, "big") + data)

    def readfrom(self, addr: int, nbytes: int, stop: bool = True) -> bytes:
        return wiring().i2c_read(addr, nbytes, errno.ENODEV)

    def readfrom_into(self, addr: int, buf: bytearray, stop: bool = True) -> None:
        buf[:] = self.readfrom(addr, len(buf))

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        self.writeto_mem(addr, memaddr, b"", addrsize=addrsize)
        return self.readfrom(addr, nbytes)


SoftI2C = I2C
