"""A loose label may not let a wrong file pass, and a guess may not accuse a right one."""

import random

import pytest

from pipeline import check_file

# P_ME = 0.75 × 8000; V_ref = 15 × (6000 / 7000)^(1/3) = 14.249; attained = 3,430,420 / (70000 × 14.249) = 3.439.
RIGHT = """# EEXI Technical File

Ship type | Bulk carrier
Deadweight | 70000 t
Main engine MCR | 8000 kW
SFC main engine | 165.0 g/kWh
SFC auxiliary engine | 200.0 g/kWh
CF | 3.206
Sea trial speed at EEDI draught | 15.00 kn
Sea trial power at EEDI draught | 7000 kW

P_ME = 0.75 × 8000 = 6000 kW

P_AE = 400 kW

V_ref = 14.25 kn

Attained EEXI = 3.44

Reference line = 961.79 × 70000^-0.477 = 4.699

Required EEXI = 3.76
"""


def check(tmp_path, text):
    (tmp_path / "ship.md").write_text(text, encoding="utf-8")
    report = check_file(tmp_path / "ship.md")
    return report.verdict, {finding.quantity for finding in report.findings if finding.severity == "error"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (RIGHT, ("pass", set())),
        (RIGHT + "\nHer service speed is 14.9 kn.", ("pass", set())),
        (RIGHT + "\nShip speed at 75% MCR: 14.62 kn", ("fail", {"v_ref"})),
        (RIGHT + "\nAt P_ME she makes 14.62 knots.", ("fail", {"v_ref"})),
        (RIGHT + "\nShip speed: 14.65 kn", ("review", set())),
        (RIGHT + "\nMain engine MCR: 8200 kW", ("fail", {"mcr_me"})),
        (RIGHT + "\nMain engine MCR: 80000 kW", ("fail", {"mcr_me"})),
        (RIGHT + "\nMain engine MCR: 525 kW", ("pass", set())),
        (RIGHT + "\nReference speed: 15.00 kn", ("fail", {"v_ref"})),
        (RIGHT.replace("× 70000^", "× 72500^"), ("fail", {"dwt"})),
        (RIGHT.replace("0.75 × 8000", "0.75 × 8400"), ("fail", {"mcr_me"})),
    ],
)
def test_a_second_value_is_found_under_any_label(tmp_path, text, expected):
    assert check(tmp_path, text) == expected


def test_a_guess_that_the_figures_bear_out_lets_a_fault_be_named(tmp_path):
    unlabelled = RIGHT.replace("Main engine MCR", "Main engine").replace("0.75 × 8000 = ", "")
    assert check(tmp_path, unlabelled) == ("pass", set())
    assert check(tmp_path, unlabelled.replace("3.44", "3.21")) == ("fail", {"attained"})


def test_a_guess_that_nothing_bears_out_does_not_accuse(tmp_path):
    unlabelled = RIGHT.replace("Main engine MCR | 8000", "Main engine | 6800").replace("0.75 × 8000 = ", "")
    assert check(tmp_path, unlabelled) == ("review", set())


@pytest.mark.parametrize("seed", range(40))
def test_mutated_text_ends_in_a_verdict(tmp_path, seed):
    rng = random.Random(seed)
    pieces = [*"|=×/()[]:%,.^_-☒·→\n", " 0 ", "1e99", " kW ", " each ", "9" * 40, "\\frac{", "\f", " twin "]
    text = RIGHT
    for _ in range(25):
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.randrange(4) :]
    assert check(tmp_path, text)[0] in {"pass", "fail", "review", "not_technical_file"}
