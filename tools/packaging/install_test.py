"""Installs lcdscope in each way outside the checkout, and uses it from there. It compiles no part again."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BUILD = os.environ["LCDSCOPE_BUILD"]
REUSING_THE_BUILD = ["--no-build-isolation", f"--config-settings=build-dir={BUILD}"]
USE_MODULE = """
import importlib.metadata, lcdscope
report = lcdscope.check("boot.sr", expect=["Boiler 64.5°C", "Pump running"], html="python.html")
assert report.passed and report.screen.to_png()
assert importlib.metadata.version("lcdscope") == lcdscope.__version__
print(lcdscope.__file__)
"""


class User:
    """Has a capture, an empty home folder, and nothing of the checkout in the environment."""

    def __init__(self, folder):
        self.folder = folder
        self.environment = {"HOME": str(folder), "PATH": "/usr/bin:/bin", "LANG": "C.UTF-8",
                            "PIP_NO_INDEX": "1", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
        shutil.copy(ROOT / "captures/examples/boot.sr", folder)

    def __call__(self, *command, **more):
        done = subprocess.run(command, cwd=self.folder, env={**self.environment, **more}, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == 0, done.stdout
        return done.stdout

    def uses_command(self, program):
        assert "│Pump running" in self(program, "check", "boot.sr", "--module", "mop-al242a", "--html=page")
        assert "busy.write" in self(program, "demo")
        self(program, "screen", "boot.sr", "-o", "boot.png")

    def uses_module(self, python, place, **more):
        assert self(python, "-c", USE_MODULE, **more).startswith(str(place))

    def uses_decoder(self, **more):
        stack = "lcdscope:rs=D0:e=D1:d4=D2:d5=D3:d6=D4:d7=D5"
        assert "|Pump running    |" in self("sigrok-cli", "-i", "boot.sr", "-P", stack, **more)


@pytest.fixture(scope="module", autouse=True)
def keep_manifest():
    """It may be somebody's record of a real installation."""
    manifest = Path(BUILD, "install_manifest.txt")
    before = manifest.read_bytes() if manifest.exists() else None
    yield
    manifest.unlink(missing_ok=True) if before is None else manifest.write_bytes(before)


@pytest.fixture
def user(tmp_path):
    return User(tmp_path)


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    """A user with lcdscope in ~/.local, where Python, sigrok and man look by themselves."""
    user = User(tmp_path_factory.mktemp("home"))
    user("cmake", "--install", BUILD, "--prefix", user.folder / ".local")
    user.environment["PATH"] += f":{user.folder}/.local/bin"
    return user


def test_cmake_installs_the_command_the_module_and_the_decoders(local):
    local.uses_command(local.folder / ".local/bin/lcdscope")
    local.uses_module(sys.executable, local.folder)
    local.uses_decoder()
    files = [path for path in (local.folder / ".local").rglob("*") if path.is_file()]
    assert [path for path in files if f"{ROOT}/".encode() in path.read_bytes()] == []


def test_the_man_page_has_every_option(local):
    page = local("man", "--warnings", local.folder / ".local/share/man/man1/lcdscope.1.gz")
    assert "troff:" not in page
    for command in re.findall(r"^  ([a-z]+)  ", local("lcdscope", "--help"), re.M):
        section = re.search(rf"^   {command}\n(.*?)^ {{0,3}}\S", page, re.M | re.S)[1]
        options = set(re.findall(r"^  (?:-\w,)?(--[\w-]+)", local("lcdscope", command, "--help"), re.M))
        assert options - set(re.findall(r"--[\w-]+", section)) == {"--help"}


@pytest.mark.parametrize("line, offered", [
    ("d", "decode diff demo"),
    ("check --st", "--strict"),
    ("check boot.sr --module mop-al", "mop-al164a mop-al242a"),
    ("certify --module a", "aip31068 all"),
    ("decode --format ''", "text csv jsonl"),
    ("check --bus = ssd", "ssd1311-spi ssd1311-i2c"),
    ("check --bus 7", "74hc595"),
    ("rules busy.wr", "busy.write"),
    ("check bo", ""),
])
def test_bash_completes(local, line, offered):
    script = f""". /usr/share/bash-completion/bash_completion; __load_completion lcdscope
        COMP_WORDS=(lcdscope {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _lcdscope lcdscope "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[*]}}" """
    assert local("bash", "-c", script).strip() == offered


