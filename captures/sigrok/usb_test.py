"""`lcdscope live` through libsigrok's real drivers, over the stand-in for libusb in testing/."""

import json
import os
import signal
import subprocess
import time
import zipfile
from pathlib import Path

import pytest

FIRMWARE = ["fx2lafw-saleae-logic.fw", "fx2lafw-cypress-fx2.fw", "dreamsourcelab-dslogic-plus-fpga.fw"]
DSLOGIC = ["--driver", "dreamsourcelab-dslogic"]


@pytest.fixture
def board(cli):
    """Makes the environment in which an analyzer that plays boot.sr is plugged in."""
    with zipfile.ZipFile(cli.folder / "examples/boot.sr") as session:
        chunks = sorted((name for name in session.namelist() if name.startswith("logic-1-")), key=len)
        (cli.folder / "samples").write_bytes(b"".join(session.read(name) for name in chunks))
    for name in FIRMWARE:
        cli.put(f"firmware/{name}", "the stand-in takes any bytes")

    stand_in = Path(os.environ["LCDSCOPE_BUILD"]) / "captures/libusb_stand_in_test.so"
    rate = cli.report("check", "examples/boot.sr")["results"][0]["resolution"]["samplerate"]

    def plug_in(kind="fx2", fault="", after=0):
        return {**os.environ, "LD_PRELOAD": str(stand_in),
                "SIGROK_FIRMWARE_DIR": str(cli.folder / "firmware"), "STAND_IN_BOARD": kind,
                "STAND_IN_SAMPLES": str(cli.folder / "samples"), "STAND_IN_RATE": str(rate),
                "STAND_IN_FAULT": fault, "STAND_IN_AFTER": str(after)}
    return plug_in


def boot_screen(cli):
    return cli.report("check", "examples/boot.sr")["results"][0]["screen"]["codes"]


@pytest.mark.parametrize("kind, args, rate", [
    ("fx2", [], 16e6), ("fx2-16", [], 8e6), ("dslogic", DSLOGIC, 5e6),
    ("fx2-16", ["--channels", "D0,D1,D2,D3,D4,D5"], 16e6)])
def test_without_a_rate_it_takes_one_that_usb_sustains(cli, board, kind, args, rate):
    result = cli.report("live", "--time", "301ms", *args, env=board(kind))["results"][0]
    assert result["resolution"]["samplerate"] == rate
    assert result["screen"]["codes"] == boot_screen(cli)


@pytest.mark.parametrize("fault, remedy, not_the_cause", [
    ("no-firmware", "sigrok-firmware-fx2lafw", "permission"), ("no-access", "plugdev", "firmware"),
    ("busy", "close PulseView", "permission")])
def test_a_device_that_cannot_be_opened_gets_its_own_remedy(cli, board, fault, remedy, not_the_cause):
    said = cli("live", env=board(fault=fault), exits=2).stderr
    assert remedy in said and not_the_cause not in said
    assert len(said.splitlines()) == 1


@pytest.mark.parametrize("after", [0, 0.005])
def test_an_overflow_before_any_traffic_is_not_a_missing_display(cli, board, after):
    said = cli("live", env=board(fault="overflow", after=after), exits=2).stderr
    assert "lower --samplerate" in said and "no character display" not in said


@pytest.mark.parametrize("fault", ["overflow", "vanish"])
def test_a_device_that_stops_early_is_inconclusive_and_its_samples_are_saved(cli, board, fault):
    said = cli("live", "--time", "5s", "--save", "kept.sr", env=board(fault=fault, after=0.3), exits=3).stdout
    assert "the device stopped after" in said and "file" not in said
    assert cli.report("check", "kept.sr")["results"][0]["screen"]["codes"] == boot_screen(cli)


def test_a_wide_board_at_24_mhz_records_its_first_eight_channels(cli, board):
    done = cli("live", "--driver", "fx2lafw", "--samplerate", "24M", "--time", "300ms", env=board("fx2-16"))
    assert "PASS" in done.stdout and "--channels" in done.stderr
    refused = cli("live", "--samplerate", "24M", "--channels", "D0,D9", env=board("fx2-16"), exits=2)
    assert "only D0 to D7" in refused.stderr


def test_a_rate_that_the_device_lacks_lists_those_that_it_has(cli, board):
    assert "16 MHz, 24 MHz" in cli("live", "--samplerate", "25M", env=board(), exits=2).stderr


def test_a_dslogic_streams_without_a_time(cli, board):
    said = cli("live", *DSLOGIC, env=board("dslogic", "vanish", after=0.3), exits=3).stdout
    assert "the device stopped after 3" in said


def test_ctrl_c_ends_a_recording_with_its_report(cli, board):
    command = [os.environ["LCDSCOPE"], "live", "--format", "json", "--save", "kept.sr"]
    with subprocess.Popen(command, cwd=cli.folder, env=board(), stdout=subprocess.PIPE) as live:
        # The recording grows only once all of boot.sr has been played.
        deadline = time.monotonic() + 60
        while not any(part.stat().st_size for part in cli.folder.glob(".lcdscope-*")):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        live.send_signal(signal.SIGINT)
        assert json.load(live.stdout)["results"][0]["screen"]["codes"] == boot_screen(cli)
    assert live.returncode == 0
