"""run_suite() and the stand-ins for hardware, with small drivers that use each of them."""

import sys
import threading
import time
from time import sleep as sleep_imported_early

import pytest

import lcdscope

PINS = {"rs": 15, "rw": 18, "e": 16, "d4": 21, "d5": 22, "d6": 23, "d7": 24}


class FourBitDriver:
    """All but strobe(rs, nibble), which each kind of hardware brings."""

    def send(self, rs, value, wait=60e-6):
        self.strobe(rs, value >> 4)
        self.strobe(rs, value & 15)
        time.sleep(wait)

    def wake_up(self):
        for nibble in 3, 3, 3, 2:
            self.strobe(0, nibble)
            time.sleep(0.005)

    def init(self):
        time.sleep(0.05)
        self.wake_up()
        for code in 0x28, 0x0C:
            self.send(0, code)
        self.clear()
        self.send(0, 0x06)

    def write(self, code):
        self.send(1, code)

    def clear(self):
        self.send(0, 0x01, 2.2e-3)

    def set_cursor(self, row, column):
        self.send(0, 0x80 | row * 0x40 + column)

    def define_glyph(self, slot, lines):
        self.send(0, 0x40 | slot << 3)
        for line in lines:
            self.write(line)
        self.set_cursor(0, 0)


class OnGpio(FourBitDriver):
    def strobe(self, rs, nibble):
        import RPi.GPIO as GPIO
        GPIO.output([15, 21, 22, 23, 24], [rs, nibble & 1, nibble & 2, nibble & 4, nibble & 8])
        for level in GPIO.HIGH, GPIO.LOW:
            GPIO.output(16, level)
            until = time.perf_counter() + 1e-6
            while time.perf_counter() < until:
                pass


class OnMachinePins(FourBitDriver):
    def strobe(self, rs, nibble):
        from machine import Pin
        from utime import sleep_us
        for pin, level in zip([15, 21, 22, 23, 24], [rs, nibble & 1, nibble & 2, nibble & 4, nibble & 8]):
            Pin(pin, Pin.OUT).value(level)
        for move in Pin(16).on, Pin(16).off:
            move()
            sleep_us(1)


class OnMachineI2c(FourBitDriver):
    def strobe(self, rs, nibble):
        import machine
        machine.I2C(0, freq=100_000).writeto(0x27, bytes(nibble << 4 | e | rs for e in (0, 4, 0)))


class OnSmbus(FourBitDriver):
    def strobe(self, rs, nibble):
        import smbus
        for e in 0, 4, 0:
            smbus.SMBus(1).write_byte(0x27, nibble << 4 | e | rs)

    def read(self):
        from smbus2 import SMBus
        value = 0
        with SMBus(1) as bus:
            for _ in range(2):
                bus.write_byte_data(0x27, 0xF3, 0xF7)
                value = value << 4 | bus.read_byte(0x27) >> 4
                bus.write_byte(0x27, 0xF3)
        return value


def statuses(certificate):
    return {key: row.status for key, row in certificate.modules[0].requirements.items()}


@pytest.mark.parametrize("driver, pins", [(OnGpio, PINS), (OnMachinePins, PINS), (OnMachineI2c, None),
                                          (OnSmbus, None)])
def test_a_correct_driver_passes_on_each_stand_in(lcd_board, driver, pins):
    lcd_board.connect(pins=pins)
    certificate = lcdscope.run_suite(driver())
    assert certificate.passed, str(certificate)
    found = statuses(certificate)
    assert [found[f"suite.{name}"] for name in ("glyphs", "rerun", "home")] == ["met", "met", "not exercised"]
    assert found["suite.read-back"] == ("met" if driver is OnSmbus else "not exercised")


@pytest.mark.parametrize("driver, pins, pace", [(OnGpio, PINS, "the virtual pin time, 60 ns"),
                                                (OnSmbus, None, "the virtual I²C master, at 100 kHz")])
def test_rows_that_rest_on_the_virtual_pace_say_so(lcd_board, driver, pins, pace):
    lcd_board.connect(pins=pins)
    certificate = lcdscope.run_suite(driver())
    rows = certificate.modules[0].requirements
    assert (rows["address_setup"].assumption, rows["wake_up_1"].assumption) == (pace, None)
    assert f"Driver: {driver.__name__}" in str(certificate)


