"""Printed equations, the formulas that they are known by, and tables of series."""

import pytest

from extractors.find import find
from extractors.layout import lay_out
from extractors.outline import outline_of
from extractors.page import Document
from extractors.vocabulary import load_vocabulary


def found_in(text):
    return find(outline_of(lay_out(Document(text=text))), load_vocabulary())


@pytest.mark.parametrize(
    ("text", "value", "closes"),
    [
        ("P_AE = 0.025 × 12,000 + 250 = 550 kW", 550, True),
        ("P_AE = 0.025 × 12,000 + 250 = 560 kW", 550, False),
        ("P_ME = min(0.75 × 10000; 0.83 × 6000) = 4980 kW", 4980, True),
        ("P_ME = 83% of 6000 = 4980 kW", 4980, True),
        ("V_ref = 16 × (1000 / 8000)^(1/3) = 8.00 kn", 8, True),
        ("V_ref = 12,0 + 0,5 × (5500 - 5000) / (6000 - 5000) = 12,25 kn", 12.25, True),
        ("P_ME = 0.75 (10000 - 400) = 7200 kW", 7200, True),
    ],
)
def test_a_working_is_evaluated_and_held_against_its_result(text, value, closes):
    (worked,) = found_in(text).sums
    assert (worked.working.value, worked.working.closes) == (pytest.approx(value), closes)


@pytest.mark.parametrize(
    ("text", "operands"),
    [
        (
            "(6000 × 3.206 × 165.0 + 400 × 3.114 × 215.0) / (70000 × 14.25) = 3.45",
            {"p_me": 6000, "cf_me": 3.206, "sfc_me": 165, "p_ae": 400, "cf_ae": 3.114, "sfc_ae": 215, "v_ref": 14.25},
        ),
        ("961.79 × 70000^-0.477 = 4.699", {"dwt": 70000}),
        ("Required EEXI = 4.699 × (100% - 20%) = 3.759", {"reduction_factor": 20}),
        ("15.00 × (6000 / 7000)^(1/3) = 14.25", {"trial_speed": 15, "p_me": 6000, "trial_power": 7000}),
    ],
)
def test_a_formula_names_its_operands_by_their_place(text, operands):
    named = {fact.name: fact.value for fact in found_in(text).sums[0].operands}
    assert {name: named.get(name) for name in operands} == pytest.approx(operands)


def test_every_draught_of_a_speed_table_is_a_series():
    found = found_in("Speed (kn) | Ballast (kW) | Summer (kW)\n12 | 4000 | 5000\n13 | 5100 | 6400\n14 | 6400 | 8000")
    assert {series.table[0]: series.words & {"ballast", "summer"} for series in found.speeds} == {
        (4000, 12): {"ballast"},
        (5000, 12): {"summer"},
    }


def test_two_engines_in_one_table_have_a_test_each():
    found = found_in(
        "Main engine\nLoad, % | 100 | 75 | 50\nPower, kW | 3000 | 2250 | 1500\nSFC ISO, g/kWh | 187 | 183 | 186\n"
        "Auxiliary engines\nLoad, % | 100 | 75 | 50\nPower, kW | 340 | 255 | 170\nSFC ISO, g/kWh | 211 | 210 | 218"
    )
    assert [(series.rating, series.at_load(50).value) for series in found.tests] == [(3000, 186), (340, 218)]
