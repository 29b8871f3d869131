"""Runs the ```console blocks of the README and the manual.

A page is one shell, in a copy of captures/examples. `$ ` starts a command, which `# exits N` may follow,
and `> ` continues one. Every other line must appear in its output, in order; `...` inside or in place of a
line skips.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MARK = "\x1e"


def commands_of(page):
    commands = []
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
        for line in block.splitlines():
            if line.startswith("$ "):
                commands.append([line[2:], []])
            elif line.startswith(">") and not commands[-1][1]:
                commands[-1][0] += "\n" + line[2:]
            elif line.strip() not in ("", "..."):
                commands[-1][1].append(line.rstrip())
    return commands


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)], ids=lambda page: page.name)
def test_commands_print_what_the_page_shows(cli, page):
    build = os.environ["LCDSCOPE_BUILD"]
    environment = {**os.environ, "PATH": f"{build}:/usr/bin:{os.environ['PATH']}",
                   "SIGROKDECODE_DIR": f"{build}/decoders", "PYTHONPATH": f"{build}/python"}
    commands = commands_of(page)
    script = "".join(f"{command}\nprintf '{MARK}%d{MARK}' $?\n" for command, _ in commands)
    done = subprocess.run(["bash", "-c", script], cwd=cli.folder / "examples", env=environment, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    parts = done.stdout.split(MARK)
    assert len(parts) == 2 * len(commands) + 1, done.stdout
    for (command, shown), output, code in zip(commands, parts[0::2], parts[1::2]):
        stated = re.search(r"# exits (\d)", command)
        assert code == (stated[1] if stated else "0"), f"$ {command}\n{output}"
        printed = (line.rstrip() for line in output.splitlines())
        for line in shown:
            pattern = ".*".join(map(re.escape, line.split("...")))
            found = any(re.fullmatch(pattern, other) for other in printed)
            assert found, f"$ {command}\n{output}\nlacks: {line}"


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S), re.M)
    return {re.sub(r"[^a-z0-9 _-]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


def test_the_readme_links_to_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_rule_that_the_manual_names_exists(cli):
    ids = {rule["id"] for rule in json.loads(cli("rules", "--format", "json").stdout)["rules"]}
    groups = "|".join({rule.split(".")[0] for rule in ids})
    named = re.findall(rf"`((?:{groups})\.[a-z0-9-]+)`", "".join(page.read_text() for page in PAGES))
    assert {name for name in named if not name.endswith((".cpp", ".hpp"))} <= ids


def test_the_manual_names_every_module_and_profile_key():
    profiles = list((ROOT / "conformance/modules/profiles").rglob("*.toml"))
    modules = (ROOT / "docs/modules.md").read_text()
    assert [path.stem for path in profiles if f"`{path.stem}`" not in modules] == []
    keys = {key for path in profiles for key in re.findall(r"^(\w+) = ", path.read_text(), re.M)}
    code = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/profiles.md").read_text()))
    assert keys - set(re.findall(r"\w+", code)) == set()


def test_the_rules_page_lists_the_registry(cli):
    rules = json.loads(cli("rules", "--format", "json").stdout)["rules"]
    rows = re.findall(r"^\| `([a-z0-9.-]+)` \| (\w+) \| (.*?) \|", (ROOT / "docs/rules.md").read_text(), re.M)
    assert sorted(rows) == sorted((rule["id"], rule["severity"], rule["summary"]) for rule in rules)
