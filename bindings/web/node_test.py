"""lcdscope.js under Node, against the native program."""

import json
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from itertools import compress
from pathlib import Path

import pytest

from conformance.testing.analog_capture import write_session

WEB = Path(os.environ["LCDSCOPE_WEB"])
PROGRAMS = {"native": [os.environ["LCDSCOPE"]], "node": ["node", WEB / "lcdscope.js"]}


def outside_commands(corpus):
    manifest = json.loads((corpus / "manifest.json").read_text())
    cases = json.loads((corpus / "cases/cases.json").read_text())
    return [*(["check", entry["file"], *entry.get("options", [])] for entry in manifest),
            *([case.get("command", "check"), f"cases/{case['file']}", *case.get("args", "").split()]
              for case in cases if case.get("command") != "run")]


def run(program, args, folder, **options):
    done = subprocess.run([*PROGRAMS[program], *args], cwd=folder, capture_output=True, **options)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def test_the_json_of_every_outside_capture_is_the_native_one(corpus):
    def differs(args):
        command = [*args, "--format", "json"]
        return run("node", command, corpus) != run("native", command, corpus)

    commands = outside_commands(corpus)
    assert commands
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as cores:
        assert [" ".join(args) for args in compress(commands, cores.map(differs, commands))] == []


@pytest.mark.parametrize("code, command", [
    (0, "--version"), (0, "check --help"), (0, "demo"), (0, "modules mop-al242a"), (0, "rules"),
    (0, "check examples/boot.sr"), (1, "check examples -j 4 --format json"),
    (1, "check examples --format junit -o out/report.xml --html out/index.html"),
    (1, "check volts.sr --module mop-al242a --format json --html out/volts.html"),
    (1, "certify examples/missing-wait.sr --module all --html out/certificate.html"),
    (0, "decode examples/backpack.sr --format csv"), (0, "info examples/oled-spi.sr"),
    (1, "diff examples/boot.sr examples/backpack.sr"), (0, "suite --write out/suite"),
    (0, "screen examples/boot.sr -o out/boot.png"), (0, "screen examples/boot.sr -o out/boot.gif"),
    (2, "check nowhere.sr"), (2, "check cut.sr"), (2, "check examples/boot.sr --size 99"), (2, "check"),
    (2, "check examples/boot.sr -o nowhere/report.txt")])
def test_a_command_says_and_writes_the_same(cli, code, command):
    write_session(cli.folder / "volts.sr", rate=1e8, high=3.3)
    (cli.folder / "cut.sr").write_bytes((cli.folder / "examples/boot.sr").read_bytes()[:20])
    out, seen = cli.folder / "out", {}
    for program in PROGRAMS:
        out.mkdir()
        said = run(program, command.split(), cli.folder)
        seen[program] = said, {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
        shutil.rmtree(out)
    assert seen["node"] == seen["native"]
    assert seen["node"][0][0] == code
    assert bool(seen["node"][1]) == ("out/" in command)


@pytest.mark.parametrize("name", ["boot.sr", "glitch.vcd"])
def test_a_capture_can_come_through_a_pipe(cli, name):
    capture = (cli.folder / "examples" / name).read_bytes()
    said = run("node", ["check", "-"], cli.folder, input=capture)
    assert said == run("native", ["check", "-"], cli.folder, input=capture)
    assert "HD44780" in said[1]


@pytest.mark.parametrize("command", ["live --driver fx2lafw", "run firmware.elf"])
def test_what_needs_the_native_program_says_so(cli, command):
    code, _, complaint = run("node", command.split(), cli.folder)
    assert code == 2 and "needs the native lcdscope" in complaint


def test_the_packed_package_checks_a_capture_outside_the_checkout(cli):
    def npm(*args):
        environment = {**os.environ, "npm_config_cache": str(cli.folder / "cache")}
        return subprocess.run(["npm", "--offline", "--silent", *args], cwd=cli.folder, env=environment,
                              stdout=subprocess.PIPE, text=True)

    cli.put("package.json", "{}")
    assert npm("install", "./" + npm("pack", WEB).stdout.strip()).returncode == 0
    done = npm("exec", "--", "lcdscope", "check", "examples/missing-wait.sr")
    assert (done.returncode, done.stdout) == (1, cli("check", "examples/missing-wait.sr", exits=1).stdout)
    assert (cli.folder / "node_modules/lcdscope/NOTICES").exists()
