"""check, decode and certify. The screens are those that tools/make_examples.cpp means to show."""

import array
import configparser
import dataclasses
import io
import json
import os
import pickle
import signal
import threading
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pytest

import lcdscope

EXAMPLES = Path(__file__).parents[3] / "captures/examples"
BOOT = EXAMPLES / "boot.sr"
BOILER = ["Boiler 64.5°C", "Pump running"]
NAMES = ["RS", "E", "DB4", "DB5", "DB6", "DB7"]


def hello_samples():
    """At 100 kHz, in the order of NAMES: the datasheet's 4-bit initialisation, then "Hi"."""
    nibbles = [(0, n) for n in (3, 3, 3, 2, 2, 8, 0, 0xC, 0, 1, 0, 6)] + [(1, n) for n in (4, 8, 6, 9)]
    samples = [0] * 500
    for rs, nibble in nibbles:
        lines = rs | nibble << 2
        samples += [lines] * 3 + [lines | 2] * 3 + [lines] * 500
    return numpy.array(samples, numpy.uint8)


def test_a_report_has_screen_memory_findings_and_verdict():
    report = lcdscope.check(EXAMPLES / "missing-wait.sr")
    assert (report.verdict, report.passed, bool(report)) == ("fail", False, False)
    assert report.screen == BOILER
    assert report.screen_if_dropped != BOILER
    assert bytes(report.ddram[0x40:0x44]) == b"Pump"
    assert report.cgram[:9] == (0x04, 0x0A, 0x0A, 0x0E, 0x0E, 0x1F, 0x1F, 0x0E, None)
    [finding] = report.find("busy.write")
    assert (finding.severity, finding.limit) == ("violation", pytest.approx(1.52e-3))
    assert finding.measured.longest < finding.limit


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.iterdir()))
def test_it_says_what_the_command_says(cli, name, monkeypatch):
    monkeypatch.chdir(cli.folder)
    path = f"examples/{name}"
    report = lcdscope.check(path)
    assert report.to_dict() == cli.report("check", path, exits=None)["results"][0]
    assert f"{report}\n" == cli("check", path, exits=None).stdout
    assert lcdscope.certify(path).to_dict() == cli.report("certify", path, exits=None)
    for flags in [], ["--transactions"]:
        lines = cli("decode", path, "--format", "jsonl", *flags).stdout.splitlines()
        listed = lcdscope.decode(path, transactions=bool(flags))
        assert [dataclasses.asdict(entry) for entry in listed] == [json.loads(line) for line in lines]


def test_an_expectation_is_rows_or_a_file_or_stands_beside_the_capture(cli):
    for right, wrong in [(BOILER, ["Boiler", "Pump"]), ("\n".join(BOILER), "Boiler\n"),
                         (cli.put("right.expect", "\n".join(BOILER)), str(cli.put("wrong.expect", "No\n"))),
                         (lcdscope.check(BOOT).screen, lcdscope.Controller().screen)]:
        assert lcdscope.check(BOOT, expect=right).verdict == "pass"
        assert lcdscope.check(BOOT, expect=wrong).find("expect.mismatch")
    assert lcdscope.check(BOOT, expect=[]).verdict == "fail"
    cli.put("examples/boot.expect", "Something else\n")
    assert lcdscope.check(cli.folder / "examples/boot.sr").verdict == "fail"


def test_options_take_python_values():
    report = lcdscope.check(EXAMPLES / "backpack.sr", size=(20, 4), address=0x27,
                            pins={"scl": 0, "sda": "D1"})
    assert report.screen[2].rstrip() == "Rain 0.4 mm"
    assert lcdscope.check(EXAMPLES / "missing-wait.sr", ignore=["busy"])
    assert lcdscope.check(BOOT, power_on=0.049).find("init.power-on")
    assert lcdscope.check(BOOT, module="mop-al242a", vdd=3.3).find("level.supply")


