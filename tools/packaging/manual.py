"""manual.py PROGRAM OUTPUT.gz: writes the man page from the program's own help, so the two cannot differ."""

import gzip
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

Entry = tuple[str, str]

CLOSING = r""".SH EXIT STATUS
.TP
.B 0
Pass.
.TP
.B 1
A violation or a mismatch.
.TP
.B 2
Bad usage or unreadable input.
.TP
.B 3
Inconclusive.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.SH FILES
.TP
.IR NAME ".expect, " NAME .expect.toml
What the capture beside them is meant to show.
.TP
.I lcdscope.toml
Options for the captures in its folder and below.
.SH SEE ALSO
.BR sigrok\-cli (1),
.BR pulseview (1),
and the manual in
.IR share/doc/lcdscope .
"""


def roff(text: str) -> str:
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    text = text.replace(r" \-\-", r" \%\-\-")  # No option is broken at the end of a line.
    return r"\&" + re.sub(r"[^\x00-\x7f]", lambda match: rf"\[u{ord(match[0]):04X}]", text)


class Help:
    """CLI11's layout: a summary, a usage line, and groups of entries that have their text in column 33."""

    def __init__(self, *command: str) -> None:
        text = subprocess.check_output([*command, "--help"], encoding="utf-8")
        summary, rest = text.split("\nUsage: ")
        self.summary = " ".join(summary.split())
        self.usage = "lcdscope " + rest.splitlines()[0].partition("lcdscope ")[2]
        self.groups = dict(re.findall(r"^(\S.*):\n((?: .*\n)+)", rest, re.M))
        self.examples = [line.strip() for line in self.groups.pop("Example").splitlines()]

    def entries(self, group: str) -> list[Entry]:
        found = re.findall(r"^  (\S+(?: \S+)*)(.*(?:\n   .*)*)", self.groups[group], re.M)
        return [(re.sub(" (REQUIRED|Excludes: .*)", "", name).replace(",-", ", -"), " ".join(text.split()))
                for name, text in found if name != "-h,--help"]


def tagged(entries: list[Entry]) -> list[str]:
    return [f".TP\n\\fB{roff(name)}\\fR\n{roff(text)}" for name, text in entries]


def page(program: str) -> str:
    main = Help(program)
    version = subprocess.check_output([program, "--version"], text=True).strip()
    commands = {name: Help(program, name) for name, _ in main.entries("Subcommands")}
    # An option that several commands describe alike in a group of its own is described once.
    uses = Counter((group, entry) for command in commands.values() for group in command.groups
                   if group not in ("Options", "Positionals") for entry in command.entries(group))
    shared = [key for key, count in uses.items() if count > 1]
    lines = [f'.TH LCDSCOPE 1 "" "{version}" "User Commands"', ".nh", ".ad l", ".SH NAME",
             r"lcdscope \- protocol analyzer and conformance suite for character displays",
             ".SH SYNOPSIS", ".nf", *(roff(command.usage) for command in commands.values()),
             roff("lcdscope --help | --version"), ".fi",
             ".SH DESCRIPTION", roff(main.summary), ".SH COMMANDS"]
    for name, command in commands.items():
        entries = [(group, entry) for group in command.groups for entry in command.entries(group)]
        lines += [f".SS {name}", roff(command.summary + ".")]
        lines += tagged([key[1] for key in entries if key not in shared])
        if common := [key[1][0].split()[0] for key in entries if key in shared]:
            lines += [".PP", roff(f"It also takes {', '.join(common)}.")]
        lines += [".PP", ".EX", *(roff("$ " + example) for example in command.examples), ".EE"]
    lines.append(".SH COMMON OPTIONS")
    for group in dict.fromkeys(group for group, _ in shared):
        lines += [f".SS {group}", *tagged([entry for own, entry in shared if own == group])]
    return "\n".join(lines) + "\n" + CLOSING


if __name__ == "__main__":
    Path(sys.argv[2]).write_bytes(gzip.compress(page(sys.argv[1]).encode(), mtime=0))
