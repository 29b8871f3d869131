"""Makes lcdscope.html, lcdscope.js and the files of the npm package from what Emscripten has linked."""

import argparse
import base64
import gzip
import html
import json
import re
import subprocess
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
REPORT_ASSETS = ROOT / "conformance/report/html/assets"
SCRIPTS = [REPORT_ASSETS / "dom.js",
           *(HERE / f"page/{name}.js" for name in ("engine", "files", "settings", "viewer", "app"))]
EXAMPLES = {"missing-wait.sr": "A missing wait", "glitch.vcd": "A glitch on E",
            "boot.sr": "A correct start-up", "backpack.sr": "An I²C backpack",
            "oled-spi.sr": "An OLED on SPI"}
HEADER_PACKAGES = ["libcli11-dev", "libhwy-dev", "libtomlplusplus-dev", "nlohmann-json3-dev"]


def text_of(*paths: Path) -> str:
    return "".join(path.read_text(encoding="utf-8", errors="replace") for path in paths)


def packed(path: Path) -> str:
    return base64.b64encode(gzip.compress(path.read_bytes(), mtime=0)).decode()


def notices(sources: Path, emscripten: Path) -> str:
    """The licences of lcdscope and of all that is compiled into it, which have to go with every copy."""
    files = {"lcdscope": ROOT / "LICENSE", "Emscripten": emscripten / "LICENSE",
             "musl": emscripten / "system/lib/libc/musl/COPYRIGHT",
             "libc++": emscripten / "system/lib/libcxx/LICENSE.TXT"}
    files |= {path.parent.parent.name: path for path in sorted(sources.glob("*/debian/copyright"))}
    files |= {package: Path("/usr/share/doc") / package / "copyright" for package in HEADER_PACKAGES}
    return "\n".join(f"==== {name} ====\n\n{text_of(path)}" for name, path in files.items() if path.exists())


def command_line(cli: Path) -> str:
    """One file. Node unpacks the program in a third of the time that Emscripten's own embedding takes."""
    wasm = f'require("zlib").gunzipSync(Buffer.from("{packed(cli.with_suffix(".wasm"))}", "base64"))'
    return f"#!/usr/bin/env node\nvar Module = {{ wasmBinary: {wasm} }};\n{text_of(cli)}"


def page(engine: Path, modules: list[dict[str, Any]], version: str, licences: str) -> str:
    data = {"engine": packed(engine.with_suffix(".wasm")),
            "worker": text_of(engine, HERE / "page/worker.js"),
            "modules": [{key: module[key] for key in ("id", "name", "size")} for module in modules],
            "buses": sorted({bus for module in modules for bus in module["buses"]}),
            "examples": [{"name": name, "title": title, "bytes": packed(ROOT / "captures/examples" / name)}
                         for name, title in EXAMPLES.items()]}
    parts = {"style": text_of(REPORT_ASSETS / "page.css", HERE / "page/app.css"),
             # JSON has "<" only inside strings, where its escape cannot close the element.
             "data": json.dumps(data).replace("<", "\\u003c"),
             "script": text_of(*SCRIPTS),
             "version": version,
             "notices": html.escape(licences)}
    return re.sub(r"\{\{(\w+)\}\}", lambda mark: parts[mark[1]], text_of(HERE / "page/app.html"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--version", required=True)
    for name in ("--node", "--cli", "--engine", "--sources", "--emscripten", "folder"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    licences = notices(args.sources, args.emscripten)
    package = {**json.loads(text_of(HERE / "npm/package.json")), "version": args.version}
    listing = subprocess.check_output([args.node, args.cli, "modules", "--format", "json"])
    outputs = {"package.json": json.dumps(package, indent=2) + "\n",
               "README.md": text_of(HERE / "npm/README.md"),
               "NOTICES": licences,
               "lcdscope.js": command_line(args.cli),
               "lcdscope.html": page(args.engine, json.loads(listing)["modules"], args.version, licences)}
    for name, text in outputs.items():
        (args.folder / name).write_text(text, encoding="utf-8")
    (args.folder / "lcdscope.js").chmod(0o755)


if __name__ == "__main__":
    main()
