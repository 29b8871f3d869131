from dataclasses import dataclass, field
from typing import Any, Literal

from ._report import Interval, Judgement, interval_of


@dataclass(frozen=True)
class Requirement:
    """One requirement of a datasheet, or one scenario of the suite. Times are in seconds."""

    key: str
    title: str
    rule: str
    status: Literal["violated", "unresolved", "warning", "met", "not exercised", "not observable"]
    source: str
    count: int
    advisory: bool
    ignored: bool
    limit: float | None
    worst: Interval | None
    margin: float | None
    fix: str | None
    assumption: str | None = None


@dataclass(frozen=True)
class ModuleCertificate:
    module: str
    timing: str
    verdict: Literal["pass", "fail", "inconclusive", "not applicable"]
    fixes: tuple[str, ...]
    requirements: dict[str, Requirement] = field(repr=False)


def requirement_of(data: dict[str, Any]) -> Requirement:
    return Requirement(
        data["key"], data["title"], data["rule"], data["status"], data["source"], data["count"],
        data["advisory"], data["ignored"], data.get("limit"), interval_of(data.get("worst")),
        data.get("margin"), data.get("fix"), data.get("assumption"))


def module_of(data: dict[str, Any]) -> ModuleCertificate:
    requirements = {entry["key"]: requirement_of(entry) for entry in data["requirements"]}
    return ModuleCertificate(
        data["module"], data["timing"], data["verdict"], tuple(data["fixes"]), requirements)


class Certificate(Judgement):
    """The outcome of certify(). str() gives the command's text."""

    def __init__(self, json_text: str, text: str) -> None:
        super().__init__(json_text, text)
        data = self.to_dict()["certificate"]
        self.verdict = data["verdict"]
        self.modules = tuple(map(module_of, data["modules"]))

    def __repr__(self) -> str:
        return f"<Certificate {', '.join(f'{m.module}: {m.verdict}' for m in self.modules)}>"