def test_samples_come_in_any_layout():
    samples = hello_samples()
    columns = numpy.unpackbits(samples[:, None], axis=1, bitorder="little")[:, :6]
    for layout in [samples, samples.tobytes(), bytearray(samples), array.array("H", samples.tolist()),
                   samples.astype(">u4"), samples.astype(numpy.int64) | 1 << 40,
                   numpy.repeat(samples, 2)[::2], samples[::-1].copy()[::-1],
                   columns, numpy.asfortranarray(columns.astype(bool)), columns * 255]:
        report = lcdscope.check(layout, samplerate=100e3, channels=NAMES)
        assert (report.screen, report.pins["d7"]) == (["Hi"], "DB7")
        operations = lcdscope.decode(layout, samplerate="100k", channels=NAMES)
        assert bytes(operation.value for operation in operations).endswith(b"Hi")
    assert lcdscope.check(samples, samplerate=100e3).pins["e"] == "D1"
    certificate = lcdscope.certify(samples, samplerate=100e3, channels=NAMES)
    assert certificate.modules[0].requirements["write_pulse"].worst == pytest.approx((20e-6, 40e-6))


def test_the_samples_of_a_session_give_its_findings():
    with zipfile.ZipFile(EXAMPLES / "missing-wait.sr") as session:
        metadata = configparser.ConfigParser()
        metadata.read_string(session.read("metadata").decode())
        samples = b"".join(session.read(name) for name in session.namelist() if name.startswith("logic"))
    report = lcdscope.check(samples, samplerate=metadata["device 1"]["samplerate"])
    assert report.findings == lcdscope.check(EXAMPLES / "missing-wait.sr").findings


def test_a_file_may_be_in_memory():
    with BOOT.open("rb") as file:
        assert lcdscope.check(file).file == str(BOOT)
    assert lcdscope.check(BOOT.read_bytes()).screen == BOILER
    assert lcdscope.check(io.BytesIO(BOOT.read_bytes()), samplerate="24M").screen == BOILER
    assert lcdscope.certify(io.BytesIO(BOOT.read_bytes())).modules[0].module == "hd44780"


@pytest.mark.parametrize("call", [
    lcdscope.check, lcdscope.certify, lambda *args, **options: list(lcdscope.decode(*args, **options))])
@pytest.mark.parametrize("kind, path, options", [
    (lcdscope.CaptureError, "absent.sr", {}),
    (lcdscope.CaptureError, "notes.vcd", {}),
    (lcdscope.CaptureError, "examples/boot.sr", {"pins": "e=nowhere"}),
    (lcdscope.UsageError, "examples/boot.sr", {"module": "hd4478"}),
    (lcdscope.UsageError, "examples/boot.sr", {"size": "16by2"}),
])
def test_errors_carry_the_command_s_message(cli, monkeypatch, call, kind, path, options):
    monkeypatch.chdir(cli.folder)
    cli.put("notes.vcd", "not a capture")
    with pytest.raises(kind) as raised:
        call(path, **options)
    flags = [f"--{name}={value}" for name, value in options.items()]
    assert cli("check", path, *flags, exits=2).stderr == f"lcdscope: {raised.value}\n"
    assert type(pickle.loads(pickle.dumps(raised.value))) is kind


@pytest.mark.parametrize("capture, options, message", [
    (numpy.zeros(9), {"samplerate": 1e6}, "threshold"),
    (numpy.zeros(9, numpy.uint8), {}, "need a rate"),
    (numpy.zeros(0, numpy.uint8), {"samplerate": 1e6}, "no samples"),
    (numpy.zeros((6, 999), bool), {"samplerate": 1e6}, "a row for each sample"),
    (numpy.zeros((2, 2, 2), bool), {"samplerate": 1e6}, "dimensions"),
    (b"\0", {"samplerate": 1e6, "channels": list("abcdefghi")}, "9 channels are named"),
    (b"\0", {"samplerate": -5}, "not a sample rate"),
    (BOOT, {"channels": NAMES}, "use pins"),
    (BOOT, {"expect": ""}, "blank screen"),
    (BOOT, {"ignore": "bussy"}, "bussy"),
    (f"{BOOT}\0", {}, "null character"),
])
def test_mistakes_are_named(capture, options, message):
    with pytest.raises(lcdscope.UsageError, match=message):
        lcdscope.check(capture, **options)


def test_nothing_passes_by_mistake():
    with pytest.raises(lcdscope.CaptureError, match="folder"):
        lcdscope.check(EXAMPLES)
    with pytest.raises(lcdscope.CaptureError, match="no character display"):
        lcdscope.check(bytes(999), samplerate=1e6)
    with pytest.raises(lcdscope.UsageError, match="no capture"):
        lcdscope.certify([])
    with pytest.raises(lcdscope.UsageError, match="busy.wirte"):
        lcdscope.check(BOOT).find("busy.wirte")


