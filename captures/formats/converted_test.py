"""Captures that another program has already worked on: tables of I²C packets, and FST."""

import os
import shutil
import subprocess

import pytest

BIT = 10e-6
ROWS = ['Say "hi", 0 to 9', "Pump running"]


def lcd_packets(after_clear=3e-3, hasty=False):
    """What a PCF8574 driver sends, as the start time and the bytes of each packet."""
    packets, now = [], 0.05

    def nibble(bits, wait=0.0):
        nonlocal now
        for byte in [bits | 0x08, bits | 0x0C, bits | 0x08][hasty:]:
            packets.append((now, [byte]))
            now += 22 * BIT
        now += wait

    def send(value, rs=0, wait=0.0):
        nibble(value & 0xF0 | rs)
        nibble(value << 4 & 0xF0 | rs, wait)

    for wake_up in (0x30, 0x30, 0x30, 0x20):
        nibble(wake_up, 5e-3)
    for code in (0x28, 0x0C, 0x06):
        send(code)
    send(0x01, wait=after_clear)
    for address, row in zip((0x80, 0xC0), ROWS):
        send(address)
        for code in row.encode():
            send(code, rs=1)
    return packets


def logic_ascii(value):
    names = {9: "\\t", 10: "\\n", 13: "\\r", 32: "' '", 44: "COMMA"}
    return names.get(value, chr(value) if 32 < value < 127 else f"'{value}'")


def logic1(packets, number="0x{:02X}".format, address=0x4E, numbered=True, ack="ACK"):
    return "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n" + "".join(
        f"{start + (10 + 9 * i) * BIT:.15f},{n * numbered},{number(address)},{number(byte)},Write,{ack}\n"
        for n, (start, data) in enumerate(packets) for i, byte in enumerate(data))


def logic1_results(packets):
    return "Time [s], Analyzer Name, Decoded Protocol Result\n0.01,Async Serial,x\n" + "".join(
        f"{start + BIT:.9f},I2C,Setup Write to [N (0x4E)] + ACK\n"
        f"{start + 10 * BIT:.9f},I2C,0x{data[0]:02X} + ACK\n"
        for start, data in packets)


def logic2(packets, address=0x27):
    rows = ['name,type,start_time,duration,"ack","address","read","data"',
            '"Async Serial","data",0.01,1e-3,,,,0x41']
    for start, data in packets:
        rows += [f'"I2C","start",{start:.9f},4e-08,,,,',
                 f'"I2C","address",{start + BIT:.9f},8.5e-05,true,0x{address:02X},false,']
        rows += [f'"I2C","data",{start + (10 + 9 * i) * BIT:.9f},8.5e-05,true,,,0x{byte:02X}'
                 for i, byte in enumerate(data)]
        rows.append(f'"I2C","stop",{start + (11 + 9 * len(data)) * BIT:.9f},4e-08,,,,')
    return "\n".join(rows) + "\n"


def bus_pirate(packets):
    greeting = "I2C>(2)\r\nSniffer\r\nAny key to exit\r\n"
    return greeting + "".join(f"[0x4E+0x{data[0]:02X}+]" for _, data in packets)


TIMED = {"logic1": logic1, "results": logic1_results, "logic2": logic2,
         "7-bit": lambda packets: logic1(packets, address=0x27),
         "unnumbered": lambda packets: logic1(packets, address=0x27, numbered=False),
         "decimal": lambda packets: logic1(packets, str),
         "ascii": lambda packets: logic1(packets, logic_ascii),
         "binary": lambda packets: logic1(packets, lambda value: f"0b  {value >> 4:04b}  {value & 15:04b}")}


def checked(cli, text, *args, exits):
    cli.put("table.csv", text)
    return cli.report("check", "table.csv", *args, exits=exits)["results"][0]


def rules(result):
    return [finding["rule"] for finding in result["findings"] if finding["severity"] != "note"]


def outcomes(result):
    return {margin["key"]: margin["outcome"] for margin in result["margins"]}


