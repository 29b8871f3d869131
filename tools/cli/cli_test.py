"""The subcommands as a user meets them. The texts expected are those that tools/make_examples.cpp sends."""

import csv
import gzip
import io
import json
import os
import pty
import signal
import subprocess

import pytest

BOOT = "examples/boot.sr"
BOOT_ROWS = ["Boiler 64.5ﾟC   ", "Pump running    "]
SUBCOMMANDS = "check certify suite decode screen diff info modules rules live demo".split()


def on_terminal(cli, *args, interrupt_at=None, **environment):
    """The output on a terminal. Ctrl-C is pressed once `interrupt_at` has appeared."""
    master, slave = pty.openpty()
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    with subprocess.Popen([os.environ["LCDSCOPE"], *args], cwd=cli.folder, stdout=slave, stderr=slave,
                          env={**inherited, "TERM": "xterm", **environment}) as program:
        os.close(slave)
        output = b""
        try:
            while chunk := os.read(master, 65536):
                output += chunk
                if interrupt_at and interrupt_at in output:
                    program.send_signal(signal.SIGINT)
                    interrupt_at = None
        except OSError:  # How Linux ends a terminal's output.
            os.close(master)
    return output.decode()


def first(cli, *args, **options):
    return cli.report(*args, **options)["results"][0]


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_help_has_an_example(cli, name):
    assert f"Example:\n  lcdscope {name}" in cli(name, "--help").stdout


def test_the_demo_shows_a_fault_and_its_fix(cli):
    output = cli("demo").stdout
    assert "violation busy.write" in output and "after Clear, or poll the busy flag" in output


@pytest.mark.parametrize("file, bus, row", [
    ("boot.sr", "6800-4", BOOT_ROWS[0]),
    ("backpack.sr", "pcf8574", "Weather station     "),
    ("oled-spi.sr", "ssd1311-spi", "Now playing         "),
])
def test_no_flags_are_needed_and_those_printed_reproduce_the_result(cli, file, bus, row):
    found = first(cli, "check", f"examples/{file}")
    assert (found["bus"], found["screen"]["text"][0]) == (bus, row)
    flags = cli("check", f"examples/{file}").stdout.split("flags:")[1].splitlines()[0].split()
    again = first(cli, "check", f"examples/{file}", *flags)
    assert (again["screen"], again["findings"]) == (found["screen"], found["findings"])


def test_standard_input_and_gzip(cli):
    vcd = (cli.folder / "examples/glitch.vcd").read_bytes()
    for content in vcd, gzip.compress(vcd):
        result = first(cli, "check", "-", input=content, exits=1)
        assert result["findings"][0]["rule"] == "protocol.nibble-sync"
    assert first(cli, "check", "-", input=(cli.folder / BOOT).read_bytes())["screen"]["text"] == BOOT_ROWS


def test_colour_only_on_a_terminal(cli):
    assert "\x1b" not in cli("check", BOOT).stdout
    assert "\x1b[" in on_terminal(cli, "check", BOOT)
    assert "\x1b" not in on_terminal(cli, "check", BOOT, NO_COLOR="1")


def test_a_channel_name_cannot_drive_the_terminal(cli):
    vcd = (cli.folder / "examples/glitch.vcd").read_text().replace(" RS ", " \x1b[2Jrs ")
    assert "\x1b" in vcd
    cli.put("escape.vcd", vcd)
    for command in "check", "info":
        done = cli(command, "escape.vcd", exits=None)
        assert "[2Jrs" in done.stdout and "\x1b" not in done.stdout + done.stderr


@pytest.mark.parametrize("args, cause", [
    (["nothing.sr"], "nothing.sr: cannot open: No such file"),
    ([BOOT, "--module", "hd4478"], "hd4478"),
    ([BOOT, "--size", "16"], "'16' is not a display size"),
    ([BOOT, "--bus", "6800"], "6800-4"),
    ([BOOT, "--pins", "rs=D9"], "D9"),
    ([BOOT, "--pins", "q=D0"], "'q'"),
    ([BOOT, "--pins", "rs=D0,e=D0"], "two pins"),
    ([BOOT, "--timing", "9v"], "9v"),
    ([BOOT, "--ignore", "busy.typo"], "busy.typo"),
    ([BOOT, "--expect", "nothing.expect"], "nothing.expect"),
    ([BOOT, "--colour"], "--colour"),
    (["examples/oled-spi.sr", "--module", "mop-al242a"], "mop-al242a"),
])
def test_bad_usage_names_its_cause(cli, args, cause):
    assert cause in cli("check", *args, exits=2).stderr


