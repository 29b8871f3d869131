"""The module among its neighbours: pytest, mypy, Dask and its own page of the manual."""

import ast
import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import lcdscope

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "captures/examples"
SITE = Path(lcdscope.__file__).parents[1]


def python(*args, folder, **environment):
    return subprocess.run([sys.executable, "-B", *args], cwd=folder, text=True, capture_output=True,
                          env={**os.environ, **environment})


def test_a_failed_assertion_shows_the_screens_side_by_side(cli):
    wrong = '["Boiler 46.5°C", "Pump stopped"]'
    check = f'lcdscope.check("examples/boot.sr", expect={wrong})'
    assertions = [f"assert {check}", f"assert {check}.passed", f'assert {check}.verdict == "pass"',
                  f"{check}.assert_passed()", f'assert lcdscope.check("examples/boot.sr").screen == {wrong}']
    cli.put("user_test.py", "import lcdscope\n" + "".join(
        f"def test_{n}():\n    {assertion}\n" for n, assertion in enumerate(assertions)))
    failures = re.split(r"_+ test_\d _+", python("-m", "pytest", folder=cli.folder, CI="").stdout)[1:]
    assert len(failures) == len(assertions)
    for failure in failures:
        assert re.search(r"│Boiler 46\.5.C +│ +│Boiler 64\.5.C +│", failure), failure
        assert re.search(r"│Pump stopped +│ +│Pump running +│", failure), failure


def test_the_stubs_agree_with_the_module(tmp_path):
    # stubtest cannot see the arguments of a pybind11 function; its docstring has them.
    def compare(node, owner):
        for child in node.body:
            if isinstance(child, ast.ClassDef):
                compare(child, getattr(owner, child.name))
            elif isinstance(child, ast.FunctionDef) and not child.decorator_list:
                signature = getattr(owner, child.name).__doc__.splitlines()[0]
                assert re.findall(r"(\w+): ", signature) == [argument.arg for argument in child.args.args]

    compare(ast.parse((SITE / "lcdscope/_native.pyi").read_text()), lcdscope._native)
    # A stub cannot name pybind11's metaclass. The members of these classes are still checked.
    (tmp_path / "allowed").write_text(r"lcdscope\._native\.(Capture|Decoding|Display|Glass|Model)")
    done = python("-m", "mypy.stubtest", "lcdscope._native", "--allowlist=allowed", folder=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_dask_cluster_checks_an_archive(tmp_path):
    from distributed import Client, LocalCluster

    paths = sorted(EXAMPLES.iterdir())
    # Even without a dashboard the scheduler listens for HTTP, by default on a fixed port.
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                      scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                      local_directory=str(tmp_path)) as cluster, Client(cluster) as client:
        reports = client.gather(client.map(lcdscope.check, paths, jobs=1))
        assert isinstance(client.submit(lcdscope.check, "absent.sr").exception(), lcdscope.CaptureError)
    assert reports == [lcdscope.check(path) for path in paths]
    assert reports[0].screen[0].startswith("Weather station")


def test_the_manual_s_sessions(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S))
    page = doctest.DocTestParser().get_doctest(text, {}, "docs/python.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(page)
    assert outcome.attempted > 0 and outcome.failed == 0
