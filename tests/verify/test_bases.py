"""An input is held against what the file prints of its basis: a test table, its own working, the ship's data."""

from dataclasses import replace

import pytest

from tests.verify.ships import TANKER, check, errors, finding, flagged, reading, reviews, stated, submission, value
from verify.check import judge

SPEED = 14.5 * (5810 / 8000) ** (1 / 3)


def tankers_index(sfc_ae=210, dwt=80_000):
    return 3.206 * (5810 * 175 + 550 * sfc_ae) / (dwt * SPEED)


def test_sfc_ae_agrees_with_the_test_result():
    judgement = check(TANKER, sfc_ae_test="210.0")
    assert (judgement.verdict, value(judgement, "sfc_ae")) == ("pass", 210)
    assert "50% load" in judgement.computed["sfc_ae"].working


def test_an_sfc_ae_that_is_not_the_test_result_is_one_error_and_stays_out_of_our_index():
    judgement = check(TANKER, sfc_ae_test="224.6")
    assert flagged(judgement, "error") == [("does-not-follow", "sfc_ae")]
    assert value(judgement, "attained") == pytest.approx(tankers_index(sfc_ae=224.6))


@pytest.mark.parametrize(("printed", "causes"), [("210", []), ("210.0", ["sfc_ae"])])
def test_sfc_ae_may_be_the_test_result_rounded(printed, causes):
    assert errors(check(TANKER, sfc_ae_test="210.4", sfc_ae=printed)) == causes


def test_the_test_results_of_unlike_auxiliaries_are_weighted_by_power():
    unlike = {"mcr_ae.1": 2000, "sfc_ae_test.1": 200, "mcr_ae.2": 500, "sfc_ae_test.2": 250}
    judgement = check(TANKER, unlike)
    assert (judgement.verdict, value(judgement, "sfc_ae")) == ("pass", pytest.approx((2000 * 200 + 500 * 250) / 2500))
    assert errors(check(TANKER, unlike, sfc_ae="225.0", attained="3.51")) == ["sfc_ae"]


# P_PTO = 0.75 × 800 = 600, so P_ME = 0.75 × (12000 − 600) = 8550 kW, which is 71.25% of the MCR.
SHAFT_GENERATOR = TANKER | {
    **{"mcr_lim": None, "pto_rated": 800, "p_me": "8550", "v_ref": None, "attained": None, "conclusion": None},
    **{"sfc_test_load.1": 50, "sfc_test.1": 178, "sfc_test_load.2": 75, "sfc_test.2": 170},
    **{"sfc_test_load.3": 100, "sfc_test.3": 174, "dwt": "120000", "capacity": "120000", "required": None},
    **{"trial_speed": 16},
}


def test_without_a_limit_sfc_me_is_the_75_per_cent_value_although_a_shaft_generator_lowers_p_me():
    judgement = check(SHAFT_GENERATOR, sfc_me="170.0")
    assert [value(judgement, name) for name in ("p_me", "sfc_me")] == pytest.approx([8550, 170])
    assert errors(judgement) == []


def test_without_a_limit_an_sfc_me_read_at_the_lowered_p_me_is_an_error():
    at_p_me = 178 + (170 - 178) * (71.25 - 50) / 25
    assert errors(check(SHAFT_GENERATOR, sfc_me=f"{at_p_me:.1f}")) == ["sfc_me"]


def test_with_a_limit_sfc_me_is_read_at_p_me():
    judgement = check(SHAFT_GENERATOR, pto_rated=None, mcr_lim=9000, p_me="7470", sfc_me=None)
    assert value(judgement, "sfc_me") == pytest.approx(178 + (170 - 178) * (0.83 * 9000 - 6000) / 3000)


# A trial at the design draught, whose rule is unconfirmed. With k = 0.97 it gives 12.53 kn at P_ME; the file has
# put in 75% of the unlimited MCR.
AT_DESIGN_DRAUGHT = 0.97 ** (1 / 3) * (70_000 / 80_000) ** (2 / 9) * 14.5
RIGHT, TOO_FAST = (AT_DESIGN_DRAUGHT * (power / 8000) ** (1 / 3) for power in (5810, 9000))
ORIGIN = {"v_ref": "is worked out at the unlimited power"}


def design_trial(speed, **fields):
    attained = tankers_index() * SPEED / speed
    v_ref = stated("v_ref", f"{speed:.2f}", **fields)
    return submission(TANKER, trial_dwt=70_000, v_ref=v_ref, attained=f"{attained:.2f}")


def test_a_slip_that_the_file_itself_shows_is_an_error_even_under_an_unconfirmed_rule():
    unexplained, explained = (judge(replace(design_trial(TOO_FAST), origins=each)) for each in ({}, ORIGIN))
    assert (errors(unexplained), reviews(unexplained)) == ([], [("unconfirmed-mismatch", "v_ref")])
    assert (errors(explained), reviews(explained)) == (["v_ref"], [])
    assert finding(explained, "does-not-follow").message.endswith(f"The stated value {ORIGIN['v_ref']}.")
    assert value(explained, "v_ref") == pytest.approx(RIGHT)


@pytest.mark.parametrize(
    ("file", "verdict"),
    [
        pytest.param(design_trial(RIGHT), "pass", id="the value follows"),
        pytest.param(design_trial(TOO_FAST, certain=False), "review", id="it may be misread"),
        pytest.param(design_trial(TOO_FAST, source="correction"), "review", id="a reviewer replaced it"),
    ],
)
def test_an_origin_alone_accuses_no_file(file, verdict):
    assert judge(replace(file, origins=ORIGIN)).verdict == verdict


def with_deadweight_in_the_data(dwt, **fields):
    """The calculation uses 80,000 t throughout."""
    listed = reading("dwt", dwt, page=2)
    return judge(replace(submission(TANKER, dwt=stated("dwt", "80000", listed, **fields)), particulars={"dwt": listed}))


def test_our_indices_rest_on_the_ships_data_where_the_calculation_uses_another_value():
    judgement = with_deadweight_in_the_data("78000")
    assert flagged(judgement, "error") == [("stated-twice", "dwt")]
    assert value(judgement, "attained") == pytest.approx(tankers_index(dwt=78_000))
    assert value(judgement, "required") == pytest.approx(0.8 * 1218.8 * 78_000**-0.488)


def test_compliance_is_judged_on_the_ships_data():
    assert tankers_index(dwt=60_000) > 0.8 * 1218.8 * 60_000**-0.488
    assert sorted(errors(with_deadweight_in_the_data("60000"))) == ["compliance", "dwt"]


@pytest.mark.parametrize(("dwt", "fields"), [("78000", {"source": "correction"}), ("0", {})])
def test_the_ships_data_yield_to_a_correction_and_count_only_if_possible(dwt, fields):
    assert value(with_deadweight_in_the_data(dwt, **fields), "attained") == pytest.approx(tankers_index())
