"""The fixture `lcd_board`, and screens in failed assertions. pytest loads it by the package's entry point."""

from collections.abc import Generator, Iterator
from typing import Any

import pytest

from ._board import Board
from ._report import Judgement
from ._screen import Screen

# pytest cuts an explanation after eight lines, so those of the running test wait here to become a section.
DIFFERENCES: list[str] = []


@pytest.fixture
def lcd_board() -> Iterator[Board]:
    """Stands in for smbus, smbus2, RPi.GPIO, machine and the sleeps, and leads them to a virtual display."""
    with Board() as board:
        yield board


def pytest_assertrepr_compare(op: str, left: object, right: object) -> None:
    screen, other = (left, right) if isinstance(left, Screen) else (right, left)
    if not isinstance(screen, Screen):
        return
    if op == "==" and isinstance(other, (Screen, str, list, tuple)):
        DIFFERENCES.append(screen.diff(other) if all(isinstance(row, str) for row in other) else "")
    else:
        DIFFERENCES.append(str(screen))


def failed_judgements(traceback: Any) -> list[str]:
    """Those that the failing function holds, which include the intermediate values of its assertion."""
    while traceback.tb_next:
        traceback = traceback.tb_next
    names = traceback.tb_frame.f_locals
    if names.get("__tracebackhide__"):
        return []
    return [str(value) for value in names.values() if isinstance(value, Judgement) and not value]


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(call: Any) -> Generator[None, Any, None]:
    report = (yield).get_result()
    texts = DIFFERENCES[-1:]
    DIFFERENCES.clear()
    if hasattr(report.longrepr, "addsection") and call.excinfo and call.excinfo.errisinstance(AssertionError):
        for text in dict.fromkeys(filter(None, texts + failed_judgements(call.excinfo.tb))):
            report.longrepr.addsection("lcdscope", text)
