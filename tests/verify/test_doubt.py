"""Doubt never passes and never accuses, and each review can be settled by its own option."""

import pytest

from tests.verify.ships import (
    DUAL_FUEL,
    LIMITED,
    NO_TRIAL,
    TANKER,
    UNLIMITED,
    check,
    errors,
    finding,
    reading,
    reviews,
    settled,
    stated,
    submission,
    value,
)
from tests.verify.test_factors import GENERAL_CARGO, HULL, file_of, roro
from verify.check import judge
from verify.report import Finding

UNREAD = Finding(code="page-unread", severity="review", pages=(3,), message="Page 3 could not be read.")
CURVE = {"curve_speed.1": "15", "curve_power.1": "8857", "curve_speed.2": "16", "curve_power.2": "10749"}
EEDI_ONLY = {"ship_type": "tanker", "dwt": "80000", "attained_eedi": "3.60"}
DEFAULTS = {"sfc_me": "190", "sfc_ae": "215"}
GAS = DUAL_FUEL | {"ship_type": "bulk_carrier", "phase": "1", "cf_me": "3.206", "attained": "3.56"}
GAS |= {"v_ref": stated("v_ref", "14", source="correction")}


def unsure(name, text, other="?"):
    return {name: stated(name, text, certain=False, other_reading=other)}


def scanned(name, text):
    return {name: stated(name, text, source="ocr")}


