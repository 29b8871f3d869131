"""Drives the HTML report in headless Chromium."""

import os
import subprocess

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from conformance.testing.analog_capture import write_session


@pytest.fixture
def page(chromium, tmp_path):
    """Opens the page that a command writes; afterwards, the console must be empty."""

    def open_page(*arguments, width=1280):
        path = tmp_path / "report.html"
        command = [os.environ["LCDSCOPE"], *arguments, "--html", path]
        run = subprocess.run(command, capture_output=True, check=False)
        assert run.returncode in (0, 1), run.stderr
        metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        chromium.get(path.as_uri())
        return chromium

    yield open_page
    assert chromium.get_log("browser") == []


def find(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector)


def texts(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
    return browser.execute_script(script, selector)


def glass(browser):
    return browser.execute_script("return document.getElementById('glass').toDataURL()")


def write_capture(path, text, e_name="E"):
    """A VCD of a driver that writes `text` 100 µs after Clear Display, over an 8-bit bus."""
    lines = ["$timescale 1 us $end", "$var wire 1 r RS $end", f"$var wire 1 e {e_name} $end"]
    lines += [f"$var wire 1 {chr(ord('A') + bit)} D{bit} $end" for bit in range(8)]
    lines += ["$enddefinitions $end", "#0 0r 0e " + " ".join(f"0{code}" for code in "ABCDEFGH")]
    cycles = [(0, code) for code in (0x38, 0x0C, 0x06, 0x01)] + [(1, code) for code in text.encode()]
    for count, (rs, code) in enumerate(cycles, 1):
        data = " ".join(f"{code >> bit & 1}{chr(ord('A') + bit)}" for bit in range(8))
        lines += [f"#{count * 100 - 2} {rs}r {data}", f"#{count * 100 - 1} 1e", f"#{count * 100} 0e"]
    path.write_text("\n".join([*lines, f"#{len(cycles) * 100 + 1000}", ""]))
    pins = "rs=0,e=1," + ",".join(f"d{bit}={bit + 2}" for bit in range(8))
    return ["check", path, "--size", "16x2", "--pins", pins]


@pytest.fixture
def hello(tmp_path):
    return write_capture(tmp_path / "hello.vcd", "Hello")


def test_the_slider_replays_the_run(page, hello):
    browser = page(*hello)
    assert find(browser, "#verdict").text == "FAIL"
    final = glass(browser)
    find(browser, "#slider").send_keys(Keys.LEFT, Keys.LEFT, Keys.LEFT)
    assert texts(browser, ".ddram button")[:5] == ["H", "e", "l", " ", " "]
    assert glass(browser) != final
    find(browser, "#play").click()
    WebDriverWait(browser, 30).until(lambda _: "End of the capture" in find(browser, "#moment").text)
    assert glass(browser) == final


def test_a_finding_shows_its_waveform(page, hello):
    browser = page(*hello)
    summary = browser.find_element(By.XPATH, "//summary[.//code='busy.write']")
    summary.click()
    assert texts(browser, "details[open]") == []
    summary.click()
    WebDriverWait(browser, 30).until(lambda _: "at least 1.52 ms" in texts(browser, ".waveform text"))
    assert "measured 100 µs" in texts(browser, ".waveform text")
    assert "'H'" in find(browser, "#moment").text
    assert "Busy writes dropped" in find(browser, "#comparisons").text


def test_a_cell_leads_to_the_operation_that_wrote_it(page, hello):
    browser = page(*hello)
    find(browser, "[data-cell='4']").click()
    assert "'o'" in texts(browser, "[aria-selected=true]")[0]
    browser.switch_to.active_element.send_keys(Keys.RIGHT, Keys.ENTER)
    assert "Clear Display" in texts(browser, "[aria-selected=true]")[0]


def test_search_finds_instructions_and_written_text(page, hello):
    browser = page(*hello)
    find(browser, "#search").send_keys("ello")
    assert texts(browser, ".operation .byte") == ["data 65", "data 6C", "data 6C", "data 6F"]
    find(browser, "#search").send_keys(Keys.BACKSPACE * 4, "clear")
    assert texts(browser, ".operation .byte") == ["cmd  01"]


def test_a_mismatch_names_its_cells(page, hello, tmp_path):
    (tmp_path / "want.txt").write_text("Hallo\n\n")
    browser = page(*hello, "--expect", tmp_path / "want.txt")
    [row] = texts(browser, "#comparisons tbody tr")
    assert "'a'" in row and "'e'" in row


def test_markup_from_the_capture_stays_text(page, tmp_path):
    name = "<img src=x onerror=alert(1)>.vcd"
    browser = page(*write_capture(tmp_path / name, "</script><img>", e_name="</script><!--<img>"))
    assert find(browser, "h1").text.endswith(name)
    assert find(browser, "#glass").get_attribute("aria-label").startswith("</script><img>")
    assert "</script><!--<img>" in find(browser, "#facts").text
    assert texts(browser, "img") == []


def test_the_demo_fits_a_phone(page):
    browser = page("demo", width=360)
    assert texts(browser, ".finding") != []
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360


def test_an_analog_trace_is_drawn_with_its_limits(page, tmp_path):
    write_session(tmp_path / "slow.sr", rise=100)
    browser = page("check", tmp_path / "slow.sr", "--module", "mop-al242a")
    limits = {"VIH 3.5 V", "VIL 1.5 V", "at most 25 ns"}
    WebDriverWait(browser, 30).until(lambda _: limits <= set(texts(browser, ".finding .waveform text")))
    assert texts(browser, "#volts .toned") == ["violated", "met", "met"]
