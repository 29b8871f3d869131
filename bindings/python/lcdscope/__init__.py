"""Checks logic-analyzer captures of HD44780-like character displays.

    report = lcdscope.check("boot.sr", module="mop-al242a", expect=["Hello", "world"])
    print(report)
"""

from . import _native
from ._board import Board
from ._captures import CaptureWarning, certify, check, decode
from ._certificate import Certificate, ModuleCertificate, Requirement
from ._controller import Controller
from ._display import VirtualDisplay
from ._listing import Operation, Transaction
from ._native import CaptureError, Error, UsageError
from ._report import Finding, Interval, Memory, Report
from ._screen import Screen
from ._suite import run_suite

__version__: str = _native.version
__all__ = [
    "Board", "CaptureError", "CaptureWarning", "Certificate", "Controller", "Error", "Finding", "Interval",
    "Memory", "ModuleCertificate", "Operation", "Report", "Requirement", "Screen", "Transaction",
    "UsageError", "VirtualDisplay", "certify", "check", "decode", "modules", "run_suite",
]


def modules() -> list[str]:
    """The ids of the built-in modules, then of the bare controllers."""
    return _native.modules()
