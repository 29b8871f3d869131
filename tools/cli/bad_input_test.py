"""Damaged, enormous and long captures, each under a memory cap of 1 GiB."""

import gzip
import json
import resource
import zipfile

import pytest

MIB = 1 << 20
VCD_HEAD = b"$timescale 1 ns $end $var wire 1 ! E $end $enddefinitions $end\n"
METADATA = (b"[device 1]\ncapturefile=logic-1\ntotal probes=2\nsamplerate=24 MHz\n"
            b"probe1=A\nprobe2=B\nunitsize=1\n")


def capped(mib=1024):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (mib * MIB, mib * MIB))}


def endless(start, filler):
    """A small gzip file that inflates to 2 GiB."""
    return gzip.compress(start) + gzip.compress(filler * (4 * MIB // len(filler))) * 512


def session(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in {"version": [b"2"], "metadata": [METADATA], **members}.items():
            with archive.open(name.replace("_", "-"), "w") as member:
                member.writelines(pieces)


@pytest.mark.parametrize("name, content, cause", [
    ("empty.sr", lambda: b"", "the file is empty"),
    ("noise.sr", lambda: bytes(range(256)) * 9, "byte 0"),
    ("backwards.vcd", lambda: VCD_HEAD + b"#9 1!\n#5 0!\n", "line 3: time goes backwards"),
    ("backwards.csv", lambda: b"Time [s],E\n0.2,1\n0.1,0\n", "line 3: time goes backwards"),
    ("word.vcd.gz", lambda: endless(VCD_HEAD + b"#0 1!\n", b"1"), "line 3: a word is longer than the limit"),
    ("line.csv.gz", lambda: endless(b"Time [s],E\n0.1,1\n0.2,0\n", b"1"), "line 4: it is longer"),
    ("comment.vcd.gz", lambda: endless(b"$comment ", b"word "), "limit"),
    ("scopes.vcd.gz", lambda: endless(b"", b"$scope module m $end\n"), "limit"),
    ("signals.vcd.gz", lambda: endless(b"", b"$var wire 1 ! E $end\n"), "limit"),
    ("vector.vcd", lambda: b"$var wire 2000000000 ! E $end $enddefinitions $end\n#0 b0 !\n", "limit"),
    ("columns.csv", lambda: b"Time [s]" + b",E" * 5000 + b"\n0.1" + b",1" * 5000 + b"\n", "limit"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_file_is_refused_with_its_name_and_the_cause(cli, name, content, cause):
    (cli.folder / name).write_bytes(content())
    done = cli("check", name, exits=2, **capped())
    assert done.stderr.startswith(f"lcdscope: {name}: ") and cause in done.stderr
    assert done.stdout == ""


def test_a_bad_crc_names_the_member(cli):
    path = cli.folder / "examples/boot.sr"
    crc = zipfile.ZipFile(path).getinfo("logic-1-1").CRC
    path.write_bytes(path.read_bytes().replace(crc.to_bytes(4, "little"), (crc ^ 1).to_bytes(4, "little")))
    assert "member 'logic-1-1': the data is damaged (bad CRC)" in cli("check", path, exits=2).stderr


def test_enormous_metadata_is_refused(cli):
    session(cli.folder / "big.sr", metadata=[METADATA, b"\n" * (9 * MIB)])
    done = cli("check", "big.sr", exits=2, **capped())
    assert "member 'metadata': it is larger than the limit" in done.stderr


def test_an_enormous_expectation_is_refused(cli):
    lines = cli.put("lines.expect", "\n" * (7 * MIB))
    done = cli("check", "examples/boot.sr", "--expect", lines, exits=2, **capped())
    assert "lines.expect: it has more than the limit" in done.stderr


def test_a_member_larger_than_memory_streams(cli):
    session(cli.folder / "idle.sr", logic_1_1=[bytes(MIB)] * 192 + [b"\1\0"])
    info = json.loads(cli("info", "idle.sr", "--format", "json", **capped(128)).stdout)
    assert [channel["edges"] for channel in info["channels"]] == [2, 0]
    assert info["length"] == pytest.approx(192 * MIB / 24e6)


def test_a_file_name_cannot_drive_the_terminal(cli):
    cli.put("ci/\x1b[2J.sr", "not a zip file")
    done = cli("check", "ci", exits=2)
    assert "\\x1b[2J.sr" in done.stderr and "\x1b" not in done.stdout + done.stderr


def test_a_long_run_of_faults_is_counted_in_full_with_or_without_reading_ahead(cli):
    path = cli.put_tight("long.vcd")
    strobes = 100_000
    with path.open("a") as vcd:
        for n in range(strobes):
            time = 300_000_000 + n * 100_000
            vcd.write(f"#{time} b{0x41 + n % 26:b} d #{time + 1000} 1e #{time + 1100} 0e\n")
    alone, threaded = (cli.report("check", path, "--jobs", jobs, exits=1, **capped()) for jobs in "14")
    assert alone == threaded
    counts = {finding["rule"]: finding["count"] for finding in threaded["results"][0]["findings"]}
    assert counts["timing.pulse-width"] == strobes
    margins = {margin["key"]: margin["count"] for margin in threaded["results"][0]["margins"]}
    assert margins["cycle"] == threaded["results"][0]["transactions"] - 1
