"""The build backend that pip calls (PEP 517). CMake does the work, so it needs no Python package.

The setting build-dir names a build folder to use, so that what is compiled there is not compiled again:

    pip wheel . --config-settings build-dir=$PWD/build
"""

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(lcdscope VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
NAME = f"lcdscope-{VERSION}"
SOURCES = ["CMakeLists.txt", "LICENSE", "README.md", "conftest.py", "pyproject.toml",
           "bindings", "captures", "conformance", "decoder", "docs", "tools"]

Settings = dict[str, str] | None


def cmake(*arguments: object) -> None:
    if not shutil.which("cmake") or subprocess.run(["cmake", *map(str, arguments)]).returncode != 0:
        sys.exit("lcdscope: CMake failed or is missing. The build needs the Debian packages under [build] in "
                 "tools/packages.txt, or their equivalents; see docs/installing.md.")


def compile_in(build: Path) -> None:
    if not (build / "CMakeCache.txt").exists():
        cmake("-S", ROOT, "-B", build, *(["-G", "Ninja"] if shutil.which("ninja") else []),
              "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_UNITY_BUILD=ON", f"-DPython_EXECUTABLE={sys.executable}")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0))
    cmake("--build", build, "--parallel", jobs, "--target", "lcdscope", "lcdscope_python")


def metadata() -> str:
    return (ROOT / "bindings/python/METADATA.in").read_text().replace("@PROJECT_VERSION@", VERSION)


def pack(stage: Path, wheel: Path) -> None:
    record = f"{NAME}.dist-info/RECORD"
    lines = []
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(filter(Path.is_file, stage.rglob("*"))):
            digest = base64.urlsafe_b64encode(hashlib.sha256(path.read_bytes()).digest()).decode().rstrip("=")
            lines.append(f"{path.relative_to(stage)},sha256={digest},{path.stat().st_size}\n")
            archive.write(path, path.relative_to(stage))
        archive.writestr(record, "".join(lines) + f"{record},,\n")


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: str | None = None) -> str:
    python = "cp{}{}".format(*sys.version_info)
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    with tempfile.TemporaryDirectory() as scratch:
        build = Path((config_settings or {}).get("build-dir", f"{scratch}/build")).expanduser()
        stage = Path(scratch, "stage")
        compile_in(build)
        cmake("--install", build, "--component", "wheel", "--strip", "--prefix", stage)
        if not (stage / f"lcdscope/_native{sysconfig.get_config_var('EXT_SUFFIX')}").exists():
            sys.exit(f"lcdscope: {build} is built for another version of Python; leave out build-dir")
        info = stage / f"{NAME}.dist-info"
        shutil.copy(ROOT / "LICENSE", info)
        (info / "WHEEL").write_text(
            f"Wheel-Version: 1.0\nGenerator: lcdscope\nRoot-Is-Purelib: false\nTag: {tag}\n")
        pack(stage, Path(wheel_directory, f"{NAME}-{tag}.whl"))
    return f"{NAME}-{tag}.whl"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    info = Path(metadata_directory, f"{NAME}.dist-info")
    info.mkdir()
    (info / "METADATA").write_text(metadata())
    return info.name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    def without_caches(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        return None if member.name.endswith(("__pycache__", "_cache")) else member

    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        for name in sorted(set(SOURCES).intersection(os.listdir(ROOT))):
            archive.add(ROOT / name, f"{NAME}/{name}", filter=without_caches)
        member = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        member.size = len(metadata().encode())
        archive.addfile(member, io.BytesIO(metadata().encode()))
    return f"{NAME}.tar.gz"