def test_a_name_need_not_be_utf8(cli):
    assert lcdscope.check(cli.put(os.fsdecode(b"caf\xe9.sr"), "boot.sr")).screen == BOILER


def test_decode_reads_no_further_than_it_is_asked():
    # More edges than are ever held back to find the bus: "Hi", again and again.
    text = [1 | nibble << 2 | e for nibble in (4, 8, 6, 9) for e in (0, 2, 2, 0, 0, 0)]
    samples = numpy.concatenate([hello_samples(), numpy.tile(numpy.uint8(text), 50_000)])
    operations = lcdscope.decode(samples, samplerate=100e3, channels=NAMES)
    assert next(operations).description.startswith("Function Set")
    samples[-6:] ^= 8 << 2
    assert list(operations)[-1].value == ord("a")


def test_decode_warns_of_a_file_that_is_cut_off():
    with pytest.warns(lcdscope.CaptureWarning, match="capture.truncated"):
        list(lcdscope.decode((EXAMPLES / "glitch.vcd").read_bytes().rpartition(b"\n#")[0] + b"\nb1"))


def test_the_gil_is_released(tmp_path):
    # The check waits on a pipe that only another thread of this interpreter fills.
    pipe = tmp_path / "pipe.vcd"
    os.mkfifo(pipe)
    writer = threading.Thread(target=lambda: pipe.write_bytes((EXAMPLES / "glitch.vcd").read_bytes()))
    writer.start()
    signal.alarm(120)
    assert "Door closed" in lcdscope.check(pipe).screen
    signal.alarm(0)
    writer.join()


def test_a_signal_stops_an_endless_check(tmp_path):
    def strobe_for_ever():
        with pytest.raises(BrokenPipeError), pipe.open("wb", buffering=0) as stream:
            stream.write(block)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            while True:
                stream.write(block)

    pipe, block = tmp_path / "pipe", numpy.tile(hello_samples(), 500).tobytes()
    os.mkfifo(pipe)
    writer = threading.Thread(target=strobe_for_ever, daemon=True)
    writer.start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        lcdscope.check(pipe, samplerate=100e3, input_format="binary")
    signal.signal(signal.SIGINT, previous)
    writer.join()


def test_reports_pickle_with_their_pictures():
    for path in EXAMPLES.iterdir():
        report = lcdscope.check(path)
        copy = pickle.loads(pickle.dumps(report))
        assert (copy, str(copy), copy.findings) == (report, str(report), report.findings)
        assert copy.screen == report.screen
        assert copy.screen.to_png() == report.screen.to_png()
    certificate = lcdscope.certify(BOOT, module="all")
    assert pickle.loads(pickle.dumps(certificate)).modules == certificate.modules


def test_pictures_and_pages(cli):
    hostile = cli.put("<script>.sr", "boot.sr")
    report = lcdscope.check(hostile, html=cli.folder / "page.html")
    assert (cli.folder / "page.html").read_text().lower().startswith("<!doctype html")
    notebook = ElementTree.fromstring(report._repr_html_())
    assert notebook[0].tag.endswith("svg") and notebook[1].text == str(report)
    for extension in "png", "svg", "expect":
        ours, theirs = cli.folder / f"python.{extension}", cli.folder / f"command.{extension}"
        report.screen.save(ours)
        cli("screen", hostile, "-o", theirs)
        assert ours.read_bytes() == theirs.read_bytes()
    assert report.screen._repr_svg_() == (cli.folder / "command.svg").read_text()
    with pytest.raises(lcdscope.Error, match="No such file"):
        report.screen.save(cli.folder / "absent/boot.png")


def test_real_captures_show_their_known_screens(corpus):
    entries = [e for e in json.loads((corpus / "manifest.json").read_text()) if e["file"].startswith("real/")]
    assert entries
    for entry in entries:
        report = lcdscope.check(corpus / entry["file"], module=entry["module"], size=entry["size"])
        assert report.screen.codes == tuple(tuple(map(ord, row)) for row in entry["screen"])
        assert entry["verdict"] in (None, report.verdict)