def test_strict_and_ignore_change_the_verdict(cli):
    cli("check", "examples/missing-wait.sr", exits=1)
    cli("check", "examples/missing-wait.sr", "--ignore", "busy.write")
    spill = ["check", BOOT, "--size", "8x2"]
    assert "warning state.row-spill" in cli(*spill).stdout
    cli(*spill, "--strict", exits=1)
    cli.put_tight("tight.vcd")
    cli("check", "tight.vcd", "--strict")
    cli("check", "tight.vcd", "--samplerate", "2M")
    cli("check", "tight.vcd", "--samplerate", "2M", "--strict", exits=3)


def test_screen_writes_what_expect_reads(cli):
    cli.put("meant.txt", cli("screen", BOOT).stdout)
    assert (cli.folder / "meant.txt").read_text().splitlines() == BOOT_ROWS
    cli("check", BOOT, "--expect", "meant.txt")
    cli.put("meant.txt", "Boiler 74.5°C\nPump running\n")
    output = cli("check", BOOT, "--expect", "meant.txt", exits=1).stdout
    assert "0x07" in output and "by Write '6'" in output


def test_screen_at_a_moment(cli):
    assert cli("screen", BOOT, "--at", "80ms").stdout.startswith("Starting up...")
    assert cli("screen", BOOT, "--at", "1ms").stdout.startswith("\\?" * 16)


def test_decode_agrees_with_itself_in_every_format(cli):
    operations = [json.loads(line) for line in cli("decode", BOOT, "--format", "jsonl").stdout.splitlines()]
    assert bytes(op["value"] for op in operations if op["access"] == "data").endswith(b"Pump running")
    rows = list(csv.DictReader(io.StringIO(cli("decode", BOOT, "--format", "csv").stdout)))
    assert [row["description"] for row in rows] == [op["description"] for op in operations]
    assert len(cli("decode", BOOT).stdout.splitlines()) == len(operations)
    # Four lone nibbles, then two strobes a byte.
    assert len(cli("decode", BOOT, "--transactions").stdout.splitlines()) == 2 * len(operations) - 4


def test_diff(cli):
    cli("diff", BOOT, BOOT)
    assert "Weather station" in cli("diff", BOOT, "examples/backpack.sr", exits=1).stdout


def test_info(cli):
    info = json.loads(cli("info", BOOT, "--format", "json").stdout)
    assert (info["bus"], info["pins"]["e"], info["resolution"]["samplerate"]) == ("6800-4", "D1", 24e6)
    assert info["channels"][1]["edges"] == 2 * first(cli, "check", BOOT)["transactions"]


def test_live_replay_redraws_and_saves(cli):
    output = on_terminal(cli, "live", "--replay", BOOT, "--save", "saved.sr")
    assert "Pump running" in output and "PASS" in output
    assert first(cli, "check", "saved.sr")["screen"]["text"] == BOOT_ROWS


def test_live_reports_on_ctrl_c_and_leaves_a_whole_file(cli):
    cli.put("long.vcd", cli.put_tight("long.vcd").read_text() + "#60000000000\n")
    output = on_terminal(cli, "live", "--replay", "long.vcd", "--samplerate", "8M", "--save", "saved.sr",
                         interrupt_at=b"Hello")
    assert "PASS" in output
    info = json.loads(cli("info", "saved.sr", "--format", "json").stdout)
    assert info["truncated"] is None and 0.1 < info["length"] < 60


def test_live_keeps_a_recording_without_a_display(cli):
    done = cli("live", "--driver", "demo", "--samplerate", "1M", "--time", "100ms", "--save", "demo.sr",
               exits=2)
    assert "no character display" in done.stderr
    assert json.loads(cli("info", "demo.sr", "--format", "json").stdout)["length"] == pytest.approx(0.1)


def test_check_does_not_load_libsigrok(cli):
    loaded = cli("check", BOOT, env={**os.environ, "LD_DEBUG": "files"}).stderr
    assert "libc.so" in loaded and "sigrok" not in loaded