# The file, the code of its review, the values that a reviewer would supply, and the verdict once it is settled.
# fmt: off
REVIEWS = {
    "uncertain input": (TANKER | unsure("dwt", "80000"), "uncertain-value", {}, "pass"),
    "uncertain result": (TANKER | unsure("attained", "3.48"), "uncertain-value", {}, "pass"),
    "uncertain choice": (TANKER | unsure("fuel_me", "diesel"), "uncertain-value", {}, "pass"),
    "mismatch on an uncertain input": (TANKER | unsure("sfc_me", "185.0"), "uncertain-mismatch", {}, "fail"),
    "excess on an uncertain input": (UNLIMITED | unsure("mcr_me", "16846"), "may-exceed", {}, "fail"),
    "uncertain mention": (
        TANKER | {"dwt": stated("dwt", "80000", reading("dwt", "30000", certain=False))}, "stated-twice", {}, "pass"),
    "two ship names": (TANKER | {"ship_name": stated("ship_name", "A b", "C'd")}, "stated-twice", {}, "pass"),
    "two ice classes": (TANKER | {"ice_class": stated("ice_class", "IA Super", "IC")}, "stated-twice", {}, "pass"),
    "uncertain IMO number": (TANKER | unsure("imo_number", "1234568"), "imo-check-digit", {}, "fail"),
    "lost point in a result": (TANKER | scanned("attained", "348"), "uncertain-mismatch", {}, "fail"),
    "lost point in an input": (TANKER | scanned("trial_power", "800"), "uncertain-mismatch", {}, "fail"),
    "lost point, impossible": (TANKER | scanned("sfc_me", "1750"), "impossible-value", {"sfc_me": "175"}, "pass"),
    "no SFC": (TANKER | {"sfc_me": None}, "missing-value", {"sfc_me": "175"}, "pass"),
    "no fuel": (TANKER | {"fuel_me": None, "cf_me": None}, "missing-value", {"fuel_me": "diesel"}, "pass"),
    "no MCR": (TANKER | {"mcr_me": None}, "missing-value", {"mcr_me": "12000"}, "pass"),
    "no deadweight": (TANKER | {"dwt": None}, "missing-value", {"dwt": "80000"}, "pass"),
    "no type": (TANKER | {"ship_type": None}, "missing-value", {"ship_type": "tanker"}, "pass"),
    "no result": (TANKER | {"attained": None}, "missing-value", {"attained": "3.48"}, "pass"),
    "no speed": (TANKER | NO_TRIAL | {"v_ref": None}, "missing-value", {"v_ref": "13.03"}, "pass"),
    "limit not read": (TANKER | {"mcr_lim": None}, "input-not-read", {"mcr_lim": "7000"}, "pass"),
    "MCR of one engine": (
        UNLIMITED | {"mcr_me": "8423", "n_me": "2"}, "uncertain-mismatch", {}, "fail"),
    "factor not read": (TANKER | {"csr": True, "lwt": "20000", "attained": "3.41"}, "input-not-read", {}, "pass"),
    "gas mode not read": (
        GAS | {"sfc_ae_gas": None, "f_dfgas": None, "attained": "3.5601"}, "input-not-read", {"sfc_ae_gas": "160"},
        "pass"),
    "speed from a graph": (TANKER | NO_TRIAL | {"v_ref_basis": "curve"}, "unverified-speed", {}, "pass"),
    "speed with no basis": (LIMITED | {"v_ref_avg": None, "mcr_avg": None}, "unverified-speed", {}, "pass"),
    "trial in ballast": (TANKER | {"v_ref_basis": "curve", "trial_speed": "15.2"}, "unverified-speed", {}, "pass"),
    "wrong hint": (TANKER | NO_TRIAL | {"v_ref_basis": "approximation"}, "unverified-speed", {}, "pass"),
    "far outside the table": (TANKER | NO_TRIAL | CURVE, "beyond-table", {}, "pass"),
    "factor without inputs": (TANKER | {"f_i": "1.02", "attained": "3.41"}, "unverified-value", {}, "pass"),
    "no tanks": (GAS | {"tank_volume.lng": None}, "unverified-value", {}, "pass"),
    "P_PTO without a rating": (
        TANKER | {"p_pto": "300", "p_me": None, "v_ref": None, "attained": "3.15"}, "unverified-value", {}, None),
    "default SFC with diesel": (TANKER | DEFAULTS | {"attained": "3.76"}, "default-sfc-carbon-factor", {}, "pass"),
    "unconfirmed rule": (TANKER | {"trial_dwt": "70000"}, "unconfirmed-mismatch", {}, "pass"),
    "borderline": (LIMITED | {"mcr_lim": "13540", "p_me": "11238", "v_ref": "18.06"}, "borderline", {}, "pass"),
    "what-if row": (TANKER | {"option_mcr_lim.1": "6000", "option_attained.1": "2.9"}, "option-mismatch", {}, "pass"),
    "EEDI alone": (EEDI_ONLY, "eedi-as-eexi", {}, "pass"),
    "ambiguous date": (GAS | {"keel_date": "01/07/2015"}, "ambiguous-date", {}, "pass"),
    "another size": (TANKER | {"p_ae": "2140", "attained": "4.51"}, "input-not-read", {"p_ae": "550"}, "fail"),
    "P_ME of one engine": (
        UNLIMITED | {"n_me": "2", "p_me": "6317.3", "v_ref": None, "attained": "12.4"}, "input-not-read", {}, "fail"),
    "uncertain denial": (TANKER | unsure("conclusion", False), "wrong-conclusion", {}, "fail"),
    "uncertain EEDI above the line": (EEDI_ONLY | unsure("attained_eedi", "4.60"), "may-exceed", {}, "fail"),
    "savings above the power": (TANKER | {"p_eff": "90000"}, "not-computed", {"p_eff": "0"}, "pass"),
}
# fmt: on


@pytest.mark.parametrize("case", REVIEWS)
def test_a_review_is_settled_by_its_own_option(case):
    table, code, supplied, verdict = REVIEWS[case]
    before = submission(table)
    judgement = judge(before)
    assert judgement.verdict == "review"
    open_item = next(each for each in judgement.findings if each.code == code)
    after = judge(settled(before, open_item.settle, supplied))
    assert (code, open_item.quantity) not in reviews(after)
    assert after.verdict == (verdict or after.verdict)


def test_an_independent_error_stays_an_error():
    judgement = check(TANKER, unsure("sfc_me", "175.0"), p_ae="350", attained="3.35")
    assert errors(judgement) == ["p_ae"]


def test_doubt_about_what_the_verdict_does_not_rest_on_is_harmless():
    agreeing = stated("dwt", "80000", reading("dwt", "80000", certain=False))
    assert check(TANKER, unsure("lpp", "220"), unsure("imo_number", "1234567"), dwt=agreeing).verdict == "pass"