class OwnSerialPort(FourBitDriver):
    """For an ST7032 and its kin, on I²C or on SPI."""

    def __init__(self, lcd, bus, settings, row_step):
        self.lcd, self.bus, self.settings, self.row_step = lcd, bus, settings, row_step

    def send(self, rs, value, wait=70e-6):
        if self.bus == "i2c":
            assert self.lcd.i2c_write(0x3E, [rs << 6, value])
        else:
            self.lcd.set_pins({"rs": rs, "cs": 0})
            for bit in f"{value:08b}":
                self.lcd.set_pins({"sck": 0, "mosi": int(bit)})
                self.lcd.set("sck", 1)
            self.lcd.set("cs", 1)
        self.lcd.wait(wait)

    def init(self):
        self.lcd.wait("50ms")
        for code in 0x38, *self.settings:
            self.send(0, code)
        self.lcd.wait("200ms")
        self.send(0, 0x0C)
        self.clear()
        self.send(0, 0x06)

    def set_cursor(self, row, column):
        self.send(0, 0x80 | row * self.row_step + column)


@pytest.mark.parametrize("module, bus, size, settings, row_step", [
    ("st7032", "i2c", "8x2", [0x39, 0x14, 0x78, 0x5E, 0x6A, 0x38], 0x40),
    ("st7036", "spi-rs", "16x3", [0x39, 0x1D, 0x78, 0x5E, 0x6A, 0x38], 0x10),
    ("aip31068", "i2c", "16x2", [0x28], 0x40),
])
def test_the_suite_on_a_display_with_its_own_serial_port(module, bus, size, settings, row_step):
    lcd = lcdscope.VirtualDisplay(module, bus=bus, size=size, slowest=True, pin_time="1us")
    certificate = lcdscope.run_suite(OwnSerialPort(lcd, bus, settings, row_step), lcd)
    found = statuses(certificate)
    assert certificate.passed and "warning" not in found.values(), str(certificate)
    assert {found[f"suite.{name}"] for name in ("corners", "full-screen", "glyphs", "rerun")} == {"met"}
    assert str(certificate).count("this bus does not allow it") == 2


def test_wake_ups_sent_as_whole_bytes_lose_the_clear_on_a_second_run(lcd_board):
    class WholeBytes(OnGpio):
        def strobe(self, rs, nibble):
            super().strobe(rs, nibble)
            time.sleep(100e-6)

        def wake_up(self):
            for code, wait in (3, 4.5e-3), (3, 4.5e-3), (3, 100e-6), (2, 0):
                self.send(0, code, wait)

    display = lcd_board.connect(pins=PINS)
    WholeBytes().init()
    assert display.dropped == 0
    certificate = lcdscope.run_suite(WholeBytes(), lcd_board.connect(pins=PINS))
    assert certificate.verdict == "fail" and statuses(certificate)["home"] == "violated"


def test_a_drivers_mistakes_reach_the_test(lcd_board):
    lcd_board.connect(address=0x3F)
    with pytest.raises(OSError):
        lcdscope.run_suite(OnSmbus())
    with pytest.raises(lcdscope.UsageError, match="init"):
        lcdscope.run_suite(object())
    import machine
    assert machine.SoftI2C().scan() == [0x3F]


def test_time_is_virtual_only_inside_the_board_and_on_its_thread():
    with lcdscope.Board() as board:
        sleep_imported_early(3600)
        time.sleep_ms(500)
        other = threading.Thread(target=time.sleep, args=[0.001])
        other.start()
        other.join()
        assert board.display.now == 3600.5
    assert sleep_imported_early is time.sleep
    assert not hasattr(time, "sleep_ms") and "machine" not in sys.modules
    with pytest.raises(lcdscope.UsageError, match="Board"):
        lcdscope.run_suite(OnSmbus())


def test_no_pin_time_and_pins_that_move_together():
    display = lcdscope.VirtualDisplay(pin_time=0)
    display.set_pins({"rs": 1, "d7": 1})
    assert display.get("rs") and display.get_data() == 0x80 and display.now == 0
