"""`lcdscope check` on files and folders."""

import json
import os
import pty
import re
import resource
import subprocess
import urllib.parse
import xml.etree.ElementTree as ElementTree

import pytest

PUMP = "Boiler 64.5\\xDFC\nPump running\n"


def verdicts(report):
    return [(result["file"], result["verdict"]) for result in report["results"]]


@pytest.fixture
def mixed(cli):
    cli.put("ci/b.sr", "boot.sr")
    cli.put("ci/a/wait.sr", "missing-wait.sr")
    cli.put("ci/broken.sr", "not a zip file")
    cli.put("ci/notes.txt", "Taken on Tuesday.\n")
    cli.put("ci/empty.log", "")
    cli.put("ci/.cache/old.sr", "missing-wait.sr")
    (cli.folder / "ci/loop").symlink_to(".")
    os.mkfifo(cli.folder / "ci/pipe")
    return cli


def test_a_bad_file_is_one_row_and_other_files_are_skipped(mixed):
    assert verdicts(mixed.report("check", "ci", "ci/b.sr", exits=2)) == [
        ("ci/a/wait.sr", "fail"), ("ci/b.sr", "pass"), ("ci/broken.sr", "error")]
    done = mixed("check", "ci/", exits=2)
    assert "ci/broken.sr" in done.stderr
    assert done.stdout.count("violation busy.write") == 1
    assert done.stdout.endswith("3 captures: 1 passed, 1 failed, 1 error; 2 other files skipped\n")


def test_what_is_named_is_never_skipped(mixed):
    report = mixed.report("check", "ci/notes.txt", "gone.sr", "ci/b.sr", exits=2)
    assert verdicts(report) == [("ci/b.sr", "pass"), ("ci/notes.txt", "error"), ("gone.sr", "error")]


def test_a_folder_without_captures_is_an_error(cli):
    cli.put("ci/notes.txt", "Nothing here.\n")
    assert "ci: the folder holds no capture" in cli("check", "ci", "examples/boot.sr", exits=2).stderr


def test_failure_outranks_inconclusive(cli):
    open_limits = ["check", "--strict", "--samplerate", "2M", cli.put_tight("tight.vcd")]
    cli(*open_limits, exits=3)
    cli(*open_limits, "examples/glitch.vcd", exits=1)


@pytest.mark.parametrize("kind", ["text", "json", "junit"])
def test_output_is_the_same_for_any_jobs(mixed, kind):
    for n in range(150):
        mixed.put(f"ci/many/{n}.vcd", "glitch.vcd")
    runs = [mixed("check", "ci", "--format", kind, "--jobs", jobs, exits=2) for jobs in ["1", "2", "7"]]
    assert len({(done.stdout, done.stderr) for done in runs}) == 1


@pytest.mark.parametrize("name", ["boot.expect", "boot.sr.expect"])
def test_an_expectation_beside_a_capture_is_picked_up(cli, name):
    cli.put("ci/boot.sr", "boot.sr")
    cli.put(f"ci/{name}", PUMP)
    cli("check", "ci")
    cli.put(f"ci/{name}", "Other\n")
    assert "expect.mismatch" in cli("check", "ci/boot.sr", exits=1).stdout
    cli("check", "ci", "--expect", cli.put("right.expect", PUMP))


def test_plain_and_toml_expectations_both_count(cli):
    cli.put("ci/boot.sr", "boot.sr")
    cli.put("ci/boot.expect.toml", "display_on = false\n")
    cli("check", "ci", exits=1)
    cli.put("ci/boot.expect", PUMP)
    cli("check", "ci", exits=1)
    cli.put("ci/boot.expect.toml", "display_on = true\n")
    cli("check", "ci")
    cli.put("ci/boot.expect", "Other\n")
    cli("check", "ci", exits=1)


def test_update_writes_only_what_is_missing_or_wrong(cli):
    for name in ["new", "wrong", "wild", "twin"]:
        cli.put(f"ci/{name}.sr", "boot.sr")
    cli.put("ci/twin.vcd", "backpack.sr")
    cli.put("ci/wrong.expect", "Other\n")
    wild = cli.put("ci/wild.expect", PUMP.replace("64", "\\?\\?"))
    cli("check", "ci", "--update")
    for name in ["new.expect", "wrong.expect", "twin.sr.expect"]:
        assert (cli.folder / "ci" / name).read_text().splitlines()[1] == "Pump running    "
    assert "\\?" in wild.read_text()
    assert "wrote" not in cli("check", "ci", "--update").stdout


