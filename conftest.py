"""Fixtures for the tests that run the program."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest

ROOT = Path(__file__).parent
CHROMIUM_FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                  "--disable-background-networking", "--disable-component-update", "--disable-sync"]


class Program:
    """Runs lcdscope in a scratch folder that holds the example captures in `examples`."""

    schema = jsonschema.Draft202012Validator(json.loads((ROOT / "docs/report.schema.json").read_text()))

    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "captures/examples", folder / "examples")

    def __call__(self, *args, exits=0, **options):
        command = [os.environ["LCDSCOPE"], *args]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, **options)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert exits in (None, done.returncode), done.stdout + done.stderr
        return done

    def report(self, *args, **options):
        """The JSON report, which must keep to the published schema."""
        report = json.loads(self(*args, "--format", "json", **options).stdout)
        self.schema.validate(report)
        return report

    def put(self, path, content):
        """Writes text, or copies the example of that name."""
        target = self.folder / path
        target.parent.mkdir(parents=True, exist_ok=True)
        if content in os.listdir(self.folder / "examples"):
            shutil.copy(self.folder / "examples" / content, target)
        else:
            target.write_text(content)
        return target

    def put_tight(self, path):
        """Writes a correct VCD whose set-up time is 250 ns, which a sample rate of 2 MHz leaves open."""
        lines = ["$timescale 1 ns $end", "$var wire 1 r RS $end", "$var wire 1 e E $end",
                 "$var wire 8 d DB [7:0] $end", "$enddefinitions $end", "#0 0r 0e b0 d"]
        for n, code in enumerate([0x38, 0x38, 0x38, 0x38, 0x0C, 0x01, 0x06, *b"Hello"]):
            time = (n + 10) * 5_000_000
            lines.append(f"#{time} {int(n > 6)}r b{code:b} d #{time + 250} 1e #{time + 5000} 0e")
        return self.put(path, "\n".join(lines) + "\n#200000000\n")


@pytest.fixture
def cli(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def corpus():
    """The folder of outside captures."""
    if not os.environ.get("LCDSCOPE_CORPUS"):
        pytest.skip("LCDSCOPE_CORPUS is not set")
    return Path(os.environ["LCDSCOPE_CORPUS"])


@pytest.fixture(scope="module")
def chromium():
    # Here, so that the other tests need not load Selenium.
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in CHROMIUM_FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver
