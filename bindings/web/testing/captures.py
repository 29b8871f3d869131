"""Simulated captures of a driver on an 8-bit bus, in the formats that people drop on the page."""

import json
import struct
import zipfile

PINS = ["RS", "E", *(f"DB{bit}" for bit in range(8))]
RATE = 10_000_000


def levels(rows, clear=True):
    """The sample number and the levels of PINS at each change, and last at the end."""
    cycles = [(0, code) for code in [0x38, 0x0C] + [0x06, 0x01] * clear]
    for address, row in zip((0x80, 0xC0), rows):
        cycles += [(0, address), *((1, code) for code in row.encode())]
    changes = [(0, [0] * len(PINS))]
    for n, (rs, code) in enumerate(cycles, 1):
        data = [code >> bit & 1 for bit in range(8)]
        changes += [(n * 30_000 + after, [rs, e, *data]) for after, e in [(0, 0), (11, 1), (34, 0)]]
    return [*changes, (changes[-1][0] + 10_000, changes[-1][1])]


def write_csv(path, rows, names=PINS, **options):
    lines = [f"{sample / RATE:.9f}," + ",".join(map(str, row)) for sample, row in levels(rows, **options)]
    path.write_text("\n".join([",".join(["Time [s]", *names]), *lines, ""]))
    return path


def sal_run(length):
    """Most significant part first: six bits, then seven at a time, each with a bit that says more follows."""
    value, tail = length - 1, []
    while value > 0x3F:
        tail.insert(0, value & 0x7F | (0x80 if tail else 0))
        value >>= 7
    return bytes([value | (0x40 if tail else 0), *tail])


def write_sal(path, rows):
    changes = levels(rows)
    end = changes[-1][0]
    members = [{"file": f"./digital-{n}.bin", "type": "Digital", "index": n} for n in range(len(PINS))]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as capture:
        capture.writestr("meta.json", json.dumps({"binData": members}))
        for n in range(len(PINS)):
            flips = [sample for (_, old), (sample, new) in zip(changes, changes[1:]) if old[n] != new[n]]
            runs = b"".join(sal_run(last - first) for first, last in zip([0, *flips], [*flips, end]))
            head = struct.pack("<iiBd18xQqqHQ", 3, 100, 1, RATE, 1, 0, end, 0, len(runs))
            capture.writestr(f"digital-{n}.bin", b"<SALEAE>" + head + runs)
    return path


def write_long_vcd(path, example, megabytes):
    """The VCD file `example`, followed by a line that is told again and again to stay where it is."""
    text = example.read_text()
    filler = (next(line for line in reversed(text.split()) if line[0] in "01") + "\n").encode()
    block = filler * (1_000_000 // len(filler))
    with path.open("wb") as capture:
        capture.write(text.encode())
        for _ in range(megabytes):
            capture.write(block)
    return path
