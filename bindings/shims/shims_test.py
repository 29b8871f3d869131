"""The shims that `lcdscope suite --write` gives, built as their examples say."""

import os
import re
import subprocess

import pytest

PARALLEL = "rs=12 e=11 d4=5 d5=4 d6=3 d7=2"


@pytest.fixture
def build(cli):
    """Runs a compiler's command line in the suite's folder, and returns a function that runs the program."""
    cli("suite", "--write", ".")
    folder = os.environ["LCDSCOPE_BUILD"]

    def run(board=""):
        return subprocess.run(["./a.out"], cwd=cli.folder, capture_output=True, text=True, timeout=60,
                              env={**os.environ, "LCDSCOPE_BOARD": board})

    def compile_with(command):
        subprocess.run(f"{command} -Wall -Wextra -Werror -L{folder} -Wl,-rpath,{folder}", shell=True,
                       cwd=cli.folder, check=True)
        return run
    return compile_with


def program(cli, build, shim, header, board, body):
    cli.put("main.cpp", f'#include <stdio.h>\n#include <{header}>\nconst char lcdscope_board[] = "{board}";\n'
            '#define NOW() printf("%lu\\n", (unsigned long)(lcdscope_board_now_ns() / 1000))\n'
            f"int main() {{ {body} }}\n")
    return build(f"c++ -std=c++11 -I{shim} main.cpp lcdscope_board.c -llcdscope_display")


@pytest.mark.parametrize("example", ["arduino/example_backpack.cpp", "stm32/example_stm32.c",
                                     "pico/example_pico.c"])
def test_each_example_passes_the_suite_with_reads(cli, build, example):
    command = re.search(r"(cc|c\+\+) -.*-llcdscope_display", (cli.folder / example).read_text())[0]
    run = build(command)
    done = run("slowest=1")
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"^met +scenario M", done.stdout, re.M)
    assert run("module=mop-al242a size=24x2").returncode == 3, "the suite was built for other glass"


def test_arduino_time_is_an_avrs(cli, build):
    run = program(cli, build, "arduino", "Arduino.h", PARALLEL + " boot=65ms", """
        delayMicroseconds(16383); NOW();
        delayMicroseconds(50000); NOW();
        for (unsigned long start = micros(); micros() - start < 37;) {} NOW();
        while (millis() < 20) {} NOW();""")
    assert run().stdout.split() == ["16383", str(16383 + 848), str(16383 + 848 + 37), "20000"]


def test_print_and_wire_behave_as_on_a_board(cli, build):
    run = program(cli, build, "arduino", "Wire.h", "address=3F", r"""
        Serial.print(-12); Serial.print(B11110000 | B00000101 | B1010, HEX);
        Serial.print(F("|")); Serial.println(1.005, 1);
        Wire.beginTransmission(0x27); printf("%d ", Wire.endTransmission());
        Wire.beginTransmission(0x3F);
        printf("%d ", (int)Wire.write("forty bytes do not fit in the buffer...."));
        printf("%d ", Wire.endTransmission());
        printf("%d ", Wire.requestFrom(0x27, 1)); printf("%d", Wire.read());""")
    done = run()
    assert (done.stdout, done.stderr) == ("2 32 0 0 -1", "-12FF|1.0\n")


def test_hal_delay_has_its_extra_tick_and_addresses_are_shifted(cli, build):
    run = program(cli, build, "stm32", "main.h", "bus=pcf8574", r"""
        HAL_Delay(1); NOW();
        lcdscope_board_wait_us(900); HAL_Delay(1); NOW();
        I2C_HandleTypeDef i2c = {};
        printf("%d\n", HAL_I2C_IsDeviceReady(&i2c, 0x4E, 1, 10));
        printf("%d\n", HAL_I2C_IsDeviceReady(&i2c, 0x27, 1, 10));""")
    assert run().stdout.split() == ["2000", "4000", "0", "1"]


def test_a_masked_write_moves_its_pins_together_and_a_bad_board_is_refused(cli, build):
    run = program(cli, build, "pico", "pico/stdlib.h", PARALLEL, """
        sleep_ms(50);
        for (int i = 0; i < 4; ++i) {
            gpio_set_mask(1 << 12 | 1 << 11); sleep_us(1); gpio_put(11, 0); sleep_ms(1); gpio_put(12, 0);
            sleep_ms(1);
        }
        return lcdscope_board_check();""")
    assert "violation timing.address-setup" in run().stdout
    for mistake, cause in [("rs=PA16", "not a pin"), ("colour=red", "no such setting"),
                           ("boot=5", "not a time"), ("module=nothing", "nothing"), ("e", "such as rs")]:
        done = run(mistake)
        assert done.returncode == 2 and cause in done.stderr