def test_the_manual_s_cmake_project_builds(local):
    page = (ROOT / "docs/installing.md").read_text()
    project = local.folder / "project"
    project.mkdir()
    (project / "main.cpp").write_text(re.search(r"```cpp\n(.*?)```", page, re.S)[1])
    (project / "driver.c").write_text(
        "#include <lcdscope_display.h>\n"
        "int main(void) { return lcdscope_display_error(lcdscope_display_open(0)) != 0; }\n")
    (project / "CMakeLists.txt").write_text(
        re.search(r"```cmake\n(.*?)```", page, re.S)[1] + "enable_language(C)\n"
        "add_executable(driver driver.c)\ntarget_link_libraries(driver lcdscope::display)\n")
    local("cmake", "-S", project, "-B", project / "build", "-G", "Ninja")
    local("cmake", "--build", project / "build")
    assert "PASS boot.sr" in local(project / "build/checker", "boot.sr")
    local(project / "build/driver")


@pytest.mark.parametrize("version, found", [("0.1", True), ("0.2.0", True), ("0.3", False)])
def test_cmake_takes_it_for_any_earlier_version(local, version, found):
    project = local.folder / f"wants-{version}"
    project.mkdir()
    (project / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.25)\nproject(wants CXX)\n"
        f"find_package(lcdscope {version} QUIET)\nmessage(found=${{lcdscope_FOUND}})\n")
    assert f"found={int(found)}" in local("cmake", "-S", project, "-B", project / "build", "-G", "Ninja")


def test_the_deb(user):
    user("cpack", "--config", f"{BUILD}/CPackConfig.cmake", "-B", user.folder)
    [deb] = user.folder.glob("lcdscope_*.deb")
    user("dpkg-deb", "--extract", deb, "root")
    usr = user.folder / "root/usr"
    user.uses_command(usr / "bin/lcdscope")
    user.uses_module(sys.executable, usr, PYTHONPATH=f"{usr}/lib/python3/dist-packages")
    user.uses_decoder(XDG_DATA_DIRS=f"{usr}/share")
    depends = set(re.findall(r"(?:^|, )([^ ,\n]+)", user("dpkg-deb", "--field", deb, "Depends")))
    binaries = [usr / "bin/lcdscope", *usr.rglob("*.so")]
    needed = set(re.findall(r"Shared library: \[(.*)\]", user("readelf", "--dynamic", *binaries)))
    owners = user("dpkg-query", "--search", *(f"*-linux-*/{name}" for name in needed))
    assert depends == set(re.findall(r"^([^:]+):", owners, re.M)) | {"python3"}


def pip_installs(user, *what):
    # Making a venv with its own pip takes longer than all the rest.
    user(sys.executable, "-m", "venv", "--without-pip", "venv")
    pip = [sys.executable, "-m", "pip", "--python", user.folder / "venv/bin/python"]
    user(*pip, "install", *what)
    user.uses_command(user.folder / "venv/bin/lcdscope")
    user.uses_module(user.folder / "venv/bin/python", user.folder / "venv")
    user(*pip, "uninstall", "--yes", "lcdscope")
    assert list((user.folder / "venv").rglob("lcdscope*")) == []


def test_pip_installs_a_wheel(user):
    user(sys.executable, "-m", "pip", "wheel", *REUSING_THE_BUILD, ROOT)
    pip_installs(user, *user.folder.glob("lcdscope-*.whl"))


def test_pip_installs_from_git(user):
    # A repository made from the source archive tests that too, and holds what is not yet committed.
    name = user(sys.executable, "-Bc", "import wheel_backend; print(wheel_backend.build_sdist('.'))",
                PYTHONPATH=ROOT / "tools/packaging").strip()
    user("tar", "-xf", name)
    source = user.folder / name.removesuffix(".tar.gz")
    user("cmake", "-S", source, "-B", "configured", "-G", "Ninja")
    for command in ["init"], ["add", "."], ["commit", "-m", "Import"]:
        user("git", "-C", source, "-c", "user.name=user", "-c", "user.email=user@localhost", *command)
    pip_installs(user, *REUSING_THE_BUILD, f"git+file://{source}")
