"""No output replaces one of the command's inputs, by any path or link."""

import os

import pytest

WRITERS = [["check", "mine.sr", "--html"], ["check", "mine.sr", "-o"], ["certify", "mine.sr", "--html"],
           ["certify", "mine.sr", "-o"], ["check", "examples/boot.sr", "mine.sr", "--html"],
           ["live", "--replay", "mine.sr", "--save"], ["live", "--replay", "mine.sr", "--html"]]
PROFILE = 'inherits = "{}"\nname = "Panel"\n'


def contents(cli):
    return {path: path.read_bytes() for path in cli.folder.rglob("*") if path.is_file()}


def refused(cli, *args, **options):
    before = contents(cli)
    done = cli(*args, exits=2, **options)
    assert f"{args[-1]}: not written" in done.stderr
    assert contents(cli) == before
    return done


@pytest.mark.parametrize("command", WRITERS, ids=" ".join)
@pytest.mark.parametrize("name", ["mine.sr", "examples/../mine.sr", "soft", "hard", "here/mine.sr"])
def test_the_capture_is_kept_under_every_name(cli, command, name):
    capture = cli.put("mine.sr", "boot.sr")
    os.symlink("mine.sr", cli.folder / "soft")
    os.symlink(".", cli.folder / "here")
    os.link(capture, cli.folder / "hard")
    assert refused(cli, *command, name).stdout == ""


def test_a_picture_does_not_replace_the_capture_behind_a_link(cli):
    os.symlink(cli.put("mine.sr", "boot.sr"), cli.folder / "screen.png")
    refused(cli, "screen", "mine.sr", "-o", "screen.png")


def test_standard_input_is_kept(cli):
    with cli.put("mine.sr", "boot.sr").open("rb") as capture:
        refused(cli, "check", "-", "-o", "mine.sr", stdin=capture)


@pytest.mark.parametrize("command", ["check", "certify"])
@pytest.mark.parametrize("name", ["boot.sr", "boot.expect", "lcdscope.toml", "no-ending", "broken.sr"])
def test_what_a_folder_holds_is_kept(cli, command, name):
    cli.put("lab/boot.sr", "boot.sr")
    cli.put("lab/no-ending", "glitch.vcd")
    cli.put("lab/broken.sr", "half a file")
    cli.put("lab/boot.expect", "Boiler 64.5°C\nPump running\n")
    cli.put("lab/lcdscope.toml", 'size = "16x2"\n')
    refused(cli, command, "lab", "-o", f"lab/{name}")


@pytest.mark.parametrize("name", ["mine.expect", "panel.toml", "base.toml"])
def test_an_expectation_a_profile_and_its_parent_are_kept(cli, name):
    cli.put("mine.expect", "Boiler 64.5°C\nPump running\n")
    cli.put("base.toml", PROFILE.format("hd44780"))
    cli.put("panel.toml", PROFILE.format("base.toml"))
    command = ["check", "examples/boot.sr", "--module", "panel.toml", "--expect", "mine.expect"]
    cli(*command, "--html", "report.html")
    refused(cli, *command, "--html", name)


def test_update_does_not_write_through_a_link_to_the_capture(cli):
    capture = cli.put("mine.sr", "boot.sr")
    os.symlink("mine.sr", cli.folder / "mine.expect")
    before = capture.read_bytes()
    assert "mine.expect: not written" in cli("check", "mine.sr", "--update", exits=2).stderr
    assert capture.read_bytes() == before


def test_two_outputs_do_not_share_a_file(cli):
    done = cli("check", "examples/boot.sr", "-o", "report", "--html", "./report", exits=2)
    assert "both --output and --html" in done.stderr
    assert not (cli.folder / "report").exists()


def test_what_is_no_input_is_written_again(cli):
    cli.put("lab/boot.sr", "boot.sr")
    expectation = cli.put("lab/boot.expect", "Something else\n")
    for _ in range(2):
        cli("screen", "lab/boot.sr", "-o", "lab/boot.expect")
        cli("check", "lab", "--format", "json", "-o", "lab/report.json", "--html", "lab/index.html")
        cli("certify", "lab", "-o", "lab/certificate.txt", exits=None)
        assert (cli.folder / "lab/certificate.txt").read_text() != ""
    expectation.write_text("Something else\n")
    cli("check", "lab", "--update", "-o", "lab/report.txt")
    assert "Boiler" in expectation.read_text()
