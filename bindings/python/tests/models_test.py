"""The controller models and the virtual display, against the HD44780U datasheet."""

import copy
from datetime import timedelta
from pathlib import Path

import pytest

import lcdscope

EXAMPLES = Path(__file__).parents[3] / "captures/examples"


def test_a_controller_executes_instructions():
    lcd = lcdscope.Controller(size="20x4")
    assert [lcd.instruction(code) for code in (0x38, 0x0E, 0x01)][-1] == "Clear Display"
    lcd.write("21°C")
    before = copy.copy(lcd)
    lcd.instruction(0x80 | 0x54)
    lcd.write(b"end")
    assert lcd.screen == [r"21\xDFC", "", "", "end"]
    assert (lcd.address_counter, lcd.screen.cursor, lcd.ddram[2]) == (0x57, (3, 3), 0xDF)
    assert before.screen == ["21°C"] and "1°C" in before.screen
    assert lcd.read() is None  # A read straight after a write is invalid.
    lcd.instruction(0x80)
    assert [lcd.read(), lcd.read()] == list(b"21")


def test_a_running_controller_replays_a_capture():
    lcd = lcdscope.Controller(running=True)
    assert lcd.screen != [""] and lcd.screen == [r"\?" * 16] * 2
    for operation in lcdscope.decode(EXAMPLES / "boot.sr"):
        lcd.apply(operation)
    assert lcd.screen == "Boiler 64.5°C\nPump running"


def test_a_screen_is_a_sequence_of_rows():
    lcd = lcdscope.Controller(size=(40, 4))
    lcd.instruction(0x38, chip=2)
    lcd.write("low", chip=2)
    screen = lcd.screen
    assert (len(screen), screen[2][:4], "ow" in screen, "high" in screen) == (4, "low ", True, False)
    assert screen == screen.text and screen == list(screen) and screen != 5
    assert screen != ["x" * 41] and "the row has 41 cells" in screen.diff(["x" * 41])


@pytest.mark.parametrize("mistake, message", [
    (lambda: lcdscope.Controller().instruction(256), "0 to 255"),
    (lambda: lcdscope.Controller().write("☃"), "not in ROM A00"),
    (lambda: lcdscope.Controller().write(1, chip=2), "no chip 2"),
    (lambda: lcdscope.VirtualDisplay().set("q", 1), "no pin is called"),
    (lambda: lcdscope.VirtualDisplay().set("d0", 1), "has no pin d0"),
    (lambda: lcdscope.VirtualDisplay().wait(-1), "forwards"),
    (lambda: lcdscope.VirtualDisplay(bus="ssd1311-i2c"), "no bus"),
    (lambda: lcdscope.VirtualDisplay(bus="pcf8574").i2c_write(0x127, b""), "7-bit"),
])
def test_mistakes_are_named(mistake, message):
    with pytest.raises(lcdscope.UsageError, match=message):
        mistake()


def send(lcd, rs, byte, wait="60us"):
    lcd.set("rs", rs)
    lcd.set_data(byte)
    lcd.set("e", 1)
    lcd.wait(1e-6)
    lcd.set("e", 0)
    lcd.wait(wait)


def greet(after_clear):
    lcd = lcdscope.VirtualDisplay(bus="6800-8")
    lcd.wait(timedelta(milliseconds=50))
    for code in 0x38, 0x38, 0x38, 0x38, 0x0C, 0x06:
        send(lcd, 0, code, "5ms")
    send(lcd, 0, 0x01, after_clear)
    for code in b"Hello":
        send(lcd, 1, code)
    return lcd


def test_a_virtual_display_passes_a_correct_driver(tmp_path):
    lcd = greet("3ms")
    assert (lcd.screen, lcd.dropped) == (["Hello"], 0)
    assert lcd.check().verdict == lcd.certify().verdict == "pass"
    assert 0.083 < lcd.now < 0.084
    lcd.save_vcd(tmp_path / "trace.vcd")
    assert lcdscope.check(tmp_path / "trace.vcd", expect=["Hello"])
    lcd.set("rs", 0)
    lcd.set("rw", 1)
    lcd.set("e", 1)
    lcd.wait("1us")
    assert (lcd.get_data(), lcd.get("d7")) == (5, False)


def test_a_virtual_display_drops_what_comes_during_clear():
    lcd = greet("1.45ms")
    assert (lcd.screen, lcd.dropped) == (["llo"], 2)
    assert lcd.check().find("busy.write")[0].count == 2


def test_a_virtual_backpack_answers_at_its_address():
    lcd = lcdscope.VirtualDisplay(bus="pcf8574", address=0x3F)
    assert (lcd.i2c_write(0x3F, b"\x08"), lcd.i2c_write(0x27, [8])) == (True, False)


def test_an_untouched_display_is_no_pass():
    with pytest.raises(lcdscope.CaptureError):
        lcdscope.VirtualDisplay().check()
