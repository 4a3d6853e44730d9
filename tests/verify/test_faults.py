"""One cause, one error, on the right quantity. The figures are worked out from `TANKER` and `LIMITED`."""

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
    flagged,
    reading,
    reviews,
    stated,
    value,
)

# fmt: off
SLIPS = {
    "P_AE from the limit": (TANKER, {"p_ae": "350", "attained": "3.35"}, "p_ae", "taken from MCR_lim"),
    "speed at full power": (TANKER, {"v_ref": "15.08", "attained": "3.01"}, "v_ref", "without the power limit"),
    "75% of the limit": (TANKER, {"p_me": "5250", "v_ref": "12.60", "attained": "3.29"}, "p_me", "75% of MCR_lim"),
    "C_F of another fuel": (TANKER, {"cf_me": "3.114", "attained": "3.39"}, "cf_me", "heavy fuel oil"),
    "both C_F": (TANKER, {"cf_me": "3.114", "cf_ae": "3.114", "attained": "3.38"}, "cf_me", "heavy fuel oil"),
    "one C_F for both": (TANKER, {"cf_me": "3.114", "cf_ae": None, "attained": "3.38"}, "cf_me", "heavy fuel oil"),
    "next band": (TANKER, {"reduction_factor": "15", "required": "4.19"}, "reduction_factor", "next size band"),
    "full DWT": (LIMITED, {"capacity": "32483", "attained": "12.1"}, "capacity", "full deadweight"),
    "P_AE of 0": (TANKER, {"p_ae": "0", "attained": "3.13"}, "p_ae", "auxiliary"),
    "main-engine term alone": (TANKER, {"attained": "3.13"}, "attained", "main-engine term alone"),
    "no P_AE at all": (TANKER, {"p_ae": None, "attained": "3.13"}, "p_ae", "main-engine term alone"),
    "unprinted capacity": (LIMITED, {"capacity": None, "attained": "12.1"}, "capacity", "full deadweight"),
    "unprinted P_ME": (TANKER, {"p_me": None, "v_ref": "12.60", "attained": "3.29"}, "p_me", "75% of MCR_lim"),
    "right capacity not used": (LIMITED, {"attained": "12.1"}, "attained", "full deadweight"),
}
# fmt: on


@pytest.mark.parametrize("slip", SLIPS)
def test_a_known_slip_is_named_once(slip):
    ship, changes, quantity, words = SLIPS[slip]
    judgement = check(ship, changes)
    assert errors(judgement) == [quantity]
    first = judgement.findings[0]
    assert words in first.message
    assert "in the ship's favour" in first.effect
    assert "does not carry" not in first.effect
    assert first.evidence and first.pages and first.rule
    assert judgement.computed == check(ship).computed


def test_the_effect_is_the_change_in_the_index():
    effect = check(TANKER, p_ae="350", attained="3.35").findings[0].effect
    assert "3.352 instead of 3.481: 3.7% lower" in effect


def test_a_misprint_that_is_not_carried_is_one_error():
    judgement = check(TANKER, p_me="5180")
    assert errors(judgement) == ["p_me"]
    assert "does not carry" in judgement.findings[0].effect


def test_a_second_fault_does_not_hide_between_the_wrong_and_the_right_value():
    repeated = stated("p_ae", "350", "350")
    assert errors(check(TANKER, p_ae=repeated, attained="3.42")) == ["p_ae", "attained"]


ALTERED = {
    **{
        "dwt": "33483",
        "mcr_me": "17846",
        "mcr_lim": "13395",
        "p_me": "11210",
        "sfc_me": "180",
        "cf_me": "3.206",
        "p_ae": "681",
    },
    **{"sfc_ae": "250", "cf_ae": "3.151", "capacity": "22748", "v_ref_avg": "21.769074", "mcr_avg": "22574.188505"},
    **{"v_ref": "18.05", "attained": "17.2", "reference_line": "21.5911", "reduction_factor": "25", "required": "17.4"},
    **{
        "ship_type": "bulk_carrier",
        "imo_number": "9122539",
        "f_c": "1.02",
        "f_w": "0.95",
        "f_j": "0.9",
        "conclusion": False,
    },
}


