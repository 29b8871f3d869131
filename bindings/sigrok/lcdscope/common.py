"""What the three decoders share: rows, options, and the way to and from the engine."""

from collections.abc import Sequence
from typing import Any

import sigrokdecode as srd

from .engine import Engine, choices

ROWS = {
    ("transactions", "Transactions"): (("bus-write", "Write cycle"), ("bus-read", "Read cycle")),
    ("operations", "Operations"): (
        ("instruction", "Instruction"), ("data", "Data write"), ("status", "Busy flag read"),
        ("read", "Data read"), ("reset", "Reset"), ("while-busy", "Operation while busy")),
    ("busy-periods", "Busy periods"): (("busy", "Busy period"),),
    ("screens", "Screen text"): (("screen", "Screen change"), ("screen-held", "Screen unchanged")),
    ("findings", "Findings"): (
        ("violation", "Violation"), ("warning", "Warning"), ("unresolved", "Unresolved"), ("note", "Note")),
}
ANNOTATIONS = tuple(annotation for row in ROWS.values() for annotation in row)
CLASSES = {name: index for index, (name, _) in enumerate(ANNOTATIONS)}
SIZES = ("8x1", "8x2", "16x1", "16x1-split", "16x1-linear", "16x2", "16x3", "16x4", "20x2", "20x4",
         "24x2", "40x2", "40x4")


class SamplerateError(Exception):
    pass


class ChannelError(Exception):
    pass


class OptionError(Exception):
    pass


def choice(name: str, title: str, values: Sequence[str]) -> dict[str, Any]:
    return {"id": name, "desc": title, "default": values[0], "values": tuple(values)}


def display_options(module: str, buses: Sequence[str], *more: dict[str, Any]) -> tuple[dict[str, Any], ...]:
    return (
        choice("module", "Module", list(dict.fromkeys([module, *choices("module")]))),
        choice("size", "Size", ["auto", *SIZES]),
        choice("bus", "Bus", ["auto", *buses]),
        *more,
        {"id": "timing", "desc": "Timing table", "default": ""},
        {"id": "ignore", "desc": "Rules to ignore", "default": ""},
        {"id": "glitch", "desc": "Longest spike, or off", "default": ""},
        {"id": "invert", "desc": "Inverted pins", "default": ""},
    )


class DisplayDecoder(srd.Decoder):
    api_version = 3
    license = "gplv3+"
    outputs: list[str] = []
    tags = ["Display"]
    buses: tuple[str, ...]
    annotations = ANNOTATIONS
    annotation_rows = tuple(
        (*row, tuple(CLASSES[name] for name, _ in members)) for row, members in ROWS.items())

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.samplerate = 0
        self.engine: Engine | None = None

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.samplerate = value

    def start(self) -> None:
        self.out_ann = self.register(srd.OUTPUT_ANN)

    def open(self, pins: Sequence[str], **settings: str) -> None:
        """Starts the engine. Bit n of the levels that it is fed is pins[n]."""
        if not self.samplerate:
            raise SamplerateError("Cannot decode without samplerate.")
        if self.options["bus"] not in ("auto", *self.buses):
            raise OptionError(f"The bus is auto or one of {', '.join(self.buses)}.")
        given = {name: value for name, value in self.options.items() if value != "auto"}
        given.update(settings, pins=",".join(pins), samplerate=str(self.samplerate))
        self.engine = Engine(given)

    def feed(self, edges: Sequence[int]) -> None:
        assert self.engine
        for kind, start, end, *labels in self.engine.feed(edges):
            if kind == "error":
                raise OptionError(labels[0])
            self.put(int(start), int(end), self.out_ann, [CLASSES[kind], labels])


class StackedDecoder(DisplayDecoder):
    """Redraws a serial bus from the bits that the decoder below reports."""

    def reset(self) -> None:
        super().reset()
        self.edges: list[int] = []
        self.drawn = -1
        self.levels = -1

    def draw(self, sample: int, levels: int) -> None:
        if levels != self.levels:
            self.drawn = max(sample, self.drawn + 1)
            self.levels = levels
            self.edges += self.drawn, levels

    def send(self) -> None:
        edges, self.edges = self.edges, []
        self.feed(edges)