def test_a_real_discrepancy_on_a_scan_is_still_an_error():
    assert errors(check(TANKER, scanned("attained", "3.34"))) == ["attained"]


def test_every_missing_value_is_named_and_the_rest_is_computed():
    judgement = check({"ship_type": "tanker", "dwt": "80000", "mcr_me": "12000"})
    names = {"sfc_me", "fuel_me", "sfc_ae", "fuel_ae", "v_ref", "attained"}
    assert set(reviews(judgement)) == {("missing-value", name) for name in names}
    assert [value(judgement, name) for name in ("p_me", "p_ae", "required")] == pytest.approx([9000, 550, 3.9474], 1e-4)


def test_intermediate_values_need_not_be_printed():
    bare = dict.fromkeys(("p_me", "p_ae", "capacity", "cf_me", "cf_ae", "v_ref", "reduction_factor", "required"))
    judgement = check(TANKER, bare)
    assert (judgement.verdict, finding(judgement, "not-stated").quantity) == ("pass", "required")


def test_gaps_are_filled_only_where_the_result_follows():
    no_consumption = dict.fromkeys(("sfc_me", "sfc_ae", "fuel_me", "fuel_ae", "cf_me", "cf_ae"))
    assert check(LIMITED, no_consumption).verdict == "pass"
    assert ("missing-value", "sfc_me") in reviews(check(LIMITED, no_consumption, attained="16.0"))
    assert ("missing-value", "sfc_me") in reviews(check(LIMITED, no_consumption, index="EEDI"))
    assert check(TANKER, fuel_ae=None, cf_ae=None).verdict == "pass"
    assert reviews(check(TANKER, fuel_ae=None, cf_ae=None, attained="3.40")) == [("missing-value", "fuel_ae")]


def test_a_c_f_stands_for_its_fuel_only_if_the_table_has_it():
    assert check(TANKER, fuel_me=None).verdict == "pass"
    assert reviews(check(TANKER, fuel_me=None, cf_me="2.9", attained="3.18")) == [("unverified-value", "cf_me")]


def test_the_default_sfc_takes_its_own_c_f_whatever_the_fuel():
    assert check(LIMITED, fuel_me="diesel", fuel_ae="diesel").verdict == "pass"
    assert check(TANKER, sfc_me="190", attained="3.75").verdict == "pass"


def test_an_unverified_speed_is_compared_with_the_approximation():
    # (14.939 − 0.747) × (5810 / (0.75 × 12471))^(1/3) = 12.11
    assert "0.92 kn above V_ref,app" in finding(check(TANKER, NO_TRIAL), "unverified-speed").message


def test_a_known_slip_is_an_error_even_where_the_route_is_a_guess():
    guessed = {"v_ref_basis": "approximation", "v_ref_avg": None, "mcr_avg": None}
    assert check(LIMITED, guessed).verdict == "pass"
    assert errors(check(LIMITED, guessed, v_ref="18.78", attained="16.6")) == ["v_ref"]


def test_an_unread_page_blocks_a_pass_and_softens_only_what_it_could_explain():
    assert check(TANKER, remarks=[UNREAD]).findings[0].settle == "--set accept=page-unread"
    assert check(TANKER, remarks=[UNREAD], attained="3.34").verdict == "review"
    assert errors(check(TANKER, remarks=[UNREAD], p_ae="350", attained="3.35")) == ["p_ae"]
    assert errors(check(UNLIMITED, remarks=[UNREAD])) == ["compliance"]
    accepted = check(TANKER, remarks=[UNREAD], accepted=["page-unread"])
    assert (accepted.verdict, "accepted" in accepted.findings[0].message) == ("pass", True)


def test_errors_and_missing_values_cannot_be_accepted():
    assert check(TANKER, attained="3.34", accepted=["does-not-follow"]).verdict == "fail"
    assert check(TANKER, sfc_me=None, accepted=["missing-value"]).verdict == "review"
    assert check(TANKER, NO_TRIAL, accepted=["unverified-speed:p_me"]).verdict == "review"


