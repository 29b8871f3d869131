"""`lcdscope run`, on firmware that is built here with avr-gcc and Debian's Arduino core."""

import os
import re
import subprocess
from pathlib import Path

import pytest

FIRMWARE = Path(__file__).parent / "testing"
ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")
# Those of the core's platform.txt. Debian's avr-gcc lacks DECIMAL_DIG.
ARDUINO_FLAGS = ["-w", "-g", "-Os", "-flto", "-ffunction-sections", "-fdata-sections", "-mmcu=atmega328p",
                 "-DF_CPU=16000000L", "-DARDUINO=10819", "-DDECIMAL_DIG=9", f"-I{ARDUINO}/cores/arduino",
                 f"-I{ARDUINO}/variants/standard", f"-I{ARDUINO}/libraries/Wire/src",
                 f"-I{ARDUINO}/libraries/SPI/src", "-std=gnu++11", "-fpermissive", "-fno-exceptions",
                 "-fno-threadsafe-statics"]
PINS = {"rs": "PB4", "e": "PB3", "d4": "PD4", "d5": "PD5", "d6": "PD6", "d7": "PD7"}
TEXT = "Water level 42"


@pytest.fixture(scope="session")
def core(tmp_path_factory):
    folder = tmp_path_factory.mktemp("core")
    own = "main.cpp wiring.c wiring_digital.c hooks.c abi.cpp Print.cpp".split()
    libraries = "Wire/src/Wire.cpp Wire/src/utility/twi.c SPI/src/SPI.cpp".split()
    sources = [ARDUINO / "cores/arduino" / name for name in own]
    sources += [ARDUINO / "libraries" / name for name in libraries]
    subprocess.run(["avr-gcc", *ARDUINO_FLAGS, "-c", *sources], cwd=folder, check=True)
    return sorted(folder.glob("*.o"))


def build(cli, *arguments):
    subprocess.run(["avr-gcc", *arguments, "-o", "a.elf"], cwd=cli.folder, check=True)


def parallel(cli, *flags, mcu="atmega328p", clock=16_000_000, **macros):
    defined = [f"-D{name}={value}" for name, value in macros.items()]
    build(cli, "-std=gnu99", "-Os", f"-mmcu={mcu}", f"-DF_CPU={clock}", *flags, *defined,
          FIRMWARE / "parallel.c")


def sketch(cli, core, *arguments):
    build(cli, *ARDUINO_FLAGS, "-Wl,--gc-sections", *arguments, *core)


def to_hex(cli):
    subprocess.run(["avr-objcopy", "-O", "ihex", "-R", ".eeprom", "a.elf", "a.hex"], cwd=cli.folder,
                   check=True)


def run(cli, *arguments, image="a.elf", exits=0):
    return cli.report("run", image, *arguments, exits=exits)["results"][0]


def findings(result):
    return {finding["rule"]: finding for finding in result["findings"] if finding["severity"] != "note"}


def first_row(result, key="screen"):
    return result[key]["text"][0].rstrip()


def line_of(mark):
    lines = (FIRMWARE / "parallel.c").read_text().splitlines()
    return next(number for number, line in enumerate(lines, 1) if f"@{mark} " in line)


@pytest.mark.parametrize("mcu", ["atmega328p", "atmega2560", "atmega32u4"])
def test_the_mcu_and_the_pins_are_found_in_elf_and_hex(cli, mcu):
    parallel(cli, mcu=mcu)
    to_hex(cli)
    for image in "a.elf", "a.hex":
        result = run(cli, image=image)
        assert (first_row(result), result["pins"], findings(result)) == (TEXT, PINS, {})
        assert any(line.startswith(f"an {mcu}") for line in result["assumed"])


def test_the_clock_sets_the_pace(cli):
    parallel(cli, mcu="atmega8", clock=8_000_000)
    assert findings(run(cli, "--clock", "8M", "--pins", "rs=PB4,e=pb3")) == {}
    assert "busy.write" in findings(run(cli, exits=1))


@pytest.mark.parametrize("pause", [0, 300])
def test_polls_and_reads_are_answered_however_late_they_start(cli, pause):
    parallel(cli, THEN=f"_delay_ms({pause}); echo()")
    result = run(cli)
    assert (first_row(result), result["pins"], findings(result)) == (TEXT + " W", PINS | {"rw": "PB2"}, {})


