"""Drives lcdscope.html, opened from disk, in headless Chromium."""

import json
import os
import re
from pathlib import Path

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from bindings.web.testing.captures import write_csv, write_long_vcd, write_sal

PAGE = Path(os.environ["LCDSCOPE_WEB"]) / "lcdscope.html"
ROWS = ["Boiler pressure", "Pump is running"]


class App:
    def __init__(self, browser, downloads):
        self.browser, self.downloads = browser, downloads

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def field(self, name):
        return self.find(f"[name={name}]")

    def until(self, condition):
        return WebDriverWait(self.browser, 120, 0.05).until(lambda _: condition())

    def start_drop(self, *paths):
        """As the user's hand would: the browser makes the events, and reads the files from disk."""
        data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
        self.browser.execute_script("scrollTo(0, 0)")
        for kind in ("dragEnter", "dragOver", "drop"):
            event = {"type": kind, "x": 99, "y": 30, "data": data}
            self.browser.execute_cdp_cmd("Input.dispatchDragEvent", event)

    def after(self, action):
        """Waits for the check that `action` starts."""
        status = self.find("#status")
        self.browser.execute_script("arguments[0].textContent = ''", status)
        action()
        self.until(lambda: status.get_attribute("textContent").startswith(("Checked", "Could not")))

    def drop(self, *paths):
        self.after(lambda: self.start_drop(*paths))

    def in_report(self, selector, expression="textContent"):
        script = """const page = document.querySelector("iframe")?.contentDocument;
                    const found = page?.querySelector(arguments[0]);
                    return found && page.readyState === "complete" && [found.%s];"""
        return self.until(lambda: self.browser.execute_script(script % expression, selector))[0]

    def screen(self):
        return self.in_report("#glass", "ariaLabel")

    def saved(self, button, name):
        self.find(button).click()
        self.until(lambda: (self.downloads / name).exists() and not list(self.downloads.glob("*.crdownload")))
        return (self.downloads / name).read_text()


def requests(browser):
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    return {event["params"]["request"]["url"] for event in events
            if event["method"] == "Network.requestWillBeSent"}


@pytest.fixture
def app(chromium, tmp_path):
    """The page. Afterwards the console must be empty, and nothing else may have been asked for."""
    downloads = tmp_path / "downloads"
    chromium.execute_cdp_cmd("Browser.setDownloadBehavior",
                             {"behavior": "allow", "downloadPath": str(downloads)})
    chromium.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    chromium.get("about:blank")
    requests(chromium)
    chromium.get(PAGE.as_uri())
    yield App(chromium, downloads)
    assert chromium.get_log("browser") == []
    assert {url for url in requests(chromium) if not url.startswith(("blob:", "data:"))} == {PAGE.as_uri()}


def test_the_page_is_small_enough_to_mail():
    assert PAGE.stat().st_size < 6_000_000


def test_each_format_is_checked_and_a_broken_file_leaves_the_page_usable(app, cli):
    app.drop(cli.folder / "examples/missing-wait.sr")
    assert "busy.write" in app.in_report("#findings")
    assert [app.field(name).get_attribute("value") for name in ("module", "size")] == ["hd44780", "16x2"]
    assert "rs=D0" in app.field("pins").get_attribute("value")

    backwards = "$timescale 1 ns $end $var wire 1 e E $end $enddefinitions $end\n#9 1e\n#3 0e\n"
    app.drop(cli.put("broken.vcd", backwards))
    assert app.find("#message").text == cli("check", "broken.vcd", exits=2).stderr.strip()

    app.drop(write_sal(cli.folder / "logic.sal", ROWS))
    assert ROWS[1] in app.screen() and not app.find("#problem").is_displayed()
    app.drop(write_csv(cli.folder / "logic.csv", ROWS[::-1]))
    assert app.screen().startswith(ROWS[1])


def test_another_module_gives_another_verdict(app, cli):
    # Its 3 ms after Clear Display do for an LCD, but the OLED needs 6.2 ms.
    app.drop(write_csv(cli.folder / "logic.csv", ROWS))
    assert app.in_report("#verdict") == "pass"
    app.after(lambda: Select(app.field("module")).select_by_value("mop-ao204a"))
    assert app.in_report("#verdict") == "fail"
    assert app.field("size").get_attribute("value") == "20x4"


