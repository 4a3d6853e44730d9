"""What an input rests on, in the forms that files give it."""

import pytest

from extractors.extract import extract
from extractors.page import Document
from extractors.vocabulary import load_vocabulary
from tests.extract.snippets import stated_in
from tests.extract.test_judging import RIGHT, check

TRIAL = "Sea trial speed at EEDI draught | 15.00 kn\nSea trial power at EEDI draught | 7000 kW\n"
NO_TRIAL = RIGHT.replace(TRIAL, "")

# 15.40 kn is one run: 15.40 × (6000 / 7000)^(1/3) = 14.63, and 3,430,420 / (70000 × 14.63) = 3.35.
DOUBLE_RUNS = """
# Annex 1 Sea trial at the summer draught

Load | Run | Speed (kn) | Power (kW)
50 % | North | 13.10 | 3980
 | South | 12.30 | 4020
 | Mean | 12.70 | 4000
70 % | North | 14.40 | 5580
 | South | 13.60 | 5620
 | Mean | 14.00 | 5600
88 % | North | 15.40 | 6980
 | South | 14.60 | 7020
 | Mean | 15.00 | 7000
"""
BY_THE_MEAN = NO_TRIAL.replace("V_ref = ", "V_ref = 15.00 × (6000 / 7000)^(1/3) = ").replace(
    "25 kn", "25 nudos / knots"
)

# 380 / 0.95 = 400. The ship's formula would give the same, so the rating is raised: P_ME stays 6000 under a limit.
POWER_TABLE = (
    RIGHT.replace("MCR | 8000 kW", "MCR | 9000 kW\nLimited MCR | 7229 kW")
    .replace("0.75 × 8000", "0.83 × 7229")
    .replace("P_AE = 400 kW\n", "")
    + """
# Electric power table

Consumer | Load (kW)
Pumps | 250
Lighting | 130
Total | 380

Generator efficiency | 0.95

P_AE = 400 kW

# Annex 1 Shop test of the auxiliary engine

Load | 25% | 50% | 75% | 100%
SFC, ISO (g/kWh) | 228.0 | 207.0 | 200.0 | 201.0
"""
)

# 165.0 = 164.23 × 42,900 / 42,700
MEASURED = RIGHT.replace("SFC main engine | 165.0 g/kWh\n", "").replace(
    "P_AE = ", "SFC_ME = 164.23 × 42900 / 42700 = 165.0 g/kWh\n\nP_AE = "
) + (
    """
# Annex 1 Shop test of the main engine

Load | 25% | 50% | 75% | 100%
SFC as measured (g/kWh) | 174.10 | 167.20 | 164.23 | 168.00
"""
)

OF_A_GENERATOR = """
# Annex 1 Shop test

Load | 25% | 50% | 75% | 100%
SFC, ISO (g/kWh) | 228.0 | 207.0 | 202.0 | 203.0
"""
BOTH_TESTS = """
# Annex 1 Shop test

## Main engine

Load | 25% | 50% | 75% | 100%
Fuel pump index | 32 | 43 | 56 | 68
SFC, ISO (g/kWh) | 175.0 | 168.0 | 165.0 | 169.0

## Auxiliary engine

Load | 25% | 50% | 75% | 100%
SFC, ISO (g/kWh) | 228.0 | 200.0 | 194.0 | 195.0
"""

DUAL_FUEL = (
    RIGHT.replace("CF | 3.206", "Main engine SFC, gas mode, LNG | 140.0 g/kWh\nMain engine pilot fuel SFC | 2.0 g/kWh")
    + "\n# Annex 1 Shop test of the main engine\n\nLoad | 25% | 50% | 75% | 100%\n"
    + "SFC in gas mode, ISO (g/kWh) | 150.0 | 143.0 | 137.0 | 140.0\n"
)
TWINS = NO_TRIAL.replace("Main engine MCR | 8000 kW", "Number of main engines | 2\nMain engine MCR, each | 4000 kW")