def test_what_comes_while_it_is_busy_is_lost_to_the_firmware_too(cli):
    # The characters come every 123 µs or so from Clear on: 1.52 ms takes the first twelve.
    parallel(cli, CLEAR_US=0, NIBBLE_US=1, BYTE_US=115, THEN="echo()")
    result = run(cli, exits=1)
    assert findings(result)["busy.write"]["count"] == 12
    assert first_row(result, "screen_if_dropped") == "42" + " " * 13 + "4"


@pytest.mark.parametrize("debug", ["-g", "-gstabs", "-gdwarf-2", "-gdwarf-4 -flto"])
def test_a_finding_names_both_accesses_and_their_callers(cli, debug):
    parallel(cli, *debug.split(), CLEAR_US=1000)
    finding = findings(run(cli, exits=1))["busy.write"]
    places = {key: [(line["function"], line["line"]) for line in finding[key]]
              for key in ("code", "code_before")}
    latch = ("nibble", line_of("latch"))
    assert places == {
        "code": [latch, ("send", line_of("first-half")), ("print", line_of("print")),
                 ("main", line_of("text"))],
        "code_before": [latch, ("send", line_of("second-half")), ("main", line_of("clear"))]}
    place = f"main (parallel.c:{line_of('clear')})"
    assert place in cli("run", "a.elf", exits=1).stdout


def test_without_debug_information_it_says_how_to_get_the_lines(cli):
    parallel(cli, CLEAR_US=1000)
    result = run(cli, exits=1)
    assert "code" not in findings(result)["busy.write"] and any("-g" in line for line in result["assumed"])


@pytest.mark.parametrize("outputs, lines", [(0x10, "d4"), (0xF0, "d4, d5, d6, d7")])
def test_lines_that_both_sides_drive(cli, outputs, lines):
    parallel(cli, "-g", THEN="echo()", OUTPUTS_TO_READ=outputs)
    finding = findings(run(cli, exits=1))["protocol.contention"]
    assert f"has {lines} as" in finding["message"] and finding["code"][0]["line"] == line_of("read")


def test_a_line_that_nobody_drives(cli):
    parallel(cli, OUTPUTS_TO_WRITE=0x70)
    assert "has d7 as" in findings(run(cli, exits=1))["protocol.undriven"]["message"]


def test_a_short_power_on_wait_is_a_violation_only_once_the_boot_time_is_known(cli):
    parallel(cli, POWER_ON_MS=5)
    result = run(cli)
    finding = findings(result)["init.power-on"]
    assert (finding["severity"], first_row(result)) == ("warning", TEXT)
    assert "must add 10 ms" in finding["fix"]
    assert findings(run(cli, "--boot", "9.9ms", exits=1))["init.power-on"]["severity"] == "violation"
    assert findings(run(cli, "--boot", "10ms")) == {}


@pytest.mark.parametrize("name", ["trace.vcd", "trace.sr"])
def test_a_saved_trace_shows_the_same(cli, name):
    parallel(cli, CLEAR_US=1000, THEN="echo()")
    result = run(cli, "--save", name, exits=1)
    saved = cli.report("check", name, exits=1)["results"][0]
    assert saved["screen"] == result["screen"]
    assert findings(saved)["busy.write"]["time"] == pytest.approx(findings(result)["busy.write"]["time"])


@pytest.mark.parametrize("flags, bus", [([], "i2c"), (["-DSCAN"], "i2c"), (["-DON_SPI"], "spi-rs")])
def test_an_arduino_sketch_on_the_twi_or_the_spi(cli, core, flags, bus):
    sketch(cli, core, *flags, FIRMWARE / "serial.cpp")
    result = run(cli, "--time", "400ms")
    assert (result["module"], result["bus"], first_row(result), findings(result)) == ("st7032", bus, TEXT, {})
    # Wire's default is 100 kHz, and SPI's a quarter of the MCU's clock.
    period = next(margin for margin in result["margins"] if margin["key"] == "clock_period")
    assert period["worst"]["shortest"] == pytest.approx(10e-6 if bus == "i2c" else 250e-9)


def scenarios(cli, *arguments):
    [module] = cli.report("run", "a.elf", "--suite", *arguments)["certificate"]["modules"]
    return {row["key"][6:]: row["status"] for row in module["requirements"]
            if row["key"].startswith("suite.")}


def test_the_suite_with_reads_on_port_pins(cli):
    cli("suite", "--write", ".")
    build(cli, "-std=c99", "-Os", "-mmcu=atmega328p", "-DCAN_READ=1", "example_avr.c", "example_lcd.c",
          "lcdscope_suite.c")
    assert list(scenarios(cli, "--strict").values()) == ["met"] * 14


