"""The limits that analog channels show, on simulated traces. The figures are the MOP-AL242A's: E rises and
falls within 25 ns (table 9); a supply of 4.5 to 5.5 V, high from 0.7 VDD, low up to 0.3 VDD (table 10)."""

import pytest

from conformance.testing.analog_capture import TEXT, write_session, write_table

MODULE = ["--module", "mop-al242a"]


def check(cli, *args, module="mop-al242a", exits=None, **traces):
    write_session(cli.folder / "volts.sr", **traces)
    result = cli.report("check", "volts.sr", "--module", module, *args, exits=exits)["results"][0]
    assert result["screen"]["text"][0].startswith(TEXT)
    return result


def outcome(result, rule):
    """It has to be the same in the margins as in the findings."""
    margin = next(margin for margin in result["volts"] if margin["rule"] == rule)
    found = [finding["severity"] for finding in result["findings"] if finding["rule"] == rule]
    assert found == {"met": [], "violated": ["violation"], "unresolved": ["unresolved"]}[margin["outcome"]]
    assert result["verdict"] == "fail" or margin["outcome"] != "violated"
    return margin["outcome"]


def test_a_good_driver_meets_every_limit(cli):
    result = check(cli, vdd=5, exits=0)
    assert {margin["rule"]: margin["outcome"] for margin in result["volts"]} == {
        "timing.edge-rate": "met", "level.supply": "met", "level.high": "met", "level.low": "met"}


@pytest.mark.parametrize("edge", ["rise", "fall"])
@pytest.mark.parametrize("nanoseconds, expected", [(22, "met"), (25, "unresolved"), (28, "violated")])
def test_a_slow_edge(cli, edge, nanoseconds, expected):
    # The input levels span two fifths of a straight ramp from 0 to 5 V.
    assert outcome(check(cli, **{edge: nanoseconds * 2.5}), "timing.edge-rate") == expected


def test_a_slow_sample_rate_leaves_an_edge_open_unless_it_is_far_too_slow(cli):
    result = check(cli, rate=50e6, rise=70, exits=0)
    assert [outcome(result, rule) for rule in ("timing.edge-rate", "level.high")] == ["unresolved", "met"]
    finding = next(finding for finding in result["findings"] if finding["rule"] == "timing.edge-rate")
    assert outcome(check(cli, rate=finding["samplerate_needed"], rise=70), "timing.edge-rate") == "violated"
    assert outcome(check(cli, rate=50e6, rise=500), "timing.edge-rate") == "violated"


@pytest.mark.parametrize("high, expected", [(3.55, "met"), (3.45, "violated"), (3.0, "violated")])
def test_a_3_volt_driver(cli, high, expected):
    assert outcome(check(cli, high=high), "level.high") == expected


@pytest.mark.parametrize("low, expected", [(1.45, "met"), (1.55, "violated")])
def test_a_line_that_does_not_come_down(cli, low, expected):
    assert outcome(check(cli, low=low), "level.low") == expected


def test_noise_leaves_a_level_open_and_accuses_nobody(cli):
    assert outcome(check(cli, high=3.45, noise=0.1, exits=0), "level.high") == "unresolved"
    assert outcome(check(cli, high=3.0, noise=0.1), "level.high") == "violated"
    assert outcome(check(cli, rise=55, noise=0.15, exits=0), "timing.edge-rate") != "violated"


@pytest.mark.parametrize("vdd, expected",
                         [(4.45, "violated"), (4.55, "met"), (5.45, "met"), (5.55, "violated")])
def test_the_range_of_the_supply(cli, vdd, expected):
    assert outcome(check(cli, vdd=vdd), "level.supply") == expected
    assert outcome(check(cli, "--vdd", str(vdd)), "level.supply") == expected


@pytest.mark.parametrize("vdd, args, expected, said", [
    (None, [], "violated", "5 V, the module's nominal one"),
    (None, ["--vdd", "4V6"], "met", "4.6 V, from --vdd"),
    (5.0, ["--vdd", "4.6"], "violated", "5 V, measured on the channel VDD")])
def test_the_supply_is_a_channel_or_the_option_or_the_nominal_one(cli, vdd, args, expected, said):
    result = check(cli, *args, high=3.3, vdd=vdd)
    assert outcome(result, "level.high") == expected
    assert any(said in line for line in result["assumed"])


def test_the_supply_can_be_set_for_a_folder_and_a_bad_one_is_named(cli):
    cli.put("lcdscope.toml", "vdd = 4.6\n")
    assert outcome(check(cli, high=3.3), "level.high") == "met"
    assert "--vdd: 'five' is not a voltage" in cli("check", "volts.sr", "--vdd", "five", exits=2).stderr


def test_the_supply_is_judged_without_any_analog_channel(cli):
    cli("check", "examples/boot.sr", *MODULE, "--vdd", "4.5")
    too_low = cli("check", "examples/boot.sr", *MODULE, "--vdd", "3.3", exits=1)
    assert "violation level.supply" in too_low.stdout


def test_3_3_volt_logic_does_not_work_on_the_mdob42005cv(cli):
    assert outcome(check(cli, module="mdob42005cv", high=3.3), "level.high") == "violated"
    assert outcome(check(cli, module="mdob42005cv", high=4.05), "level.high") == "met"


def test_a_module_that_runs_on_3_volts_is_not_assumed_to_have_5(cli):
    assert outcome(check(cli, module="mop-ao204a", high=3.3), "level.high") == "unresolved"
    assert outcome(check(cli, "--vdd", "3.3", module="mop-ao204a", high=3.3), "level.high") == "met"
    assert outcome(check(cli, "--vdd", "5", module="mop-ao204a", high=3.3), "level.high") == "violated"


@pytest.mark.parametrize("layout", [{"digital": "RS D4 D5 D6 D7"}, {"name": "CH1"}])
def test_an_analog_channel_is_a_pin_or_stands_beside_one(cli, layout):
    result = check(cli, high=3.0, **layout)
    assert outcome(result, "level.high") == "violated"
    assert result["volts"][0]["lines"] == ["E"]


def test_an_oscilloscopes_table_with_every_pin_in_volts(cli):
    write_table(cli.folder / "scope.csv", high=3.0)
    result = cli.report("check", "scope.csv", *MODULE, exits=1)["results"][0]
    assert result["screen"]["text"][0].startswith(TEXT)
    high = next(margin for margin in result["volts"] if margin["rule"] == "level.high")
    assert (high["outcome"], sorted(high["lines"])) == ("violated", ["DB4", "DB5", "DB6", "DB7", "E", "RS"])
    assert high["volts"]["lowest"] <= 3.0 <= high["volts"]["highest"]


def test_the_certificates_rows_are_no_longer_unobservable(cli):
    def statuses(*captures, exits):
        report = cli.report("certify", *captures, *MODULE, exits=exits)
        return {row["title"]: row["status"] for row in report["certificate"]["modules"][0]["requirements"]}

    unseen = ["E rise and fall time", "Supply voltage", "Input levels"]
    assert [statuses("examples/boot.sr", exits=0)[title] for title in unseen] == ["not observable"] * 3
    write_session(cli.folder / "slow.sr", rise=100, vdd=5)
    rows = statuses("examples/boot.sr", "slow.sr", exits=1)
    assert not set(unseen) & set(rows)
    assert [rows[title] for title in ("rise and fall time of E", "supply voltage", "input high level")] == [
        "violated", "met", "met"]


def test_a_share_of_the_supply_is_printed_as_the_datasheet_has_it(cli):
    assert "high from 0.7 VDD," in cli("modules", "hd44780").stdout
