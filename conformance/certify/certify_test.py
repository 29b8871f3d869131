"""`lcdscope certify`, on the examples and on the suite run as AVR firmware in simavr."""

import hashlib
import re
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

PROFILES = Path(__file__).parents[1] / "modules/profiles"


def rows(report, module=0):
    return {row["key"]: row for row in report["certificate"]["modules"][module]["requirements"]}


def by_module(report):
    return {module["module"]: module for module in report["certificate"]["modules"]}


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_each_requirement_has_its_status_figures_and_evidence(cli):
    captures = ["examples/missing-wait.sr", "examples/boot.sr"]
    report = cli.report("certify", *captures, "--module", "mop-al242a", exits=1)
    assert [result["verdict"] for result in report["results"]] == ["pass", "fail"]
    clear = rows(report)["clear"]
    assert (clear["status"], clear["limit"]) == ("violated", pytest.approx(1.53e-3))
    assert clear["margin"] == pytest.approx(155e-6 - 1.53e-3, abs=1e-7)
    assert clear["evidence"]["file"] == "examples/missing-wait.sr"
    assert "S6A0069" in clear["source"]
    statuses = {key: row["status"] for key, row in rows(report).items()}
    assert {statuses["cycle"], statuses["init.sequence"]} == {"met"}
    assert {statuses["home"], statuses["power_on"], statuses["busy.stuck"]} == {"not exercised"}
    assert statuses["unobservable"] == "not observable"


def test_what_was_not_tried_stands_by_the_verdict(cli):
    verdict = cli("certify", "examples/boot.sr", "--module", "mop-al242a").stdout.split("PASS")[1]
    assert "wait after power-on" in verdict and "Supply voltage" in verdict


def put_writes(cli, path, codes):
    """A correct VCD of an 8-bit bus. A code from 0x100 on is data."""
    lines = ["$timescale 1 ns $end", "$var wire 1 r RS $end", "$var wire 1 e E $end",
             "$var wire 8 d DB [7:0] $end", "$enddefinitions $end", "#0 0r 0e b0 d"]
    for n, code in enumerate(codes):
        time = (n + 10) * 5_000_000
        lines.append(f"#{time} {code >> 8}r b{code & 0xFF:b} d #{time + 1000} 1e #{time + 2000} 0e")
    return cli.put(path, "\n".join(lines) + f"\n#{(len(codes) + 10) * 5_000_000}\n")


START = [0x38, 0x38, 0x38, 0x38, 0x0C, 0x06, 0x01]
HI = [0x148, 0x169]


@pytest.mark.parametrize("codes, lacking, advice", [
    (START + HI, set(), None),
    (START + HI[:1], {"data"}, "two characters"),
    ([0x01, 0x80] + HI, {"init.sequence"}, "the whole initialisation"),
    (HI + START, {"clear"}, "a Clear Display and the operation after it"),
    (HI, {"init.sequence", "clear", "instruction"}, "an instruction"),
])
def test_a_pass_needs_the_core_exercised(cli, codes, lacking, advice):
    put_writes(cli, "a.vcd", codes)
    report = cli.report("certify", "a.vcd", "--module", "hd44780", exits=3 if lacking else 0)
    gaps = {key for key, row in rows(report).items() if "needed" in row and row["status"] == "not exercised"}
    assert gaps - {"address_hold"} == lacking
    fixes = by_module(report)["hd44780"]["fixes"]
    assert advice in " ".join(fixes) if lacking else fixes == []


def test_captures_that_exercise_the_core_between_them_pass(cli):
    put_writes(cli, "start.vcd", START + HI[:1])
    put_writes(cli, "text.vcd", HI + HI)
    cli("certify", "start.vcd", "text.vcd", "--module", "hd44780")


def test_it_names_the_driver_the_bus_the_screen_and_what_is_assumed(cli):
    args = ["certify", "examples/backpack.sr", "--name", "<i>Mine\x1b", "--power-on", "0",
            "--html", "page.html"]
    text = cli(*args).stdout
    assert "Driver: <i>Mine" in text and "\x1b" not in text
    assert "PCF8574 backpack, SCL=D0" in text and "│Weather station" in text and "█" in text
    assert re.search(r"^met +wait after power-on .*\*$", text, re.M) and "* rest on the time given by" in text
    page = (cli.folder / "page.html").read_text()
    assert "for &lt;i&gt;Mine" in page and "<i>" not in page
    assert "<svg" in page and "rests on the time" in page
    assert cli.report(*args)["certificate"]["driver"] == "<i>Mine\x1b"