CASES = {
    "the trial formula for one of two engines": (
        TWINS.replace("V_ref = ", "V_ref = 15.00 × (3000 / 3500)^(1/3) = "),
        "pass",
        set(),
    ),
    "a measured auxiliary SFC that a working corrects": (
        RIGHT.replace("SFC auxiliary engine | 200.0 g/kWh\n", "").replace(
            "P_AE = ", "SFC_AE = 199.07 × 42900 / 42700 = 200.0 g/kWh\n\nP_AE = "
        )
        + "\n# Annex 1 Shop test of the auxiliary engine\n\nLoad | 25% | 50% | 75% | 100%\n"
        + "SFC as measured (g/kWh) | 224.10 | 199.07 | 193.20 | 194.00\n",
        "pass",
        set(),
    ),
    "two ship types, both plainly labelled": (RIGHT + "\n# Summary\n\nShip type | Tanker\n", "review", set()),
    "the mean of a double run": (BY_THE_MEAN + DOUBLE_RUNS, "pass", set()),
    "one run of a double run": (
        BY_THE_MEAN.replace("15.00", "15.40").replace("14.25", "14.63").replace("3.44", "3.35") + DOUBLE_RUNS,
        "fail",
        {"v_ref"},
    ),
    "a point of the trial, scaled without a working": (
        NO_TRIAL
        + "\n# Sea trial at the summer draught\n\nSpeed (kn) | Power (kW)\n12.10 | 4100\n13.60 | 5400\n15.00 | 7000\n",
        "pass",
        set(),
    ),
    "two points that stand only in the interpolation": (
        NO_TRIAL.replace("V_ref = ", "V_ref = 14.00 + (14.50 - 14.00) × (6000 - 5700) / (6300 - 5700) = "),
        "pass",
        set(),
    ),
    "a trial in ballast": (
        BY_THE_MEAN + "\nTrial speed in ballast | 15.00 kn\nTrial power in ballast | 7000 kW\n",
        "review",
        set(),
    ),
    "the auxiliary SFC at 75% beside a power table": (POWER_TABLE, "pass", set()),
    "a power table's load times the efficiency": (
        POWER_TABLE.replace("P_AE = 400", "P_AE = 361").replace("3.44", "3.41"),
        "fail",
        {"p_ae"},
    ),
    "the same, with the table in an annex": (
        POWER_TABLE.replace("P_AE = 400 kW", "")
        .replace("V_ref = ", "P_AE is taken from the electric power table.\n\nP_AE = 380 × 0.95 = 361 kW\n\nV_ref = ")
        .replace("# Electric power", "Generator efficiency | 0.95\n\n# Annex 2 Electric power")
        .replace("Load (kW)", "P load (kW)")
        .replace("3.44", "3.41"),
        "fail",
        {"p_ae"},
    ),
    "a measured SFC that a working corrects": (MEASURED, "pass", set()),
    "the tests of both engines in one annex": (RIGHT + BOTH_TESTS, "pass", set()),
    "a test that can only be another engine's": (RIGHT + OF_A_GENERATOR, "review", set()),
}


@pytest.mark.parametrize("case", CASES)
def test_an_input_is_held_against_its_basis(tmp_path, case):
    text, *expected = CASES[case]
    assert check(tmp_path, text) == tuple(expected)


def test_the_volume_that_divides_the_deadweight_for_f_c_needs_no_label():
    text = "Deadweight | 49,524 t\n\nR = 49,524 / 102,130 = 0.4849\n\nf_c = 1.1147"
    assert stated_in(text)["cargo_volume"].value == 102130
    assert "cargo_volume" not in stated_in(text.replace("1.1147", "1.0500"))


def test_a_hydrostatic_table_gives_no_lightweight():
    table = (
        "# Annex 1 Hydrostatics\n\nT (m) | Displacement less lightship (t)\n13.0 | 64,000\n13.5 | 67,000\n14.0 | 70,000"
    )
    assert "lwt" not in stated_in(f"{RIGHT}\n{table}")


def test_a_list_of_tanks_is_held_against_the_volume_that_is_used():
    def remarks(second_tank):
        text = (
            "Main engine SFC, gas mode | 145.2 g/kWh\nMain engine pilot fuel SFC | 2.1 g/kWh\n\n"
            "Fuel | Volume (m3)\nLNG | 560\nMDO | 199\n\n# Annex 2 Capacity plan\n\n"
            "Tank | Content | Frames | Net volume (m3)\nBunker 1 | MDO | 28-36 | 168\n"
            f"Bunker 2 | MDO | 28-36 | {second_tank}"
        )
        return [each.quantity for each in extract(Document(text=text), load_vocabulary()).submission.remarks]

    assert (remarks(31), remarks(345)) == ([], ["tank_volume.diesel"])


def test_a_sounding_table_is_no_list_of_tanks():
    soundings = "".join(f"\n{level} | {5.6 * level:.1f} | {2 * level}" for level in range(10, 101, 10))
    text = (
        "Main engine SFC, gas mode | 145.2 g/kWh\nMain engine pilot fuel SFC | 2.1 g/kWh\n\n"
        "Fuel | Volume (m3)\nLNG | 560\nMDO | 200\n\n# Annex 2 Calibration of the bunker tanks\n\n"
        f"Filling, % | LNG, m3 | MDO, m3{soundings}"
    )
    assert not extract(Document(text=text), load_vocabulary()).submission.remarks


def test_a_gas_consumption_from_the_wrong_load_is_an_error(tmp_path):
    assert "sfc_me" in check(tmp_path, DUAL_FUEL)[1]
    assert "sfc_me" not in check(tmp_path, DUAL_FUEL.replace("LNG | 140.0", "LNG | 137.0"))[1]
