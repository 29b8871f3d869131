"""A full disk, a closed pipe and Ctrl-C leave no half-written report, whatever the output."""

import os
import resource
import signal
import subprocess

import pytest

BOOT = "examples/boot.sr"
# Each command with the file in out/ that it writes.
FILE_OUTPUTS = {
    "report.txt": ["check", BOOT, "-o"],
    "report.json": ["check", BOOT, "--format", "json", "-o"],
    "report.xml": ["check", BOOT, "--format", "junit", "-o"],
    "page.html": ["check", BOOT, "--html"],
    "index.html": ["check", BOOT, "examples/glitch.vcd", "--html"],
    "certificate.json": ["certify", BOOT, "--format", "json", "-o"],
    "certificate.html": ["certify", BOOT, "--html"],
    "screen.expect": ["screen", BOOT, "-o"],
    "screen.png": ["screen", BOOT, "-o"],
    "screen.svg": ["screen", BOOT, "-o"],
    "screen.gif": ["screen", BOOT, "-o"],
    "demo.html": ["demo", "--html"],
    "live.html": ["live", "--replay", BOOT, "--html"],
    "live.sr": ["live", "--replay", BOOT, "--save"],
}
PRINTERS = [["check", BOOT], ["check", "examples", "--format", "json"], ["check", BOOT, "--format", "junit"],
            ["certify", BOOT], ["decode", BOOT], ["screen", BOOT], ["diff", BOOT, BOOT], ["info", BOOT],
            ["modules"], ["rules"], ["suite"], ["demo"], ["live", "--replay", BOOT], ["--help"],
            ["--version"]]


def room_for(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def start(cli, *args, **options):
    command = [os.environ["LCDSCOPE"], *args]
    return subprocess.Popen(command, cwd=cli.folder, stderr=subprocess.PIPE, **options)


@pytest.mark.parametrize("name", FILE_OUTPUTS)
def test_a_disk_that_fills_up_leaves_the_old_file(cli, name):
    old = cli.put(f"out/{name}", "old")
    assert "cannot write" in cli(*FILE_OUTPUTS[name], old, exits=2, preexec_fn=room_for(20)).stderr
    assert files_in(old.parent) == {name: b"old"}


@pytest.mark.parametrize("name", FILE_OUTPUTS)
def test_a_full_device_is_an_error_that_names_the_file(cli, name):
    (cli.folder / name).symlink_to("/dev/full")
    assert f"{name}: cannot write: No space left" in cli(*FILE_OUTPUTS[name], name, exits=2).stderr


def test_expectations_and_the_suite_are_written_whole_or_not_at_all(cli):
    capture = cli.put("out/boot.sr", "boot.sr")
    cli.put("out/boot.expect", "old")
    before = files_in(capture.parent)
    cli("check", capture, "--update", exits=2, preexec_fn=room_for(20))
    cli("suite", "--write", "out", exits=2, preexec_fn=room_for(20))
    assert files_in(capture.parent) == before


@pytest.mark.parametrize("args", PRINTERS, ids=" ".join)
def test_standard_output_that_takes_nothing_is_no_success(cli, args):
    with open("/dev/full", "wb") as full, start(cli, *args, stdout=full) as run:
        assert b"standard output: No space left" in run.stderr.read()
    assert run.returncode == 2
    reader, writer = os.pipe()
    os.close(reader)
    with start(cli, *args, stdout=writer) as run:
        os.close(writer)
        assert run.stderr.read() == b""
    assert run.returncode == -signal.SIGPIPE


def test_a_closed_pipe_in_the_middle_of_a_batch_leaves_only_whole_pages(cli):
    for n in range(60):
        cli.put(f"ci/{n}.vcd", "glitch.vcd")
    old = cli.put("out/index.html", "old")
    with start(cli, "check", "ci", "--html", old, stdout=subprocess.PIPE) as run:
        run.stdout.close()
    left = files_in(old.parent)
    assert run.returncode == -signal.SIGPIPE and left.pop("index.html") == b"old"
    assert all(page.rstrip().endswith(b"</html>") for page in left.values())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("name", [name for name, args in FILE_OUTPUTS.items() if args[1] == BOOT])
def test_an_interrupted_run_leaves_the_old_file(cli, name, stop):
    old = cli.put(f"out/{name}", "old")
    os.mkfifo(cli.folder / "slow")
    args = ["slow" if arg == BOOT else arg for arg in FILE_OUTPUTS[name]]
    # A shell starts a background job with Ctrl-C ignored, and nohup does the same for a hang-up.
    with start(cli, *args, old, stdout=subprocess.PIPE,
               preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL)) as run:
        with open(cli.folder / "slow", "wb"):
            run.send_signal(stop)
            assert run.wait() == -stop
    left = files_in(old.parent)
    assert left.pop(name) == b"old"
    assert all(page.rstrip().endswith(b"</html>") for page in left.values())
