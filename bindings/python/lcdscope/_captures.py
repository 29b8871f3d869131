import json
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any, Literal, cast, overload

from . import _arguments, _native
from ._arguments import Capture, Expected, Path, Pins, Size, Time
from ._certificate import Certificate
from ._listing import Operation, Transaction
from ._report import Report


class CaptureWarning(UserWarning):
    """What decode() gave may not be what the display got."""


def check(
    capture: Capture, *, module: "Path | None" = None, expect: "Expected | None" = None,
    size: Size | None = None, timing: str | None = None, bus: str | None = None, pins: Pins | None = None,
    wiring: Pins | None = None, address: int | str | None = None, samplerate: float | str | None = None,
    channels: Sequence[str] | None = None, input_format: str | None = None, power_on: Time | None = None,
    ignore: Sequence[str] = (), strict: bool = False, html: "Path | None" = None, jobs: int | None = None,
    glitch: Time | None = None, invert: Sequence[str] | None = None,
    vdd: float | str | None = None,
) -> Report:
    """`lcdscope check` of one capture: a path, a binary file, or samples with their `samplerate`.

    The options are the command's. `expect` is a file, or the rows themselves. `channels` names the bits of
    the samples. Raises UsageError for a mistake in the options and CaptureError for an unusable capture.
    """
    options = _arguments.options(
        module=module, expect=expect, size=size, timing=timing, bus=bus, pins=pins, wiring=wiring,
        address=address, samplerate=samplerate, input_format=input_format, power_on=power_on, ignore=ignore,
        strict=strict, jobs=jobs, glitch=glitch, invert=invert, vdd=vdd)
    source = _arguments.capture(capture, samplerate, channels, input_format)
    return Report(*_native.check(source, options, _arguments.path_bytes(html)))


def certify(
    captures: "Capture | Iterable[Path]", *, module: "Path | None" = None, suite: bool = False,
    expect: "Expected | None" = None, size: Size | None = None, timing: str | None = None,
    bus: str | None = None, pins: Pins | None = None, wiring: Pins | None = None,
    address: int | str | None = None, samplerate: float | str | None = None,
    channels: Sequence[str] | None = None, input_format: str | None = None, power_on: Time | None = None,
    ignore: Sequence[str] = (), strict: bool = False, html: "Path | None" = None, jobs: int | None = None,
    name: str = "", glitch: Time | None = None, invert: Sequence[str] | None = None,
    vdd: float | str | None = None,
) -> Certificate:
    """`lcdscope certify` of a capture, a folder, or a list of files and folders. `module` may be "all"."""
    options = _arguments.options(
        module=module, expect=expect, size=size, timing=timing, bus=bus, pins=pins, wiring=wiring,
        address=address, samplerate=samplerate, input_format=input_format, power_on=power_on, ignore=ignore,
        strict=strict, jobs=jobs, glitch=glitch, invert=invert, vdd=vdd)
    many = isinstance(captures, (list, tuple, set, Iterator)) and not hasattr(captures, "read")
    several = cast(Iterable[Capture], captures) if many else [cast(Capture, captures)]
    sources = [_arguments.capture(each, samplerate, channels, input_format) for each in several]
    return Certificate(*_native.certify(sources, options, suite, name, _arguments.path_bytes(html)))


@overload
def decode(
    capture: Capture, *, transactions: Literal[False] = ..., module: "Path | None" = ...,
    size: Size | None = ..., timing: str | None = ..., bus: str | None = ..., pins: Pins | None = ...,
    wiring: Pins | None = ..., address: int | str | None = ..., samplerate: float | str | None = ...,
    channels: Sequence[str] | None = ..., input_format: str | None = ..., power_on: Time | None = ...,
    glitch: Time | None = ..., invert: Sequence[str] | None = ...,
) -> Iterator[Operation]: ...


@overload
def decode(
    capture: Capture, *, transactions: Literal[True], module: "Path | None" = ...,
    size: Size | None = ..., timing: str | None = ..., bus: str | None = ..., pins: Pins | None = ...,
    wiring: Pins | None = ..., address: int | str | None = ..., samplerate: float | str | None = ...,
    channels: Sequence[str] | None = ..., input_format: str | None = ..., power_on: Time | None = ...,
    glitch: Time | None = ..., invert: Sequence[str] | None = ...,
) -> Iterator[Transaction]: ...


def decode(
    capture: Capture, *, transactions: bool = False, module: "Path | None" = None,
    size: Size | None = None, timing: str | None = None, bus: str | None = None, pins: Pins | None = None,
    wiring: Pins | None = None, address: int | str | None = None, samplerate: float | str | None = None,
    channels: Sequence[str] | None = None, input_format: str | None = None, power_on: Time | None = None,
    glitch: Time | None = None, invert: Sequence[str] | None = None,
) -> Iterator[Operation] | Iterator[Transaction]:
    """`lcdscope decode`: the operations, or the bus cycles. It reads only as far as it is iterated."""
    options = _arguments.options(
        module=module, size=size, timing=timing, bus=bus, pins=pins, wiring=wiring, address=address,
        samplerate=samplerate, input_format=input_format, power_on=power_on, glitch=glitch, invert=invert)
    source = _arguments.capture(capture, samplerate, channels, input_format)
    return listed(_native.Decoding(source, options, transactions), Transaction if transactions else Operation)


def listed(decoding: _native.Decoding, kind: Any) -> Iterator[Any]:
    names = [field.name for field in fields(kind)]
    while lines := decoding.read():
        for entry in json.loads("[" + lines[:-1].replace("\n", ",") + "]"):
            yield kind(*[entry[name] for name in names])
    for finding in json.loads(decoding.result)["findings"]:
        if finding["rule"].startswith("capture.") and finding["severity"] != "note":
            warnings.warn(f"{finding['rule']}: {finding['message']}; {finding['fix']}", CaptureWarning, 2)
