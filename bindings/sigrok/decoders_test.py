"""The decoders through sigrok-cli, against `lcdscope decode` and against what each capture means to show."""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "captures/examples"
PARALLEL = "lcdscope:rs=D0:e=D1:d4=D2:d5=D3:d6=D4:d7=D5"
BY_INDEX = "lcdscope:rs=0:e=1:d4=2:d5=3:d6=4:d7=5"
WAKE_UP = [3, 3, 3, 2]
SET_UP = [0x28, 0x0C, 0x01, 0x06]


def sigrok(path, stack, *args):
    raw = ["-I", "binary:numchannels=8:samplerate=1000000"] if path.suffix == ".bin" else []
    command = ["sigrok-cli", "-i", path, *raw, "-P", stack, *args]
    return subprocess.run(command, capture_output=True, text=True)


def annotations(path, stack, classes):
    """(start, end, longest label) of each."""
    decoder = stack.rpartition(",")[2].partition(":")[0]
    done = sigrok(path, stack, "-A", f"{decoder}={classes}", "--protocol-decoder-samplenum")
    assert (done.returncode, done.stderr) == (0, "")
    return [(int(start), int(end), label)
            for start, end, label in re.findall(r"^(\d+)-(\d+) \S+ (.*)$", done.stdout, re.M)]


def labels(path, stack, classes):
    return [label for _, _, label in annotations(path, stack, classes)]


def final_screen(path, stack):
    return [row.rstrip() for row in labels(path, stack, "screens")[-1].split("|")[1:-1]]


def rows(path, stack):
    """Each row's (end in microseconds, label), from one run."""
    done = sigrok(path, stack, "--protocol-decoder-jsontrace")
    assert (done.returncode, done.stderr) == (0, "")
    found = defaultdict(list)
    # sigrok-cli does not escape the labels, so its output is not always JSON.
    event = r'"E", "ts": ([\d.]+), "pid": "lcdscope\S+", "tid": "(.*?)", "name": "(.*)"}'
    for end, row, label in re.findall(event, done.stdout):
        found[row].append((float(end), label))
    return found


def assert_agrees(cli, path, stack, *flags):
    result = cli.report("check", path, *flags, exits=None)["results"][0]
    found = rows(path, stack)
    for row, more in ("Operations", []), ("Transactions", ["--transactions"]):
        lines = cli("decode", path, "--format=jsonl", *flags, *more).stdout.splitlines()
        assert 0 < len(lines) == len(found[row])
        for (end, label), entry in zip(found[row], map(json.loads, lines)):
            assert end == pytest.approx(entry["time"] * 1e6, abs=1e-3)
            assert label.startswith(entry.get("description") or ("Read" if entry["rw"] else "Write"))
    assert found["Screen text"][-1][1].removeprefix("Off: ") == f"|{'|'.join(result['screen']['text'])}|"
    findings = [re.match(r"(?:So far: )?(\w+) (\S+):", label) for _, label in found["Findings"]]
    assert {match.groups() for match in findings if match} == {
        (finding["severity"], finding["rule"]) for finding in result["findings"]}
    return result["screen"]


@pytest.mark.parametrize("name, stack, row", [
    ("missing-wait.sr", PARALLEL, "Pump running"),
    ("backpack.sr", "i2c:scl=D0:sda=D1,lcdscope_i2c", "Wind 12 km/h north"),
    ("backpack.sr", "i2c:scl=D0:sda=D1:address_format=unshifted,"
     "lcdscope_i2c:bus=pcf8574:address=0x27:wiring=ywrobot", "Wind 12 km/h north"),
    ("oled-spi.sr", "spi:cs=D0:clk=D1:mosi=D2,lcdscope_spi", "Track 7 of 12"),
    ("oled-spi.sr", "spi:clk=D1:mosi=D2:wordsize=1,lcdscope_spi:bus=ssd1311-spi", "Track 7 of 12"),
])
def test_the_examples(cli, name, stack, row):
    assert assert_agrees(cli, EXAMPLES / name, stack)["text"][1].rstrip() == row


def test_the_real_captures(cli, corpus):
    manifest = json.loads((corpus / "manifest.json").read_text())
    entries = [entry for entry in manifest if re.fullmatch(r"real/.*\.sr", entry["file"])]
    assert entries
    for entry in entries:
        path, pins = corpus / entry["file"], [f"{pin}={name}" for pin, name in entry["pins"].items()]
        stack = ":".join(["lcdscope", *pins, f"module={entry['module']}", f"size={entry['size']}"])
        screen = assert_agrees(cli, path, stack, "--module", entry["module"], "--size", entry["size"])
        assert screen["codes"] == [list(map(ord, row)) for row in entry["screen"]]


