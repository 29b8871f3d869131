"""Each room includes only itself and those before it in ROOMS. Tests and fuzz targets may use any room."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
ROOMS = """
    captures/support captures/io captures/stream captures/formats captures/sigrok captures/open
    decoder/protocol decoder/signal decoder/buses decoder/simulate
    conformance/controllers conformance/modules conformance/replay conformance/detect
    conformance/rules/ledger conformance/rules/capture conformance/rules/timing conformance/rules/power
    conformance/rules/protocol conformance/rules/init conformance/rules/busy conformance/rules/wiring
    conformance/rules/state conformance/rules/volts conformance/rules conformance/expect
    conformance/engine conformance/report/picture conformance/report conformance/report/html
    conformance/batch conformance/bench conformance/suite conformance/certify
    bindings tools
""".split()
FOR_TESTS = re.compile(r"_test\.cpp$|_fuzz\.cpp$|/testing/")


def room_of(path):
    return max((room for room in ROOMS if path.startswith(room + "/")), key=len, default=None)


def faults(path, text):
    room = room_of(path)
    if room is None:
        return [f"{path} is in no room"]
    included = re.findall(r'^#include "((?:captures|decoder|conformance|bindings|tools)/[^"]+)"', text, re.M)
    return [f"{path} includes {header}" for header in included
            if room_of(header) not in ROOMS[:ROOMS.index(room) + 1]]


def test_no_room_includes_one_above_it():
    tops = {room.split("/")[0] for room in ROOMS}
    paths = [str(file.relative_to(ROOT)) for top in tops for file in (ROOT / top).rglob("*.[ch]pp")]
    sources = [path for path in paths if not FOR_TESTS.search(path)]
    assert len(sources) > 100
    assert [fault for path in sources for fault in faults(path, (ROOT / path).read_text())] == []


def test_an_include_from_above_and_a_loose_file_are_found():
    assert faults("decoder/buses/a.cpp", '#include "decoder/protocol/sink.hpp"') == []
    assert faults("decoder/protocol/a.cpp", '#include "decoder/buses/spi.hpp"')
    assert faults("decoder/protocol/a.cpp", '#include "captures/testing/fixtures.hpp"')
    assert faults("decoder/a.cpp", "")


def names_registers(text):
    """Whether it reaches into a family's part of a Controller."""
    return re.search(r"(\.|->)(ws|ssd|st)\b", text) is not None


def test_only_a_familys_folder_names_its_registers():
    files = [file for top in ("conformance", "bindings", "tools") for file in (ROOT / top).rglob("*.[ch]pp")]
    folders = {file.parent.name for file in files
               if not FOR_TESTS.search(str(file)) and names_registers(file.read_text())}
    assert folders == {"ssd1311", "st7032", "ws0010"}