@pytest.mark.parametrize("name", ALTERED)
def test_the_real_file_with_any_one_value_altered_fails(name):
    judgement = check(LIMITED, {name: ALTERED[name]})
    causes = set(errors(judgement)) - {"compliance"}
    # A primary value that one result alone depends on shows as that result's mismatch.
    shows_in = {"mcr_me": "p_ae", "mcr_lim": "p_me", "sfc_me": "attained", "sfc_ae": "attained"}
    assert judgement.verdict == "fail"
    assert causes == (set() if name == "conclusion" else {shows_in.get(name, name)})


def test_an_input_that_the_calculation_does_not_use_is_traced():
    assert "about 32,483 t" in finding(check(LIMITED, dwt="33483"), "input-not-used").message


@pytest.mark.parametrize("shared", [{}, {"cf_ae": "2.75"}])
def test_the_published_dual_fuel_case_has_two_misprints(shared):
    judgement = check(DUAL_FUEL, shared)
    assert errors(judgement) == ["cf_me", "attained"]
    assert value(judgement, "attained") == pytest.approx(3.560056)


def test_a_wrong_c_f_carried_through_a_dual_fuel_ship_is_one_error():
    assert errors(check(DUAL_FUEL, cf_ae="2.75", attained="3.12")) == ["cf_me"]


def test_a_stale_mention():
    judgement = check(LIMITED, v_ref=stated("v_ref", "18.04", "18.78"))
    twice = finding(judgement, "stated-twice")
    assert errors(judgement) == ["v_ref"]
    assert "18.78 kn is the speed without the power limit" in twice.message
    assert ([each.value for each in twice.evidence], twice.pages) == ([18.78, 18.04], (1, 2))


@pytest.mark.parametrize(
    ("name", "mentions", "expected"),
    [
        ("attained", ("17.3", "17.25"), []),
        ("dwt", ("32483", "32483.4"), []),
        ("v_ref", ("18.04", "18.0"), []),
        ("v_ref", ("18.04", "18.05"), ["v_ref"]),
        ("v_ref", ("18.78", "18.04"), ["v_ref"]),
        ("sfc_me", ("180", "190"), ["sfc_me"]),
        ("imo_number", ("9122539", "9122538"), ["imo_number"]),
    ],
)
def test_mentions(name, mentions, expected):
    assert errors(check(LIMITED, {name: stated(name, *mentions)})) == expected


def test_a_half_may_be_rounded_either_way():
    assert errors(check(UNLIMITED, p_me=stated("p_me", "12635", "12634"))) == ["compliance"]


def test_a_mention_in_horsepower_agrees_with_its_rounded_conversion():
    horsepower = reading("mcr_me", "16845.86", converted=True, half_step=0.37)
    assert check(LIMITED, mcr_me=stated("mcr_me", "16846", horsepower)).verdict == "pass"


def test_words_that_differ_never_accuse():
    assert check(TANKER, ship_name=stated("ship_name", "M/V Aurora", "AURORA")).verdict == "pass"
    assert check(TANKER, keel_date=stated("keel_date", "2010", "3 May 2010")).verdict == "pass"
    for name, first, second in (("ship_name", "Aurora", "Borealis"), ("fuel_me", "diesel", "hfo")):
        assert reviews(check(TANKER, {name: stated(name, first, second)})) == [("stated-twice", name)]


@pytest.mark.parametrize(
    "change", [{"sfc_me": "2000"}, {"mcr_me": "0.01"}, {"mcr_lim": "13000"}, {"dwt": "-5"}, {"trial_speed": "0"}]
)
def test_an_impossible_input_is_one_error_and_blocks_the_rest(change):
    judgement = check(TANKER, change)
    assert (errors(judgement), reviews(judgement)) == (list(change), [])
    assert "attained" not in judgement.computed


