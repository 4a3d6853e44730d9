"""`eexi calc` from the command line. Expected values are worked out here from the guidelines' formulas."""

import json
import random
from pathlib import Path

import pytest
from click.testing import CliRunner

from pipeline.calc.keys import FORMAT_VERSION, LISTS, TABLES
from pipeline.commands.calc import command

ROOT = Path(__file__).parents[2]
SHIP, DUAL_FUEL, SEA_TRIAL = (
    (ROOT / "examples" / f"{name}.toml").read_text(encoding="utf-8") for name in ("ship", "dual-fuel", "sea-trial")
)


@pytest.fixture
def run(tmp_path):
    def run(content, *options):
        path = tmp_path / "ship.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return CliRunner().invoke(command, [str(path), *options], standalone_mode=False, catch_exceptions=False)

    return run


@pytest.fixture
def report(run):
    return lambda content: json.loads(run(content, "--json").stdout)


def changed(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def computed(report, *names):
    return [report["computed"][name]["value"] for name in names]


def bulk_carrier(limit):
    """P_ME, V_ref and the attained EEXI of examples/ship.toml."""
    p_me = min(0.83 * limit, 9000)
    sfc = 181 - 8 * (p_me - 3000) / 3000 if p_me < 6000 else 173 - 3 * (p_me - 6000) / 3000
    speed = 14.6 * (p_me / 9000) ** (1 / 3)
    return [p_me, speed, 3.206 * (p_me * sfc + 550 * 205) / ((76000 + 0.08 * 11500) * speed)]


REQUIRED = 0.8 * 961.79 * 76000**-0.477


def test_the_commented_example(run, report):
    result = report(SHIP)
    assert computed(result, "p_me", "v_ref", "attained", "required") == pytest.approx([*bulk_carrier(6500), REQUIRED])
    assert (result["outcome"], result["index"], result["schema_version"]) == ("complies", "EEXI", 1)
    shown = run(SHIP)
    assert shown.return_value == 0
    assert "attained 3.571, required 3.614" in shown.stdout
    assert "min(0.83 × 6500, 0.75 × 12000)" in shown.stdout


def test_the_options_table(report):
    rows = report(SHIP)["options"]
    assert [row["mcr_lim"] for row in rows] == pytest.approx([12000, 9600, 8400, 7500, 6000])
    for row in rows:
        assert [row["p_me"], row["v_ref"], row["attained"]] == pytest.approx(bulk_carrier(row["mcr_lim"]))
    assert [row["complies"] for row in rows] == [False, False, False, False, True]


def test_the_limit_needed(run, report):
    unlimited = changed(SHIP, "mcr_lim = 6500", "")
    limit, speed = computed(report(unlimited), "mcr_lim_needed", "v_ref_at_limit")
    assert bulk_carrier(limit)[2] <= REQUIRED < bulk_carrier(limit + 1)[2]
    assert speed == pytest.approx(bulk_carrier(limit)[1])
    assert run(unlimited).return_value == 1


def test_the_dual_fuel_example(report):
    p_ae, p_me = 0.025 * 36000 + 250, 0.75 * (36000 - 0.75 * 1500)
    main, auxiliary, from_shaft = 2.75 * 6720 / 48 + 3.206 * 1.2, 2.75 * 165 + 3.206 * 3.5, 0.75 * 0.75 * 1500
    gas, oil = 6000 * 450 * 48000 * 0.95, 2200 * 900 * 42700 * 0.98
    result = report(DUAL_FUEL)
    (speed,) = computed(result, "v_ref")
    assert 21.50 < speed < 21.56  # between the straight line and the cubic through 20 and 22 kn
    attained = ((p_me + from_shaft) * main + (p_ae - from_shaft) * auxiliary) / (63000 * speed)
    expected = [gas / (gas + oil), attained, 3, 0.6 * 174.22 * 90000**-0.201]
    assert computed(result, "f_dfgas", "attained", "phase", "required") == pytest.approx(expected)


def test_sea_trial_runs(run, report):
    result = report(SEA_TRIAL)
    runs = ((3600, 176, 12.1), (5400, 171.5, 13.8), (6500, 172.8, 14.6))
    expected = [power * sfc * 3.206 / (50000 * speed) for power, sfc, speed in runs]
    assert [each["index"] for each in result["trial_runs"]] == pytest.approx(expected)
    line = 1218.8 * 50000**-0.488
    assert result["required_by_phase"] == pytest.approx({"0": line, "1": 0.9 * line, "2": 0.8 * line, "3": 0.7 * line})
    assert "not the statutory index" in result["trial_runs_note"]
    assert "not the statutory index" in run(SEA_TRIAL).stdout


def test_runs_need_only_the_type_and_the_deadweight(report):
    result = report(
        'trial_run = [{power = 5000, sfc = 180, speed = 15, cf = 3.114}]\n[ship]\ntype = "tanker"\ndwt = 30000'
    )
    assert result["trial_runs"][0]["index"] == pytest.approx(5000 * 180 * 3.114 / (30000 * 15))
    assert result["outcome"] == "incomplete"


def test_defaults_and_the_approximated_speed(report):
    result = report('[ship]\ntype = "Containership"\ndwt = 32483\n[[main_engine]]\nmcr = 16846\nmcr_lim = 13495')
    assert computed(result, "v_ref", "attained", "required") == pytest.approx([18.036666, 17.254572, 17.272099])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("mcr = 12000", 'mcr = "12 MW"'),
        ("mcr = 12000", 'mcr = "16315.46 PS"'),
        ("dwt = 76000", 'dwt = "76 000 t"'),
        ("trial_speed = 14.6", 'trial_speed = "14.6 knots"'),
        ('fuel = "diesel"', 'fuel = "MGO"'),
        ('fuel = "diesel"', 'fuel = "ｄｉｅｓｅｌ"'),
        ('index = "EEXI"', 'index = "ＥＥＸＩ"'),
        ("format_version = 1", 'format_version = "1"'),
    ],
)
def test_units_and_other_spellings(report, old, new):
    assert computed(report(changed(SHIP, old, new)), "attained") == pytest.approx(bulk_carrier(6500)[2:])