def test_a_fault_is_marked_where_it_happens():
    path = EXAMPLES / "missing-wait.sr"
    clear = {label: end for _, end, label in annotations(path, PARALLEL, "instruction")}["Clear Display"]
    assert (clear, clear + 36480, "Busy for about 1.52 ms") in annotations(path, PARALLEL, "busy")
    [(start, end, label)] = annotations(path, PARALLEL, "findings")
    assert (start, end - start) == (clear, 155 * 24) and label.startswith("violation busy.write")
    assert [label[7] for label in labels(path, PARALLEL, "while-busy")] == list("Boiler ")
    assert labels(path, PARALLEL + ":ignore=busy", "findings") == []
    assert labels(EXAMPLES / "boot.sr", PARALLEL, "findings:while-busy") == []


def test_the_module_option_sets_glass_and_limits():
    assert len(labels(EXAMPLES / "boot.sr", PARALLEL + ":module=mop-al242a", "screen")[-1]) == 2 * 25 + 1
    assert "Busy for about 6.2 ms" in labels(EXAMPLES / "boot.sr", PARALLEL + ":module=ws0010", "busy")


def test_screens_do_not_overlap():
    spans = annotations(EXAMPLES / "boot.sr", PARALLEL, "screens")
    assert all(before[1] <= after[0] for before, after in zip(spans, spans[1:]))


# Simulated at 1 MHz, from the datasheets' timing diagrams.

def nibbles(text, wake_up=WAKE_UP, instructions=SET_UP):
    """(RS, nibble, microseconds to wait afterwards)."""
    halves = [(0, nibble, 5000) for nibble in wake_up]
    for rs, byte in [(0, code) for code in instructions] + [(1, code) for code in text]:
        halves += (rs, byte >> 4, 2), (rs, byte & 15, 3000 if byte == 1 else 80)
    return halves


def saved(tmp_path, samples):
    path = tmp_path / "capture.bin"
    path.write_bytes(bytes(samples))
    return path


def strobed(halves, idle=0):
    samples = [idle] * 2000
    for rs, nibble, wait in halves:
        lines = idle | rs | nibble << 2
        samples += [lines] * 3 + [lines ^ 2] * 3 + [lines] * wait
    return samples


def test_a_capture_that_ends_on_its_last_edge(tmp_path):
    samples = strobed(nibbles(b"The end"))
    assert final_screen(saved(tmp_path, samples[:-79]), BY_INDEX + ":glitch=off")[0] == "The end"
    # Otherwise it takes 32 more samples to tell that edge from a spike.
    assert final_screen(saved(tmp_path, samples[:-79 + 32]), BY_INDEX)[0] == "The end"


def test_a_capture_that_ends_before_its_halves_are_paired(tmp_path):
    path = saved(tmp_path, strobed(nibbles(b"7", wake_up=[], instructions=[0xC0])))
    assert re.fullmatch(r"\|░{16}\|7░{15}\|\??", labels(path, BY_INDEX, "screen")[-1])


def test_a_stray_strobe(tmp_path):
    halves = nibbles(b"Battery level is 87 percent")
    halves.insert(28, (1, 0, 80))
    found = labels(saved(tmp_path, strobed(halves) + [0] * 20_000), BY_INDEX, "violation")
    assert any("protocol.nibble-sync" in label for label in found)


def test_an_8080_bus(tmp_path):
    path = saved(tmp_path, strobed(nibbles(b"Intel", wake_up=[0] * 5 + [2]), idle=2))
    assert final_screen(path, BY_INDEX.replace(":e=", ":wr=") + ":module=ws0010")[0] == "Intel"


def clocked(frames):
    """SCK, MOSI and CS# on channels 0 to 2, from (bits, microseconds to wait afterwards)."""
    samples = [4] * 2000
    for bits, wait in frames:
        samples += [0] * 3 + [int(bit) * 2 | sck for bit in bits for sck in (0, 0, 1, 1)]
        samples += [0] * 3 + [4] * wait
    return samples


def test_a_ws0010_needs_single_bits(tmp_path):
    frames = [(f"00{code:08b}", 7000) for code in (0x38, 0x08, 0x01, 0x06, 0x17, 0x0C)]
    path = saved(tmp_path, clocked(frames + [(f"10{code:08b}", 700) for code in b"Hello world"]))
    for options in "", ":bus=ws0010-spi":
        stack = "spi:clk=0:mosi=1:cs=2:wordsize=1,lcdscope_spi" + options
        assert final_screen(path, stack)[0] == "Hello world"
    assert "word size to 1" in sigrok(path, "spi:clk=0:mosi=1:cs=2,lcdscope_spi:bus=ws0010-spi").stderr