def test_the_suite_with_reads_through_a_backpack(cli, core):
    cli("suite", "--write", ".")
    sketch(cli, core, "-I.", "arduino/example_backpack.cpp", "lcdscope_suite.c")
    found = scenarios(cli, "--time", "1500ms")
    assert found["read-back"] == "met" and set(found.values()) == {"met", "not exercised"}


@pytest.mark.parametrize("then, cause", [
    ("((void (*)(void))0x3000)()", "it jumps to where there is no code"),
    ("*(volatile char*)0x4000 = 1", "it writes outside RAM"),
])
def test_a_crash_is_an_error_with_its_place(cli, then, cause):
    parallel(cli, "-g", THEN=then)
    done = cli("run", "a.elf", "--html", "a.html", exits=2)
    assert re.match(rf"lcdscope: a.elf: it crashes at 6\d\.\d+ ms on an atmega328p: {cause}", done.stderr)
    assert f"main (parallel.c:{line_of('then')})" in done.stderr
    assert done.stdout == "" and not (cli.folder / "a.html").exists()


def test_the_watchdog_starts_the_firmware_again(cli):
    parallel(cli, "-include", "avr/wdt.h", FIRST="MCUSR = 0; wdt_disable()", THEN="wdt_enable(WDTO_120MS)")
    for time, starts in ("150ms", 1), ("300ms", 2):
        margins = run(cli, "--time", time)["margins"]
        assert [margin["count"] for margin in margins if margin["key"] == "clear"] == [starts]


def test_firmware_with_no_display(cli):
    cli.put("blink.c", "#include <avr/io.h>\n#include <util/delay.h>\n"
            "int main(void) { DDRB = 0x20; for (;;) { PINB = 0x20; _delay_ms(10); } }\n")
    build(cli, "-Os", "-mmcu=atmega328p", "-DF_CPU=16000000", "blink.c")
    message = cli("run", "a.elf", "--time", "100ms", exits=2).stderr
    assert "never talks to a display in 100 ms; it uses PB5" in message


def test_files_that_are_no_avr_image(cli):
    parallel(cli)
    to_hex(cli)
    records = (cli.folder / "a.hex").read_text().splitlines(keepends=True)
    cli.put("cut.hex", "".join(records[:5]))
    cli.put("damaged.hex", "".join([*records[:2], records[2].replace("0C94", "0C95", 1), *records[3:]]))
    cli.put("arm.hex", ":020000040800F2\n:0400000000500020" + "8C\n:00000001FF\n")
    (cli.folder / "cut.elf").write_bytes((cli.folder / "a.elf").read_bytes()[:300])
    for name, cause in [("/bin/true", "not for AVR"), ("examples/boot.sr", "use lcdscope check"),
                        ("cut.hex", "cut off"), ("cut.elf", "cut off"), ("gone.elf", "No such file"),
                        ("damaged.hex", "line 3: the checksum"),
                        ("arm.hex", "line 2: no AVR has flash at 0x8000000")]:
        message = cli("run", name, exits=2).stderr
        assert message.startswith(f"lcdscope: {name}: ") and cause in message


def test_mistakes_in_the_options(cli):
    parallel(cli)
    for flags, cause in [("--mcu z80", "no MCU called"), ("--clock 0", "--clock"), ("--time soon", "--time"),
                         ("--pins rs=PK1", "not a port pin of the atmega328p"),
                         ("--pins rs=PB4,e=PB4", "twice"),
                         ("--module all", "one module"), ("--module aip31068", "takes only i2c")]:
        assert cause in cli("run", "a.elf", *flags.split(), exits=2).stderr


def test_check_loads_neither_the_simulator_nor_libsigrok(cli):
    loaded = cli("check", "examples/boot.sr", env={**os.environ, "LD_DEBUG": "files"}).stderr
    assert "libc.so" in loaded and not re.search("libsimavr|libsigrok|libdw|libelf", loaded)


@pytest.mark.parametrize("flag", ["--save", "--html", "-o"])
def test_no_output_replaces_the_image(cli, flag):
    parallel(cli)
    os.symlink("a.elf", cli.folder / "trace.vcd")
    image = (cli.folder / "a.elf").read_bytes()
    for name in "a.elf", "trace.vcd":
        assert f"{name}: not written" in cli("run", "a.elf", flag, name, exits=2).stderr
    assert (cli.folder / "a.elf").read_bytes() == image