def test_an_odd_hull_is_only_a_note():
    for hull in ({"lpp": "24000"}, {"lpp": "150", "breadth": "25", "draught": "9"}):
        judgement = check(TANKER, hull)
        assert (judgement.verdict, judgement.findings[0].code) == ("pass", "implausible-value")


def test_imo_numbers():
    assert errors(check(TANKER, imo_number="1234568")) == errors(check(TANKER, imo_number="12345")) == ["imo_number"]
    assert check(TANKER, imo_number=None).verdict == "pass"


def test_a_false_claim_of_compliance_is_part_of_the_one_error():
    judgement = check(UNLIMITED, conclusion=True)
    assert errors(judgement) == ["compliance"]
    assert "concludes" in judgement.findings[0].message


def test_compliance_is_judged_on_our_figures():
    # Without its limit the tanker attains 4.49; the file gets 3.95 by leaving out 75% × 1800 kW.
    wrong = check(TANKER, mcr_lim="11000", p_me="8250", v_ref="14.65", attained="4.27")
    assert errors(wrong) == ["p_me", "compliance"]


def test_equal_at_three_figures_is_for_a_person_to_decide():
    # 13,540 kW gives 17.289 against 17.272.
    judgement = check(LIMITED, mcr_lim="13540", p_me="11238", v_ref="18.06")
    assert (errors(judgement), reviews(judgement)) == ([], [("borderline", "compliance")])


def test_the_largest_limit_that_complies():
    def attained(limit):
        p_me = 0.83 * limit
        speed = 20.669074 * (p_me / (0.75 * 22474.188505)) ** (1 / 3)
        return (p_me * 190 + 671.15 * 215) * 3.114 / (22738.1 * speed), speed

    judgement = check(UNLIMITED)
    limit = value(judgement, "mcr_lim_needed")
    assert attained(limit)[0] <= 17.272099 < attained(limit + 1)[0]
    assert value(judgement, "v_ref_at_limit") == pytest.approx(attained(limit)[1])
    assert f"{limit:,.0f} kW" in finding(judgement, "limit-needed").message


def test_no_limit_may_be_enough():
    hopeless = check(TANKER, NO_TRIAL, v_ref="4.00", attained="11.3")
    assert "No power limit" in finding(hopeless, "limit-needed").message
    assert "mcr_lim_needed" not in hopeless.computed


OPTIONS = {
    **{"option_v_ref.1": "18.78", "option_attained.1": "18.6"},
    **{"option_mcr_lim.2": "15161", "option_v_ref.2": "18.75", "option_attained.2": "18.5"},
    **{"option_mcr_lim.3": "11792", "option_p_me.3": "9787", "option_v_ref.3": "17.24", "option_attained.3": "15.9"},
}


def test_option_rows_are_checked_on_their_own_terms():
    right = check(LIMITED, OPTIONS)
    assert (right.verdict, value(right, "option_attained.3")) == ("pass", pytest.approx(15.915187))
    assert errors(check(UNLIMITED, OPTIONS)) == ["compliance"]
    wrong = check(LIMITED, OPTIONS, {"option_attained.2": "17.2"})
    assert (errors(wrong), reviews(wrong)) == ([], [("option-mismatch", "option_attained.2")])
    assert value(wrong, "attained") == value(right, "attained")


def test_a_wrong_result_with_an_electric_saving_is_not_a_missing_auxiliary_term():
    # (5810 × 175 − 200 × 210) × 3.206 / (80000 × 13.0336) = 2.997
    judgement = check(TANKER, p_aeeff="200", attained="3.00")
    assert flagged(judgement, "error") == [("does-not-follow", "attained")]


def test_one_wrong_efficiency_behind_two_powers_is_one_error():
    ship = {"ship_type": "cruise_passenger_ship", "gt": 100000, "mpp": 32000, "eta_pti": 0.95, "electric_load": 8640}
    judgement = check(ship, eta_gen="0.92", p_pti="26316", p_ae="9000")
    assert errors(judgement) == ["eta_gen"]
    assert "about 0.96" in judgement.findings[0].message