def test_a_shift_register(tmp_path):
    # Adafruit's backpack: RS on Q1, E on Q2, DB7 to DB4 on Q3 to Q6, the backlight on Q7.
    frames = [(f"1{f'{nibble:04b}'[::-1]}{e}{rs}0", wait if step == 2 else 5)
              for rs, nibble, wait in nibbles(b"Hello world") for step, e in enumerate((0, 1, 0))]
    for options in "", ":bus=74hc595:wiring=adafruit-spi":
        stack = "spi:clk=0:mosi=1:cs=2,lcdscope_spi" + options
        assert final_screen(saved(tmp_path, clocked(frames)), stack)[0] == "Hello world"


def i2c(frames, ack):
    """SCL and SDA on channels 0 and 1, at 100 kHz."""
    samples = [3] * 2000
    for data, wait in frames:
        bits = "".join(f"{byte:08b}{int(not ack)}" for byte in data) + "0"
        samples += [1] * 5 + [int(bit) * 2 | (tick >= 5) for bit in bits for tick in range(10)]
        samples += [3] * (wait + 5)
    return samples


@pytest.mark.parametrize("text", ["A", "Hi", "Hello world"])
def test_a_short_capture_of_a_backpack(tmp_path, text):
    frames = [([0x4E, nibble << 4 | 8 | e << 2 | rs], wait)
              for rs, nibble, wait in nibbles(text.encode()) for e in (0, 1, 0)]
    assert final_screen(saved(tmp_path, i2c(frames, ack=True)), "i2c:scl=0:sda=1,lcdscope_i2c")[0] == text


ST7036_START = [0x38, 0x39, 0x1D, 0x78, 0x5E, 0x6A, 0x0C, 0x01]
THREE_ROWS = [(0, code) for code in ST7036_START] + [
    step for row, text in enumerate([b"First row", b"Second row", b"Third row"])
    for step in [(0, 0x80 | row << 4), *((1, code) for code in text)]]


def wait_after(rs, code):
    return 50 if rs else {0x6A: 200_000, 0x01: 1200}.get(code, 50)


def test_an_st7036_on_its_own_i2c_port(tmp_path):
    frames = [([0x7C, rs << 6, code], wait_after(rs, code)) for rs, code in THREE_ROWS]
    path = saved(tmp_path, i2c(frames, True))
    for options in "", ":bus=i2c:address=3E":
        stack = "i2c:scl=0:sda=1,lcdscope_i2c" + options
        assert final_screen(path, stack) == ["First row", "Second row", "Third row"]
    assert "Follower Control" in " ".join(labels(path, stack, "instruction"))


def test_an_st7036_on_spi_has_its_rs_on_miso(tmp_path):
    samples = [sample | rs << 3 for rs, code in THREE_ROWS
               for sample in clocked([(f"{code:08b}", wait_after(rs, code))])]
    path = saved(tmp_path, samples)
    stack = "spi:clk=0:mosi=1:cs=2:miso=3,lcdscope_spi:bus=spi-rs"
    assert final_screen(path, stack) == ["First row", "Second row", "Third row"]
    assert labels(path, stack, "violation:warning") == []
    assert "RS as its MISO" in sigrok(path, stack.replace(":miso=3", "")).stderr


def test_an_mcp23008_and_its_absence(tmp_path):
    frames = [([0x40, 0x00, 0x00], 5)] + [([0x40, 0x09, 0x80 | nibble << 3 | e << 2 | rs << 1], wait)
                                          for rs, nibble, wait in nibbles(b"Hello world") for e in (0, 1, 0)]
    stack = "i2c:scl=0:sda=1,lcdscope_i2c"
    path = saved(tmp_path, i2c(frames, ack=True))
    assert final_screen(path, stack)[0] == "Hello world"
    assert labels(path, stack, "note")[0] == "Found module=hd44780 bus=mcp23008 address=0x20 wiring=adafruit"
    path = saved(tmp_path, i2c(frames, ack=False))
    [finding] = labels(path, stack + ":bus=mcp23008:address=20:wiring=adafruit", "findings")
    assert "protocol.no-ack" in finding


@pytest.mark.parametrize("stack, message", [
    (PARALLEL.replace(":e=D1", ""), "The bus 6800-4 also needs e."),
    (PARALLEL + ":bus=6800-8", "also needs d0, d1, d2, d3."),
    (PARALLEL + ":bus=pcf8574", "The bus is auto or one of"),
    (PARALLEL + ":module=hd4478", "unknown module 'hd4478'"),
    (PARALLEL + ":ignore=bussy", "bussy"),
    ("spi:clk=D1:miso=D2,lcdscope_spi", "needs MOSI"),
    ("spi:clk=D1:mosi=D2,lcdscope_spi:bus=74hc595", "needs CS#"),
])
def test_mistakes_are_named(stack, message):
    assert message in sigrok(EXAMPLES / "boot.sr", stack).stderr