def test_powers_are_typed_for_each_engine(report):
    twin = changed(changed(changed(SHIP, "count = 1", "count = 2"), "mcr = 12000", "mcr = 6000"), "6500", "3250")
    assert computed(report(twin), "p_me", "v_ref", "attained") == pytest.approx(bulk_carrier(6500))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(report, encoding):
    result = report(changed(SHIP, "Example Trader", "Ærø").replace("\n", "\r\n").encode(encoding))
    assert result["stated"]["ship_name"]["value"] == "Ærø"
    assert computed(result, "attained") == pytest.approx(bulk_carrier(6500)[2:])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("mcr_lim =", "mcr_limit =", '"mcr_limit" in [[main_engine]]. Did you mean mcr_lim?'),
        ("[speed]", "[sped]", '"sped" at the top of the file. Did you mean speed?'),
        ("lwt = 11500", "trial_speed = 14", "It belongs in [speed]"),
        ("mcr = 12000", 'mcr = "12000 kn"', 'mcr in [[main_engine]] is given in "kn", but it takes kW'),
        ("sfc = 205.0", 'sfc = "8700 kJ/kWh"', 'sfc in [[auxiliary_engine]] is given in "kJ/kWh", but it takes g/kWh'),
        ("dwt = 76000", 'dwt = "76000 furlongs"', 'dwt in [ship] is given in "furlongs"'),
        ("dwt = 76000", 'dwt = "76,000"', "no thousands mark"),
        ("dwt = 76000", "dwt = 76,000", "The line reads: dwt = 76,000"),
        ("dwt = 76000", "dwt = nan", "dwt in [ship] must be a number in t"),
        ("mcr = 12000", "mcr = 12", "mcr in [[main_engine]] is 12, but it must lie between"),
        ("mcr_lim = 6500", "mcr_lim = 13000", "mcr_lim in [[main_engine]] is impossible"),
        ("bulk_carrier", "bulk_carier", "Did you mean bulk_carrier?"),
        ("csr = true", 'csr = "yes"', "csr in [ship] must be true or false"),
        ("count = 3", "count = 2.5", "must be a whole number"),
        ("trial_speed = 14.6", "trial_speed = 14.6\nv_ref = 13", "Keep one of them"),
        ('"100%"', '"120%"', "above the rated power"),
        ("format_version = 1", "format_version = 2", "this release reads 1"),
    ],
)
def test_a_mistake_is_refused_by_name(run, report, old, new, words):
    content = changed(SHIP, old, new)
    result = run(content)
    assert (result.return_value, result.stdout) == (4, "")
    assert words in result.stderr
    refusal = report(content)
    assert (refusal["outcome"], refusal["computed"]) == ("refused", {})
    assert words in refusal["findings"][0]["message"]


def test_a_missing_value_is_named_by_its_key(run):
    result = run(changed(SHIP, "trial_power = 9000", ""))
    assert result.return_value == 3
    assert "trial_power in [speed]" in result.stdout
    cruise = '[ship]\ntype = "cruise_passenger_ship"\ngt = 100000\n[propulsion_motors]\nmpp = 32000'
    assert "efficiency in [propulsion_motors]" in run(cruise).stdout


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), (b"%PDF-1.7\n", "eexi check"), (bytes(range(256)), "binary"), (b"a = " + b"[" * 9000, "TOML")],
    ids=["empty", "PDF", "binary", "nested"],
)
def test_what_is_no_ship_file(run, content, words):
    result = run(content)
    assert (result.return_value, words in result.stderr) == (4, True)


def test_a_missing_file_and_a_folder(tmp_path):
    for path, words in ((tmp_path / "none.toml", "missing"), (tmp_path, "folder")):
        result = CliRunner().invoke(command, [str(path)], standalone_mode=False, catch_exceptions=False)
        assert (result.return_value, words in result.stderr) == (4, True)


VALUES = ("0", "-1", "0.9", "3", "60", "190", "9000", "1e400", "true", '""', '"IA"', '"lng"', "[1]", "{}", "2020-01-01")


def test_no_edit_ends_in_a_traceback(run):
    dice, codes = random.Random(1), set()
    keys = sorted({key for table in (TABLES | LISTS).values() for key in table})
    for _ in range(250):
        lines = dice.choice((SHIP, DUAL_FUEL, SEA_TRIAL)).splitlines()
        for _ in range(dice.choice((1, 1, 3))):
            at = dice.choice([number for number, line in enumerate(lines) if line[:1].isalpha() or line[:1] == "["])
            own, value = lines[at].partition("=")[0], dice.choice(VALUES)
            lines[at] = dice.choice(("", "", f"{own} = {value}", f"{lines[at]}\n{dice.choice(keys)} = {value}"))
        codes.add(run("\n".join(lines), *dice.choice(((), ("--json",)))).return_value)
    assert codes == {0, 1, 3, 4}


def test_the_docs_give_every_key_and_the_format_version():
    page = (ROOT / "docs" / "calc.md").read_text(encoding="utf-8")
    assert f"format_version = {FORMAT_VERSION}" in page
    for table, keys in (TABLES | LISTS).items():
        (section,) = (part for part in page.split("\n### ") if f"[{table}]" in part.partition("\n")[0])
        assert [key for key in keys if f"`{key}`" not in section] == []
