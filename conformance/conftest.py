"""Fixtures for the tests that run the program."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest

ROOT = Path(__file__).parents[1]


class Program:
    """Runs lcdscope in a scratch folder that holds the example captures in `examples`."""

    schema = jsonschema.Draft202012Validator(json.loads((ROOT / "docs/report.schema.json").read_text()))

    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "captures/examples", folder / "examples")

    def __call__(self, *args, exits=0, **options):
        done = subprocess.run([os.environ["LCDSCOPE"], *args], cwd=self.folder, capture_output=True, **options)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert done.returncode == exits, done.stdout + done.stderr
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


@pytest.fixture
def cli(tmp_path):
    return Program(tmp_path)
