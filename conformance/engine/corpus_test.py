"""The outside captures, against the answers in their manifest."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = os.environ.get("LCDSCOPE_CORPUS")
MANIFEST = json.loads((Path(FOLDER) / "manifest.json").read_text()) if FOLDER else [{"file": "none"}]
DIAGNOSES = ("protocol.nibble-sync", "wiring.", "state.", "capture.ambiguous", "capture.undersampled")
# What the manifest's notes describe without naming a rule.
NOTED = {
    "drivers/ws0010_adafruit_4bit_16x2.vcd": ["state.readback"],
    "drivers/ws0010_adafruit_graphic_100x16.vcd": ["state.readback"],
}

each_entry = pytest.mark.parametrize("entry", MANIFEST, ids=lambda entry: entry["file"])


def pins_of(entry):
    return ["--bus", entry["bus"], "--pins", ",".join(f"{pin}={name}" for pin, name in entry["pins"].items())]


def module_of(entry):
    return ["--module", entry["module"], "--size", entry["size"], *entry.get("options", [])]


def check(cli, corpus, entry, *args):
    return cli.report("check", corpus / entry["file"], *args, exits=None)["results"][0]


def rules_of(result):
    return {finding["rule"] for finding in result["findings"]}


def assert_screen(result, entry):
    if "pixels" in entry:
        assert result["screen"]["pixels"] == entry["pixels"]
    elif entry["screen"]:
        assert result["screen"]["codes"] == [[ord(c) for c in row] for row in entry["screen"]]


def assert_answers(result, entry):
    assert_screen(result, entry)
    assert entry["verdict"] in (None, result["verdict"])
    assert set(entry["reports"]) <= rules_of(result)
    if "fault_" not in entry["file"]:
        diagnosed = {rule for rule in rules_of(result) if rule.startswith(DIAGNOSES)}
        assert diagnosed <= {*entry["reports"], *NOTED.get(entry["file"], [])}


@each_entry
def test_with_its_pins(cli, corpus, entry):
    assert_answers(check(cli, corpus, entry, *module_of(entry), *pins_of(entry)), entry)


@each_entry
def test_with_the_pins_left_to_find(cli, corpus, entry):
    result = check(cli, corpus, entry, *module_of(entry))
    assert result["bus"] == entry["bus"]
    assert_answers(result, entry)


@each_entry
def test_with_no_flags(cli, corpus, entry):
    result = check(cli, corpus, entry, *entry.get("options", []))
    assert entry["verdict"] in (None, result["verdict"])
    if result["size"] == entry["size"] and result["module"] == entry["module"]:
        assert set(entry["reports"]) <= rules_of(result)
    if entry["module"] == "ws0010":
        assert result["module"] == "ws0010"
    # The bus does not show the glass: a 16x4 that is driven as a 20x4 is one, for all that it can tell.
    if result["size"] == entry["size"]:
        assert_screen(result, entry)
    else:
        assert "state.row-offset" in entry["reports"]


@each_entry
def test_its_screen_is_an_expectation_that_it_meets(cli, corpus, entry):
    cli("screen", corpus / entry["file"], *module_of(entry), "-o", "own.expect")
    result = check(cli, corpus, entry, *module_of(entry), "--expect", "own.expect")
    assert "expect.mismatch" not in rules_of(result)


@pytest.mark.parametrize("group", ["controllers", "distance", "field", "files", "imperfect"])
def test_the_cases_hold(corpus, group):
    command = [sys.executable, corpus / "cases/try", os.environ["LCDSCOPE"], group]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_wait_that_suits_the_lcd_fails_on_the_oled(cli, corpus):
    blink = corpus / "real/hd44780-blink.sr"
    cli("check", blink, "--module", "mop-al242a")
    assert "violation busy.write" in cli("check", blink, "--module", "mop-ao204a", exits=1).stdout


def test_a_slip_is_placed_and_its_text_recovered(cli, corpus):
    finding = check(cli, corpus, {"file": "drivers/fault_extra_e_pulse.vcd"})["findings"][0]
    assert finding["rule"] == "protocol.nibble-sync"
    assert finding["time"] == pytest.approx(0.099083, abs=2e-6)
    assert "Temp 21.5 C ok" in finding["message"]


def test_crossed_lines_are_named_and_mended(cli, corpus):
    result = check(cli, corpus, {"file": "drivers/fault_swapped_d4_d5_8bit.vcd"})
    assert result["findings"][0]["rule"] == "wiring.swapped"
    assert "DB4 and DB5" in result["findings"][0]["message"]
    assert [row.strip() for row in result["screen_if_mended"]["text"]] == ["HELLO-World", "Swapped:D4/D5"]


def test_other_protocols_are_no_display(cli, corpus):
    files = [file for file in (corpus / "formats").rglob("*.*") if file.suffix != ".logicdata"]
    assert len(files) >= 20
    for file in files:
        rate = ["--samplerate", "1M"] if "no-samplerate" in file.name else []
        assert "no character display" in cli("check", file, *rate, exits=2).stderr, file
        assert json.loads(cli("info", file, "--format", "json").stdout)["channels"], file


def test_transactions_agree_with_the_parallel_decoder(cli, corpus):
    entries = [entry for entry in MANIFEST if entry["file"].endswith(".sr")]
    assert entries
    for entry in entries:
        file = corpus / entry["file"]
        channels = "clk={e}:d0={d4}:d1={d5}:d2={d6}:d3={d7}:d4={rs}".format(**entry["pins"])
        decoder = f"parallel:clock_edge=falling:{channels}"
        # That decoder aborts as it exits, and never reports the last strobe.
        lines = subprocess.run(["sigrok-cli", "-i", file, "-P", decoder, "-A", "parallel=items"],
                               capture_output=True, text=True).stdout.splitlines()
        listing = cli("decode", file, *pins_of(entry), "--transactions", "--format", "jsonl").stdout
        ours = [json.loads(line) for line in listing.splitlines()][:-1]
        assert len(ours) == len(lines), file
        for transaction, line in zip(ours, lines):
            # It reads the lines after the edge, so floating ones that fall together with E differ.
            if not transaction["partial"]:
                assert transaction["rs"] << 4 | transaction["data"] == int(line.split()[1], 16), file