def test_an_eedi_standing_in():
    assert errors(check(EEDI_ONLY, attained_eedi="4.20")) == ["compliance"]
    assert check(TANKER, attained=None, attained_eedi="3.48").verdict == "pass"
    assert errors(check(TANKER, attained=None, attained_eedi="3.34")) == ["attained"]
    assert check(TANKER, attained_eedi="4.49").verdict == "pass"


LNG = {"ship_type": "lng_carrier", "dwt": "80000", "mcr_me": "12000"}
RELIQUEFYING = LNG | {"cargo_volume": "150000", "boil_off_rate": "0.1", "cop_cooling": "0.166"}
ICE_FACTORS = {"f_j": f"{GENERAL_CARGO * 0.1574 * 30000**0.144:.4f}", "f_m": "1.05"}
LIMITED_RORO = file_of("ro_ro_cargo_ship", HULL, {"f_j": f"{roro(2, 0.5):.4f}"}) | {"mcr_lim": 2000, "p_me": 1660}
# fmt: off
RIGHT_FILES = {
    "sfc_me_gas.2": GAS,
    "sfc_ae_gas": GAS,
    "tank_volume.hfo": GAS | {"tank_density.hfo": "991"},
    "propulsion": LNG | {"propulsion": "steam_turbine", "p_me": "9960"},
    "ship_type": LNG | {"gas_compressor": "low_pressure", "p_ae": "730"},
    # 550 + 150000 × 0.001 × 15.142 × 0.5
    "reliquefied_share": RELIQUEFYING | {"reliquefied_share": "0.5", "p_ae": "1686"},
    "ice_class": file_of("general_cargo_ship", HULL | {"ice_class": "IA", "mcr_me": 12000}, ICE_FACTORS),
    "mcr_me": LIMITED_RORO | {"v_ref": "14.78", "attained": None},
}
# fmt: on


@pytest.mark.parametrize("unread", RIGHT_FILES)
def test_an_input_that_the_file_shows_signs_of_and_we_miss_does_not_accuse_it(unread):
    assert set(errors(check(RIGHT_FILES[unread]))) <= {"compliance"}
    judgement = check(RIGHT_FILES[unread], {unread: None})
    assert set(errors(judgement)) <= {"compliance"}
    assert "input-not-read" in dict(reviews(judgement))


def test_a_scanned_size_that_the_reference_line_bears_out_is_not_suspected():
    # 1218.8 × 26589^-0.488 = 8.447. At ten times the size 15% would be right, and the line would be 2.746.
    ship = {"ship_type": "tanker", "reduction_factor": "15"} | scanned("dwt", "26589")
    assert errors(check(ship)) == []
    assert errors(check(ship, reference_line="8.447")) == ["reduction_factor"]


def test_a_bare_stroke_is_a_factor_of_one_where_the_index_agrees():
    assert check(TANKER, unsure("f_j", "1")).verdict == "pass"
    assert check(TANKER, unsure("f_j", "1"), attained="3.30").verdict == "review"


def test_a_figure_ten_times_too_large_is_still_an_error():
    assert errors(check(TANKER, p_ae="5500", attained="6.68", conclusion=None)) == ["p_ae"]


def test_a_file_that_admits_an_excess_fails_although_we_cannot_recompute_it():
    thin = {"ship_type": "tanker", "dwt": "80000", "attained": "4.40"}
    assert errors(check(thin, conclusion=False)) == ["compliance"]
    assert errors(check(thin, conclusion=True)) == []


def test_an_eedi_that_rounds_to_the_required_value_is_borderline():
    # The required EEXI is 3.9474.
    assert reviews(check(EEDI_ONLY, attained_eedi="3.949")) == [("borderline", "compliance")]


def test_a_digit_more_on_a_scan_may_be_a_struck_one():
    second = reading("dwt", "830000", source="ocr", page=2)
    assert reviews(check(TANKER, dwt=stated("dwt", "80000", second))) == [("stated-twice", "dwt")]
