import html
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._screen import Screen

Verdict: TypeAlias = Literal["pass", "fail", "inconclusive"]
Severity: TypeAlias = Literal["violation", "warning", "unresolved", "note"]


class Interval(NamedTuple):
    """How long something took, in seconds, as far as the sample rate can tell."""

    shortest: float
    longest: float


class Memory(NamedTuple):
    """One controller's memories, by address. None is a value that is not known."""

    ddram: tuple[int | None, ...]
    cgram: tuple[int | None, ...]
    address_counter: int | None


@dataclass(frozen=True)
class Finding:
    """One cause, however often it occurred. Times are in seconds.

    All but `count`, `last_time` and `spans` tell of the first time.
    """

    rule: str
    severity: Severity
    count: int
    time: float
    message: str
    source: str
    fix: str
    measured: Interval | None
    limit: float | None
    samplerate_needed: float | None
    follows: str | None
    consequences: tuple["Finding", ...]
    # Findings that an earlier release pickled lack these two.
    last_time: float | None = field(default=None, compare=False)
    spans: tuple[tuple[float, float], ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return f"{self.severity} {self.rule}: {self.message}"


def interval_of(data: dict[str, float] | None) -> Interval | None:
    return None if data is None else Interval(data["shortest"], data["longest"])


def finding_of(data: dict[str, Any]) -> Finding:
    return Finding(
        data["rule"], data["severity"], data["count"], data["time"], data["message"], data["source"],
        data["fix"], interval_of(data.get("measured")), data.get("limit"), data.get("samplerate_needed"),
        data.get("follows"), tuple(map(finding_of, data.get("consequences", ()))), data.get("last_time"),
        tuple((span["from"], span["to"]) for span in data.get("spans", ())))


def with_consequences(findings: tuple[Finding, ...]) -> Iterator[Finding]:
    for finding in findings:
        yield finding
        yield from with_consequences(finding.consequences)


class Judgement:
    """What a report and a certificate share. It is true only if the verdict is a pass."""

    verdict: Verdict

    def __init__(self, json_text: str, text: str) -> None:
        self._json = json_text
        self._text = text.rstrip("\n")

    @property
    def passed(self) -> bool:
        return self.verdict == "pass"

    def assert_passed(self) -> None:
        """Raises AssertionError, with the whole text, unless the verdict is a pass."""
        __tracebackhide__ = True
        if not self.passed:
            raise AssertionError(f"the verdict is {self.verdict}\n{self}")

    def to_dict(self) -> dict[str, Any]:
        """Everything that the command gives with --format json."""
        data: dict[str, Any] = json.loads(self._json)
        return data

    def __bool__(self) -> bool:
        return self.passed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Judgement) and self._json == other._json

    def __hash__(self) -> int:
        return hash(self._json)

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f'<pre style="line-height:1.2">{html.escape(self._text)}</pre>'


class Report(Judgement):
    """The outcome of check(). str() gives the command's text."""

    def __init__(self, json_text: str, text: str, glass: _native.Glass,
                 if_dropped: _native.Glass | None) -> None:
        super().__init__(json_text, text)
        data = self.to_dict()
        self.verdict = data["verdict"]
        self.file: str = data["file"]
        self.module: str = data["module"]
        self.size: str = data["size"]
        self.bus: str = data["bus"]
        self.pins: dict[str, str] = data["pins"]
        self.transactions: int = data["transactions"]
        self.operations: int = data["operations"]
        self.assumed: tuple[str, ...] = tuple(data["assumed"])
        self.findings = tuple(map(finding_of, data["findings"]))
        self.screen = Screen(glass)
        self.screen_if_dropped = None if if_dropped is None else Screen(if_dropped)
        self.memory = tuple(
            Memory(tuple(chip["ddram"]), tuple(chip["cgram"]), chip["address_counter"])
            for chip in data["memory"])

    @property
    def ddram(self) -> tuple[int | None, ...]:
        """Of the first controller; `memory` has both of 40x4 glass."""
        return self.memory[0].ddram

    @property
    def cgram(self) -> tuple[int | None, ...]:
        return self.memory[0].cgram

    def find(self, rule: str) -> list[Finding]:
        """The findings of a rule or a group ("timing"), also those listed under their cause."""
        ids = {known["id"] for known in json.loads(_native.rules(rule))["rules"]}
        return [finding for finding in with_consequences(self.findings) if finding.rule in ids]

    def __repr__(self) -> str:
        return f"<Report {self._text.splitlines()[-1]}>"

    def _repr_html_(self) -> str:
        return f"<div>{self.screen.to_svg()}{super()._repr_html_()}</div>"