def test_digests_are_those_of_the_files(cli):
    certificate = cli.report("certify", "examples/boot.sr", "--module", "mop-al242a")["certificate"]
    assert certificate["captures"][0]["sha256"] == sha256(cli.folder / "examples/boot.sr")
    assert certificate["modules"][0]["sha256"] == sha256(PROFILES / "mop-al242a.toml")
    assert certificate["modules"][0]["inherited_sha256"] == [sha256(PROFILES / "controllers/s6a0069.toml")]
    assert certificate["version"] in cli("--version").stdout


def test_an_unresolved_limit_passes_check_but_not_certify(cli):
    coarse = [cli.put_tight("tight.vcd"), "--module", "hd44780", "--samplerate", "2M"]
    cli("check", *coarse)
    report = cli.report("certify", *coarse, exits=3)
    assert report["results"][0]["verdict"] == "inconclusive"
    setup = rows(report)["address_setup"]
    assert setup["status"] == "unresolved"
    cli("certify", *coarse[:-1], str(int(setup["samplerate_needed"])))


def test_the_matrix_gives_the_least_change_also_from_a_pipe(cli):
    capture = cli.folder / "examples/boot.sr"
    report = cli.report("certify", "-", "--module", "all", input=capture.read_bytes(), exits=1)
    assert report["certificate"]["captures"] == [{"file": "-", "sha256": sha256(capture)}]
    assert len(report["results"]) == 5
    assert by_module(report)["mop-al242a"]["verdict"] == "pass"
    assert by_module(report)["mop-ao204a"]["fixes"] == ["wait 6.2 ms after Clear Display"]


def test_a_module_without_the_bus_is_no_pass(cli):
    modules = by_module(cli.report("certify", "examples/oled-spi.sr", "--module", "all"))
    assert [module["verdict"] for module in modules.values()] == ["pass"] + ["not applicable"] * 4
    assert "ssd1311-spi" in cli("certify", "examples/oled-spi.sr", "--module", "mop-al242a", exits=2).stderr


def test_a_borrowed_figure_only_warns(cli):
    args = ["certify", "examples/missing-wait.sr", "--module", "mdob42005cv"]
    assert rows(cli.report(*args))["clear"]["status"] == "warning"
    cli(*args, "--strict", exits=1)


def test_an_ignored_rule_stays_in_sight(cli):
    text = cli("certify", "examples/missing-wait.sr", "--module", "hd44780", "--ignore", "busy").stdout
    assert "PASS hd44780: 1 violated (1 ignored)" in text


def test_a_lost_nibble_is_the_one_thing_to_mend(cli):
    report = cli.report("certify", "examples/glitch.vcd", "--module", "hd44780", exits=1)
    assert rows(report)["protocol.nibble-sync"]["status"] == "violated"
    assert by_module(report)["hd44780"]["fixes"] == [rows(report)["protocol.nibble-sync"]["fix"]]


