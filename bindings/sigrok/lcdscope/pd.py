from typing import Any

from .common import ChannelError, DisplayDecoder, display_options

# has_channel() loses a reference each time that it is called in libsigrokdecode 0.5.3, and in the end aborts
# the process. A pin that is not assigned reads as this instead.
UNASSIGNED = 255
# With no edge, the engine is still told the time this often in a second.
TICK_RATE = 200
# An edge is told from a spike within this many samples, or this part of a second. The engine is told the time
# then too, since a decoder never hears that the capture has ended.
SETTLE_SAMPLES = 32
SETTLE_RATE = 400_000


def channel(name: str, title: str, description: str) -> dict[str, str]:
    return {"id": name, "name": title, "desc": description}


def bus_of(pins: list[str], wanted: str) -> str:
    if wanted == "auto":
        width = 8 if {"d0", "d1", "d2", "d3"}.intersection(pins) else 4
        wanted = f"{8080 if 'wr' in pins and 'e' not in pins else 6800}-{width}"
    needed = {"rs", "wr" if wanted.startswith("8080") else "e"}
    needed.update(f"d{n}" for n in range(0 if wanted.endswith("-8") else 4, 8))
    if missing := needed.difference(pins):
        raise ChannelError(f"The bus {wanted} also needs {', '.join(sorted(missing))}.")
    return wanted


class Decoder(DisplayDecoder):
    id = "lcdscope"
    name = "lcdscope"
    longname = "HD44780-like character display"
    desc = "Character LCD or OLED on a 4-bit or 8-bit parallel bus."
    inputs = ["logic"]
    # PulseView assigns each channel a signal whose name is part of the channel's. "E2" and "RES#" would both
    # get E, and "D0" to "D3" an analyzer's first probes, which would make every bus an 8-bit one.
    channels = (
        channel("rs", "RS", "Register select, or D/C#"),
        *(channel(f"d{n}", f"D{n}/DB{n}", f"Data line {n}") for n in range(4, 8)),
    )
    optional_channels = (
        channel("e", "E", "Enable; needed on a 6800 bus"),
        channel("rw", "RW", "Read/write"),
        *(channel(f"d{n}", f"DB{n}", f"Data line {n}; 8-bit bus only") for n in range(4)),
        channel("e2", "Chip B", "E2, the second enable of 40x4 glass"),
        channel("cs", "CS#", "Chip select"),
        channel("wr", "WR#", "Write strobe; needed on an 8080 bus"),
        channel("rd", "RD#", "Read strobe of an 8080 bus"),
        channel("res", "Init#", "RES#, the reset line"),
        channel("vdd", "VDD", "Supply, to check the wait after power-on"),
    )
    buses = ("6800-4", "6800-8", "8080-4", "8080-8")
    options: Any = display_options("hd44780", buses)

    def decode(self) -> None:
        levels = self.wait()
        assigned = [index for index, level in enumerate(levels) if level != UNASSIGNED]
        known = self.channels + self.optional_channels
        pins = [known[index]["id"] for index in assigned]
        self.open(pins, bus=bus_of(pins, self.options["bus"]))
        edges: list[object] = [{index: "e"} for index in assigned]
        resting = [*edges, {"skip": max(1, self.samplerate // TICK_RATE)}]
        settling = [*edges, {"skip": max(SETTLE_SAMPLES, self.samplerate // SETTLE_RATE)}]
        before = None
        while True:
            now = sum(levels[index] << bit for bit, index in enumerate(assigned))
            self.feed((self.samplenum, now))
            levels = self.wait(resting if now == before else settling)
            before = now