def test_what_is_saved_is_what_the_command_line_writes(app, cli):
    app.drop(cli.put("boot.sr", "boot.sr"))
    checked = cli("check", "boot.sr", "--format", "json", "--html", "report.html")
    cli("certify", "boot.sr", "--html", "certificate.html")
    assert app.saved("#save-json", "boot.json") == checked.stdout
    assert app.saved("#save-report", "boot.html") == (cli.folder / "report.html").read_text()
    certificate = app.saved("#save-certificate", "boot-certificate.html")
    assert certificate == (cli.folder / "certificate.html").read_text()


def test_an_expected_screen_can_be_typed(app, cli):
    app.drop(write_csv(cli.folder / "logic.csv", ROWS))
    app.find("#more summary").click()
    for second_row, verdict in [("Pump is stopped", "fail"), (ROWS[1], "pass")]:
        app.field("expect").clear()
        app.field("expect").send_keys(f"{ROWS[0]}\n{second_row}")
        app.after(app.find("[type=submit]").click)
        assert app.in_report("#verdict") == verdict


def test_a_click_on_the_right_screen_settles_two_readings(app, cli):
    # Nothing in these digits tells DB0 from DB1.
    rows = ["12 21 48 ", "30 39 3:"]
    app.drop(write_csv(cli.folder / "digits.csv", rows, names="abcdfghijk", clear=False))
    assert app.in_report("#verdict") == "inconclusive"
    mine = app.browser.find_element(By.XPATH, f"//*[@id='screens']/button[contains(., '{rows[0]}')]")
    app.after(mine.click)
    assert (app.in_report("#verdict"), app.screen()[:8]) == ("pass", rows[0][:8])
    assert not app.find("#readings").is_displayed()


def test_several_files_give_the_index_which_leads_to_each_and_back(app, cli):
    app.drop(cli.folder / "examples/boot.sr", cli.folder / "examples/missing-wait.sr")
    assert app.in_report("tbody", "rows.length") == 2
    assert app.saved("#save-report", "captures.html").count("<iframe") == 2
    app.in_report("tbody a", "click()")
    assert "busy.write" in app.in_report("#findings")
    app.find("#back").click()
    assert app.in_report("tbody a") == "captures/missing-wait.sr"


def test_captured_text_stays_text(app, cli):
    markup = "<img src=x onerror=alert(1)>"
    app.drop(write_csv(cli.folder / f"{markup}.csv", ["</script><img>", ROWS[1]]))
    assert app.screen().startswith("</script><img>") and app.in_report("h1") == f"{markup}.csv"
    assert app.in_report("body", "querySelectorAll('img').length") == 0
    app.drop(cli.put(f"{markup}.sr", "no capture"))
    assert markup in app.find("#message").text
    assert app.browser.find_elements(By.TAG_NAME, "img") == []


def test_an_example_by_keyboard_on_a_phone(app):
    metrics = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}
    app.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    for _ in range(3):
        app.browser.switch_to.active_element.send_keys(Keys.TAB)
    app.after(lambda: app.browser.switch_to.active_element.send_keys(Keys.ENTER))
    assert app.in_report("#verdict") == "fail"
    assert app.browser.execute_script("return viewer.getBoundingClientRect().y") < 370, "it is in view"
    assert app.in_report("html", "scrollWidth") <= app.find("html").get_property("scrollWidth") <= 360


def peaks_mib(parent):
    """The most memory that each process below `parent` has ever held."""
    for children in Path(f"/proc/{parent}/task").glob("*/children"):
        for child in children.read_text().split():
            status = Path(f"/proc/{child}/status").read_text()
            yield from (int(peak) / 1024 for peak in re.findall(r"VmHWM:\s*(\d+)", status))
            yield from peaks_mib(child)


def test_a_long_file_shows_progress_can_be_cancelled_and_is_not_held(app, cli):
    long = write_long_vcd(cli.folder / "long.vcd", cli.folder / "examples/glitch.vcd", megabytes=500)
    app.start_drop(long)
    app.until(lambda: app.find("#progress").get_dom_attribute("value"))
    app.find("#cancel").click()
    assert not app.find("#working").is_displayed() and "cancelled" in app.find("#problem").text

    app.drop(long)
    long.unlink()
    short = cli.report("check", "examples/glitch.vcd", exits=None)["results"][0]
    assert app.in_report("#verdict") == short["verdict"]
    assert 0 < max(peaks_mib(app.browser.service.process.pid)) < 400