def test_update_spares_toml_and_doubtful_screens(cli):
    cli.put("ci/boot.sr", "boot.sr")
    cli.put("ci/boot.expect.toml", "display_on = false\n")
    cli.put("ci/glitch.vcd", "glitch.vcd")
    whole = (cli.folder / "examples/glitch.vcd").read_text()
    cli.put("ci/cut.vcd", whole[:whole.index("\n#", len(whole) // 2) + 4])
    before = {path: path.read_bytes() for path in (cli.folder / "ci").iterdir()}
    assert cli("check", "ci", "--update", exits=1).stdout.count("no expectation written") == 2
    assert {path: path.read_bytes() for path in (cli.folder / "ci").iterdir()} == before


def test_settings_apply_below_their_folder_and_yield_to_the_command_line(cli):
    cli.put("ci/lcdscope.toml", 'module = "own.toml"\nignore = ["busy"]\n[pins]\nrs = "D0"\ne = 1\n')
    cli.put("ci/own.toml", 'inherits = "hd44780"\nname = "Own"\nsize = "20x2"\n')
    cli.put("ci/deep/lcdscope.toml", 'size = "24x2"\n')
    cli.put("ci/wait.sr", "missing-wait.sr")
    cli.put("ci/deep/wait.sr", "missing-wait.sr")
    assert [result["size"] for result in cli.report("check", "ci")["results"]] == ["24x2", "20x2"]
    assert cli.report("check", "ci/deep/wait.sr", "--size", "16x2")["results"][0]["size"] == "16x2"


@pytest.mark.parametrize("line, cause", [
    ('modul = "hd44780"', "module"), ('size = "big"', "big"), ('ignore = ["busy.wrote"]', "busy.wrote"),
    ('strict = "yes"', "strict"), ("size = ", "")])
def test_a_mistake_in_the_settings_names_its_line(cli, line, cause):
    cli.put("ci/lcdscope.toml", f"# Shared options\n{line}\n")
    cli.put("ci/boot.sr", "boot.sr")
    report = cli.report("check", "ci", "examples/boot.sr", exits=2)
    assert verdicts(report) == [("ci/boot.sr", "error"), ("examples/boot.sr", "pass")]
    assert re.match(f"ci/lcdscope.toml: line 2.*{cause}", report["results"][0]["error"])


def test_junit_is_valid_for_any_name(mixed):
    mixed.put(os.fsdecode(b"ci/<&\"\x01\xff\xef\xbf\xbf]]>.sr"), "missing-wait.sr")
    mixed.put_tight("ci/slow/tight.vcd")
    mixed.put("ci/slow/lcdscope.toml", "strict = true\nsamplerate = 2_000_000\n")
    suite = ElementTree.fromstring(mixed("check", "ci", "--format", "junit", exits=2).stdout)[0]
    assert [suite.get(key) for key in ["tests", "failures", "errors", "skipped"]] == ["5", "2", "1", "1"]
    outcomes = [[child.tag for child in case] for case in suite]
    assert outcomes == [["failure"], ["failure"], [], ["error"], ["skipped"]]


def test_the_index_links_to_a_page_for_each_capture(mixed):
    mixed.put("ci/a/b.sr", "backpack.sr")
    mixed.put("ci/<script>#?.sr", "boot.sr")
    mixed("check", "ci", "--html", "my report#1.html", exits=2)
    index = (mixed.folder / "my report#1.html").read_text()
    links = re.findall(r'<a href="([^"#?]+)">([^<]+)</a>', index)
    assert len({link for link, _ in links}) == 4
    assert "<script>#" not in index
    for link, name in links:
        assert name in (mixed.folder / urllib.parse.unquote(link)).read_text()


def test_a_report_is_written_whole_or_not_at_all(cli):
    old = cli.put("out/report.json", "the old report")
    cli("check", "examples", "--format", "json", "-o", old, exits=2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert old.read_text() == "the old report"
    assert list(old.parent.iterdir()) == [old]


def test_a_long_report_is_whole_and_an_interrupted_one_is_absent(cli):
    for n in range(300):
        cli.put(f"ci/{n}.vcd", "glitch.vcd")
    assert len(json.loads(cli("check", "ci", "--format", "json", exits=1).stdout)["results"]) == 300
    os.mkfifo(cli.folder / "last")
    command = [os.environ["LCDSCOPE"], "check", "ci", "last", "--format", "json", "--jobs", "1"]
    with subprocess.Popen(command, cwd=cli.folder, stdout=subprocess.PIPE) as run:
        with open(cli.folder / "last", "wb"):
            run.terminate()
            assert run.stdout.read() == b""


def test_the_progress_bar_goes_to_a_terminal_only(cli):
    terminal, other_end = pty.openpty()
    command = [os.environ["LCDSCOPE"], "check", "-", "examples/boot.sr", "--jobs", "1"]
    with subprocess.Popen(command, cwd=cli.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=other_end, env={**os.environ, "TERM": "xterm"}) as run:
        os.close(other_end)
        # The bar appears only once the work has taken a while.
        with pytest.raises(subprocess.TimeoutExpired):
            run.wait(1)
        report = run.communicate((cli.folder / "examples/boot.sr").read_bytes())[0]
    assert b"%" in os.read(terminal, 1000)
    assert b"\x1b" not in report and b"2 passed" in report


def test_the_schema_rejects_a_damaged_report(cli):
    cli.schema.check_schema(cli.schema.schema)
    report = cli.report("check", "examples", "--expect", cli.put("x.expect", "Other\n"), exits=1)
    report["results"][0]["added later"] = 1
    assert cli.schema.is_valid(report)
    del report["results"][0]["screen"]["codes"]
    assert not cli.schema.is_valid(report)
