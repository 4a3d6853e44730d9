"""What a further figure counts for, and what an input is held against."""

import pytest

from pipeline import check_file

# 0.83 × 6,500 = 5,395; 12 + 455 / 1,340 = 12.34; 3,314,573 / 942,776 = 3.516; 0.8 × 4.507 = 3.605.
RIGHT = """# EEXI Technical File

## 1 Ship data

Ship type | Bulk carrier
Deadweight at summer draught | 76,400 t
Main engine MCR | 11,300 kW
Limited MCR (EPL) | 6,500 kW
SFC main engine | 171.4 g/kWh
SFC auxiliary engine | 205.0 g/kWh

## 2 Speed

Speed (kn) | Ballast power (kW) | Power at summer draught (kW)
11.0 | 3,100 | 3,800
12.0 | 4,030 | 4,940
13.0 | 5,120 | 6,280
14.0 | 6,400 | 7,850

V_ref = 12.34 kn

## 3 Calculation

P_ME = 0.83 × 6,500 = 5,395 kW

P_AE = 0.025 × 11,300 + 250 = 532.5 kW

Attained EEXI = (5,395 × 3.206 × 171.4 + 532.5 × 3.206 × 205.0) / (76,400 × 12.34) = 3.516

Required EEXI = (1 - 20/100) × 961.79 × 76,400^-0.477 = 3.605

## 4 Conclusion

The ship complies.

"""


def judged(tmp_path, text):
    (tmp_path / "ship.md").write_text(text, encoding="utf-8")
    report = check_file(tmp_path / "ship.md")
    return report.verdict, {f.quantity for f in report.findings if f.severity == "error"} - {"compliance"}


@pytest.mark.parametrize(
    "addition",
    [
        "Before the modification the attained EEXI amounted to 4.56.",
        "A limit of 6,760 kW gives an attained EEXI of 3.604.",
        "Step 2: P_ME = 5,810 kW, V_ref = 12.65 kn, EEXI = 3.66.",
        "At design draught the speed at P_ME is 12.71 kn.",
        "In Beaufort 4 the speed at P_ME is 11.6 kn.",
        "P_ME lies between 12.0 and 13.0 knots.",
        "For ice class IA, f_m = 1.05 applies.",
        "The auxiliary engines' SFC at full load is 196.5 g/kWh.",
        "The sister ship has an attained EEXI of 3.49.",
        "The electric power table shows a sea load of 410 kW.",
        "Deadweight | 75,193 LT",
        "EPL reduction rate: 42.5%",
        "DWT (x 1,000) | 10~20 | 20~200 | 200~\nY (%) | 0~20 | 20 | 15",
        "Vessel | DWT | Attained | Required\nAlder | 60,100 | 3.91 | 4.04\nBirch | 81,500 | 3.40 | 3.50\n"
        "Cedar | 57,800 | 4.02 | 4.12",
    ],
)
def test_a_figure_of_another_case_accuses_nobody(tmp_path, addition):
    assert judged(tmp_path, RIGHT + addition) == ("pass", set())


@pytest.mark.parametrize(
    ("addition", "quantity"),
    [
        ("With the limitation installed the vessel achieves a reference speed of 12.61 kn.", "v_ref"),
        ("As shown in Section 2, V_ref is 12.61 kn.", "v_ref"),
        ("At 83% of the limited power the ship sails at 12.61 knots.", "v_ref"),
        ("Ship speed for EEXI | 12.61 | kn", "v_ref"),
        ("On this basis the attained EEXI works out at 3.47.", "attained"),
        ("The calculation rests on a deadweight of 75,900 t.", "dwt"),
    ],
)
def test_a_left_over_value_of_this_ship_is_an_error(tmp_path, addition, quantity):
    assert judged(tmp_path, RIGHT + addition) == ("fail", {quantity})


def test_a_speed_off_the_ballast_curve_is_named_as_such(tmp_path):
    # 13 + 275 / 1,280 = 13.21; 3,314,573 / (76,400 × 13.21) = 3.284.
    text = RIGHT.replace("12.34", "13.21").replace("3.516", "3.284")
    assert judged(tmp_path, text) == ("fail", {"v_ref"})
    assert any("ballast" in finding.message for finding in check_file(tmp_path / "ship.md").findings)


# P_ME is 47.7% of MCR, which is 0.91 of the way from 25% to 50%.
MAIN_TEST = "# Appendix A Main engine shop test\n\nLoad (%) | SFC measured (g/kWh) | SFC ISO (g/kWh)\n"
AUXILIARY_TEST = "# Appendix B Auxiliary engine shop test\n\nLoad (%) | SFC ISO (g/kWh)\n"


@pytest.mark.parametrize(
    ("appendix", "expected"),
    [
        (MAIN_TEST + "25 | 183.5 | 180.5\n50 | 173.5 | 170.5\n75 | 172.0 | 169.0", ("pass", set())),
        (MAIN_TEST + "25 | 180.5 | 183.5\n50 | 170.5 | 173.5\n75 | 169.0 | 172.0", ("fail", {"sfc_me"})),
        (AUXILIARY_TEST + "25 | 236.0\n50 | 205.0\n75 | 198.0", ("pass", set())),
        (AUXILIARY_TEST + "25 | 244.0\n50 | 213.0\n75 | 205.0", ("fail", {"sfc_ae"})),
    ],
)
def test_a_consumption_is_held_against_its_test(tmp_path, appendix, expected):
    assert judged(tmp_path, RIGHT + appendix) == expected


def test_the_main_engines_default_is_not_the_auxiliaries(tmp_path):
    # 3.114 × 190 × 5,927.5 / 942,776 = 3.720.
    text = RIGHT.replace("171.4", "190").replace("205.0", "190").replace("3.206", "3.114").replace("3.516", "3.720")
    text += "There is no test report. The guidelines' SFC is 190 g/kWh for main engines and 215 g/kWh for auxiliaries."
    assert judged(tmp_path, text) == ("fail", {"sfc_ae"})


LOADS = "Group | At sea (kW) | In port (kW)\n"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("", ("review", set())),
        (LOADS + "Hull | 146.5 | 90\nEngine | 300 | 110\nTotal | 446.5 | 200", ("pass", set())),
        (LOADS + "Hull | 186.5 | 90\nEngine | 300 | 110\nTotal | 486.5 | 200", ("fail", {"p_ae"})),
    ],
)
def test_p_ae_from_a_power_table_is_held_against_its_total_at_sea(tmp_path, table, expected):
    # 446.5 / 0.95 = 470; (2,964,598 + 308,898) / 942,776 = 3.472.
    said = "P_AE is taken from the electric power table.\n\nGenerator efficiency: 0.95\n\nP_AE = 470 kW"
    text = RIGHT.replace("P_AE = 0.025 × 11,300 + 250 = 532.5 kW", said).replace("532.5", "470")
    assert judged(tmp_path, text.replace("3.516", "3.472") + "# Annex Electric power table\n\n" + table) == expected