@pytest.mark.parametrize("table", TIMED)
def test_a_table_shows_the_screen_and_its_waits_but_no_bus_limits(cli, table):
    result = checked(cli, TIMED[table](lcd_packets()), exits=0)
    assert [row.rstrip() for row in result["screen"]["text"]] == ROWS
    assert (result["address"], rules(result)) == (0x27, [])
    assert (outcomes(result)["clear"], outcomes(result)["clock_period"]) == ("met", "not exercised")
    assert any("not measured" in line for line in result["assumed"])


@pytest.mark.parametrize("table", ["logic1", "logic2"])
def test_a_table_proves_a_missing_wait(cli, table):
    # The next strobe comes three packets, 660 µs, after that; Clear needs 1.52 ms.
    assert "busy.write" not in rules(checked(cli, TIMED[table](lcd_packets(after_clear=0.89e-3)), exits=0))
    assert "busy.write" in rules(checked(cli, TIMED[table](lcd_packets(after_clear=0.83e-3)), exits=1))


@pytest.mark.parametrize("write", [lambda packets: logic1(packets, address=0x78),
                                   lambda packets: logic1(packets, address=0x3C, numbered=False),
                                   lambda packets: logic2(packets, 0x3C)])
def test_packets_of_several_bytes_keep_their_bounds(cli, write):
    packets = [(0.01, [0x00, 0x01]), (0.02, [0x00, 0x80]), (0.03, [0x40, *b"Pump running"]),
               (0.04, [0x00, 0x0C])]
    result = checked(cli, write(packets), "--module", "ssd1311", exits=0)
    assert (result["address"], result["screen"]["text"][0].rstrip()) == (0x3C, "Pump running")


def test_a_log_without_times_shows_the_screen_and_cannot_pass(cli):
    result = checked(cli, bus_pirate(lcd_packets()), exits=3)
    assert [row.rstrip() for row in result["screen"]["text"]] == ROWS
    assert rules(result) == ["capture.untimed"]
    assert outcomes(result)["clear"] == "not exercised"
    on_a_slower_chip = checked(cli, bus_pirate(lcd_packets()), "--module", "ws0010", exits=None)
    assert "busy.write" not in rules(on_a_slower_chip)
    assert "timing.address-setup" in rules(checked(cli, bus_pirate(lcd_packets(hasty=True)), exits=1))


@pytest.mark.parametrize("write", [logic1, logic2, bus_pirate])
def test_a_cut_table_is_read_as_far_as_it_goes_and_a_damaged_one_is_refused(cli, write):
    text = write(lcd_packets())
    last_byte = text.rindex("0x79")
    assert "capture.truncated" in rules(checked(cli, text[:last_byte + 3], exits=None))
    error = checked(cli, text[:last_byte] + "0xZZ" + text[last_byte + 4:], exits=2)["error"]
    assert f"table.csv: line {text.count(chr(10), 0, last_byte) + 1}: " in error


@pytest.mark.skipif(not shutil.which("vcd2fst"), reason="GTKWave is not installed")
@pytest.mark.parametrize("packing", [[], ["--compress"]])
def test_fst_is_read_through_fst2vcd(cli, packing):
    # vcd2fst takes only one change a line.
    head, changes = (cli.folder / "examples/glitch.vcd").read_text().split("\n#", 1)
    cli.put("glitch.vcd", head + "\n#" + changes.replace(" ", "\n"))
    subprocess.run(["vcd2fst", *packing, "glitch.vcd", "glitch.fst"], cwd=cli.folder, check=True)
    expected = cli("decode", "examples/glitch.vcd").stdout
    assert cli("decode", "glitch.fst").stdout == expected
    assert cli("decode", "-", input=(cli.folder / "glitch.fst").read_bytes()).stdout == expected

    missing = cli("check", "glitch.fst", env={**os.environ, "PATH": str(cli.folder)}, exits=2)
    assert "FST" in missing.stderr and "fst2vcd FILE.fst > FILE.vcd" in missing.stderr
    (cli.folder / "cut.fst").write_bytes((cli.folder / "glitch.fst").read_bytes()[:200])
    assert "cut.fst: fst2vcd" in cli("check", "cut.fst", exits=2).stderr


def test_ghw_is_refused_with_the_way_to_convert_it(cli):
    cli.put("wave.ghw", "GHDLwave\n\x10\x00\x01")
    assert "--vcd" in cli("check", "wave.ghw", exits=2).stderr
