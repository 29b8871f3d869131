"""errata.md is made from the built-in profiles. Run this file to write it again."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs/errata.md"
PROFILES = ROOT / "conformance/modules/profiles"
OPENING = """\
<!-- Generated from conformance/modules/profiles. Edit those, then run: python3 docs/errata_test.py -->

# Errata

Some datasheets contradict themselves or their controller's. These tables say what lcdscope's
[modules](modules.md) use in each such case. `lcdscope modules ID` prints the same for one module.
"""


def cell(text):
    return " ".join(text.split()).replace("|", "\\|")


def section(path):
    profile = tomllib.loads(path.read_text())
    lines = [f"## `{path.stem}`", ""]
    if parent := profile.get("inherits"):
        lines += [f"The errata of [`{parent}`](#{parent}) apply too.", ""]
    lines += ["| What the datasheet says | What lcdscope uses |", "|---|---|"]
    lines += [f"| {cell(entry['says'])} | {cell(entry['uses'])} |" for entry in profile.get("errata", [])]
    return "\n".join(lines) + "\n"


def page():
    paths = sorted(PROFILES.glob("*.toml")) + sorted(PROFILES.glob("controllers/*.toml"))
    return "\n".join([OPENING, *map(section, paths)])


def test_the_page_is_what_the_profiles_say():
    assert PAGE.read_text() == page(), "run: python3 docs/errata_test.py"


if __name__ == "__main__":
    PAGE.write_text(page())