def test_a_cut_or_bad_capture_cannot_certify(cli):
    whole = (cli.folder / "examples/glitch.vcd").read_text()
    cli.put("cut.vcd", whole[:whole.index("\n#", len(whole) // 2) + 4])
    report = cli.report("certify", "cut.vcd", "--module", "hd44780", "--ignore", "capture", exits=3)
    assert rows(report)["capture"]["status"] == "unresolved"
    report = cli.report("certify", "examples/boot.sr", "gone.sr", "--module", "hd44780", exits=2)
    assert by_module(report)["hd44780"]["verdict"] == "error"


def test_junit_and_the_page_keep_names_as_text(cli):
    cli.put("<b>&.sr", "missing-wait.sr")
    done = cli("certify", "<b>&.sr", "--module", "all", "--format", "junit", "--html", "page.html", exits=1)
    cases = ElementTree.fromstring(done.stdout).iter("testcase")
    outcomes = {case.get("name"): [child.tag for child in case] for case in cases
                if "al242a" in case.get("classname")}
    assert outcomes["wait after Clear Display"] == ["failure"]
    assert outcomes["wait after Return Home"] == ["skipped"]
    page = (cli.folder / "page.html").read_text()
    assert "<b>&" not in page and "&lt;b&gt;&amp;.sr" in page and sha256(cli.folder / "<b>&.sr") in page


def test_writing_the_suite_again_keeps_an_edited_adapter(cli):
    cli("suite", "--write", "suite")
    command = "cc -std=c99 -pedantic -Wall -Wextra -Werror -ffreestanding -c adapter.c lcdscope_suite.c"
    subprocess.run(command.split(), cwd=cli.folder / "suite", check=True)
    adapter = cli.put("suite/adapter.c", "/* mine */\n")
    cli("suite", "--write", "suite")
    assert adapter.read_text() == "/* mine */\n"


def simulate_example(cli, flag):
    """Leaves suite.vcd, from simavr with no display attached."""
    subprocess.run(f"avr-gcc -std=c99 -Wall -Wextra -Werror -Os -mmcu=atmega328p {flag} -DSIMAVR -idirafter "
                   "/usr/include/simavr/avr -Wl,--undefined=_mmcu,--section-start=.mmcu=0x910000 "
                   "-o suite.elf example_avr.c example_lcd.c lcdscope_suite.c".split(),
                   cwd=cli.folder, check=True)
    subprocess.run(["simavr", "suite.elf"], cwd=cli.folder, check=True, timeout=60)


def test_reads_that_no_display_answered_accuse_nobody(cli):
    cli("suite", "--write", ".")
    driver = cli.folder / "example_lcd.c"
    driver.write_text(driver.read_text().replace("polls < 1000", "polls < 20").replace("MS = 500", "MS = 50"))
    simulate_example(cli, "-DCAN_READ=1")
    report = cli.report("certify", "suite.vcd", "--suite", "--strict", exits=3)
    assert report["results"][0]["findings"][0]["rule"] == "capture.unanswered"
    assert "no display answered" in rows(report)["capture"]["evidence"]["detail"]
    assert {row["status"] for row in rows(report).values()}.isdisjoint({"violated", "warning"})


@pytest.mark.parametrize("row_offset, status", [("lcd->columns", "met"), ("20", "violated")])
def test_the_suite_as_avr_firmware(cli, row_offset, status):
    cli("suite", "--write", ".")
    driver = cli.folder / "example_lcd.c"
    driver.write_text(driver.read_text().replace("row / 2 * lcd->columns", f"row / 2 * {row_offset}"))
    simulate_example(cli, "-DROWS=4")
    report = cli.report("certify", "suite.vcd", "--suite", "--module", "mop-al164a", "--power-on", "0",
                        exits=0 if status == "met" else 1)
    scenarios = {key[6:]: row["status"] for key, row in rows(report).items() if key.startswith("suite.")}
    assert (scenarios.pop("corners"), scenarios.pop("full-screen")) == (status, status)
    assert scenarios.pop("read-back") == "not exercised"
    assert list(scenarios.values()) == ["met"] * 11
    assert rows(report)["power_on"]["status"] == "met"
    if status == "met":
        args = ["certify", "suite.vcd", "--suite", "--module", "mop-al164a"]
        assert re.search("^PASS .*; 13 of 14 scenarios$", cli(*args).stdout, re.M)
        assert "fix: give the suite the driver's read\n" in cli(*args, "--strict", exits=3).stdout


def matrix_cell(module):
    if module["verdict"] == "not applicable":
        return "–"
    counted = [row for row in module["requirements"] if not row["ignored"]]
    keys = [row["key"] for row in counted if row["status"] == "violated"]
    warns = any(row["status"] == "warning" for row in module["requirements"])
    return ", ".join(keys) or module["verdict"] + (" (w)" if warns else "")


def test_the_documented_matrix_is_what_certify_measures(cli, corpus):
    page = (Path(__file__).parents[2] / "docs/certifying.md").read_text()
    documented = re.findall(r"^\| `(\w+)` \| [^|]+@[^|]+ \| (.*) \|$", page, re.MULTILINE)
    assert len(documented) > 10
    measured = []
    for name, cells in documented:
        report = cli.report("certify", corpus / f"drivers/{name}.vcd", "--module", "all",
                            "--power-on", "0", exits=None)
        measured.append((name, " | ".join(map(matrix_cell, by_module(report).values()))))
    assert measured == documented
