"""Each rule is applied only where it holds. The expected figures are worked out here."""

import pytest

from tests.verify.ships import TANKER, check, errors, finding, flagged, reviews, stated, value
from verify.rules import sources

TANKER_WORK = 80000 * 14.5 * (5810 / 8000) ** (1 / 3)


def tanker_index(p_ae=550, cf_me=3.206, cf_ae=3.206):
    return (5810 * 175 * cf_me + p_ae * 210 * cf_ae) / TANKER_WORK


def with_p_ae(p_ae):
    return TANKER | {"p_ae": str(p_ae), "attained": f"{tanker_index(p_ae):.2f}"}


def codes(judgement):
    return [each.code for each in judgement.findings]


# P_AE


@pytest.mark.parametrize(
    ("basis", "words"),
    [
        ({"p_ae_basis": "monitored"}, "onboard monitoring"),
        ({"p_ae_basis": "power_table"}, "electric power table"),
        ({"p_ae_basis": "power_table", "eta_gen": "0.95"}, "electric power table"),
        ({"electric_load": "361"}, "generator efficiency"),
    ],
)
def test_p_ae_from_a_basis_that_is_only_cited_is_for_review(basis, words):
    judgement = check(with_p_ae(380), basis)
    assert (errors(judgement), reviews(judgement)) == ([], [("unverified-value", "p_ae")])
    assert value(judgement, "attained") == pytest.approx(tanker_index(380))
    message = finding(judgement, "unverified-value").message
    assert words in message
    assert "550 kW" in message
    assert check(with_p_ae(380), basis, p_ae=stated("p_ae", "380", source="correction")).verdict == "pass"
    assert check(TANKER, basis).verdict == "pass"


@pytest.mark.parametrize("basis", ["monitored", "power_table"])
def test_a_cited_basis_excuses_no_other_fault(basis):
    assert flagged(check(with_p_ae(0), p_ae_basis=basis), "error") == [("missing-auxiliary-term", "p_ae")]
    assert errors(check(with_p_ae(380), p_ae_basis=basis, attained="3.20")) == ["attained"]
    from_the_limit = {"mcr_lim": "7006", "p_me": "5815", "v_ref": "13.04", "p_ae": "350.3", "attained": "3.35"}
    assert errors(check(TANKER, from_the_limit, p_ae_basis=basis)) == ["p_ae"]


def test_a_monitored_p_ae_that_is_not_printed_is_asked_for():
    judgement = check(with_p_ae(380), p_ae_basis="monitored", p_ae=None)
    assert (errors(judgement), finding(judgement, "input-not-read").settle) == ([], "--set p_ae=VALUE")


def test_a_new_ship_has_no_monitored_p_ae():
    ship = {"index": "EEDI", "phase": "2", "mcr_lim": None, "p_me": "9000", "v_ref": None, "attained": None}
    assert "p_ae" in errors(check(with_p_ae(380), ship, p_ae_basis="monitored"))


def test_an_electric_power_table_is_checked_if_its_figures_are_given():
    table = {"p_ae_basis": "power_table", "electric_load": "446.5", "eta_gen": "0.95"}
    assert check(with_p_ae(470), table).verdict == "pass"
    assert errors(check(with_p_ae(446.5), table)) == errors(check(with_p_ae(424), table)) == ["p_ae"]


def test_a_monitored_p_ae_holds_an_lng_carriers_additions_already():
    ship = {"ship_type": "lng_carrier", "gas_compressor": "low_pressure", "reduction_factor": None, "required": None}
    judgement = check(with_p_ae(900), ship, p_ae_basis="monitored")
    assert (value(judgement, "p_ae"), reviews(judgement)) == (900, [("unverified-value", "p_ae")])


# The calorific value of the SFC

ON_HFO = TANKER | {"fuel_me": "hfo", "cf_me": "3.114", "attained": f"{tanker_index(cf_me=3.114):.2f}"}


@pytest.mark.parametrize("changes", [{}, {"fuel_me": None}, {"cf_me": None}, {"sfc_lcv": "42705"}])
def test_an_iso_sfc_with_the_c_f_of_heavy_fuel_is_for_review(changes):
    judgement = check(ON_HFO, {"sfc_lcv": "42700"}, changes)
    assert (errors(judgement), reviews(judgement)) == ([], [("sfc-basis-carbon-factor", "cf_me")])
    assert f"{tanker_index():.3f}" in finding(judgement, "sfc-basis-carbon-factor").message


def test_so_it_is_for_light_fuel_and_for_the_auxiliaries():
    ship = {"fuel_ae": "lfo", "cf_ae": "3.151", "attained": f"{tanker_index(cf_ae=3.151):.3f}"}
    assert reviews(check(TANKER, ship, sfc_lcv="42700")) == [("sfc-basis-carbon-factor", "cf_ae")]


def test_with_diesel_as_the_test_fuel_it_is_an_error():
    judgement = check(ON_HFO, fuel_me="diesel", sfc_lcv="42700")
    assert (errors(judgement), reviews(judgement)) == (["cf_me"], [])


DEFAULTS = {"sfc_me": "190", "sfc_ae": "215", "fuel_ae": "hfo", "cf_ae": "3.114"}


@pytest.mark.parametrize(
    "ship",
    [
        ON_HFO,
        ON_HFO | {"sfc_lcv": "40200"},
        ON_HFO | DEFAULTS | {"sfc_lcv": "42700", "attained": f"{3.114 * (5810 * 190 + 550 * 215) / TANKER_WORK:.2f}"},
        TANKER | {"sfc_lcv": "42700"},
        TANKER | {"sfc_lcv": "42700", "fuel_me": "hfo"},
        TANKER | {"sfc_lcv": "42700", "fuel_me": "hfo", "cf_me": None},
    ],
)
def test_a_c_f_that_fits_its_sfc_passes(ship):
    assert check(ship).verdict == "pass"


def test_the_default_sfc_on_a_steam_ship_is_for_review():
    ship = {"ship_type": "lng_carrier", "propulsion": "steam_turbine", "reduction_factor": None, "required": None}
    attained = f"{3.114 * (5810 * 190 + 550 * 215) / TANKER_WORK:.2f}"
    assert reviews(check(ON_HFO, DEFAULTS, ship, attained=attained)) == [("rule-may-not-apply", "sfc_me")]


# The ship type

GAS = {
    "ship_type": "gas_carrier", "dwt": "80000", "cargo_volume": "170000", "carries_lng": True, "mcr_me": "26500",
    "sfc_me": "170", "sfc_ae": "210", "fuel_me": "diesel", "fuel_ae": "diesel", "trial_speed": "19.5",
    "trial_power": "19875", "f_c": "1.525", "attained": "4.81", "required": "4.56",
}  # fmt: skip


def test_a_gas_carrier_with_lng_is_an_lng_carrier_for_the_eexi():
    judgement = check(GAS)
    assert (errors(judgement), reviews(judgement)) == (
        [],
        [("may-exceed", "compliance"), ("ship-type-in-doubt", "ship_type")],
    )
    attained = 3.206 * (19875 * 170 + 912.5 * 210) / (80000 * 19.5)
    required = 0.7 * 2253.7 * 80000**-0.474
    assert f"{attained:.3f}, within the required {required:.3f}" in finding(judgement, "ship-type-in-doubt").message


def test_a_ship_that_exceeds_as_either_type_fails():
    assert errors(check(GAS, trial_speed="18.5", attained="5.07")) == ["compliance"]


def test_for_the_eedi_it_stays_a_gas_carrier():
    assert check(GAS, index="EEDI", phase="1", required="5.86").verdict == "pass"


def test_an_lpg_carrier_whose_file_names_lng_is_told_nothing_of_it():
    mention = stated("carries_lng", True, quote="f_c  no LNG cargo  1.0")
    lpg = {"cargo_volume": "118000", "carries_lng": mention, "f_c": "1.0", "attained": "7.34"}
    assert not {"factor-not-claimed", "ship-type-in-doubt"} & set(codes(check(GAS, lpg)))
    assert "ship-type-in-doubt" in codes(check(GAS, lpg, cargo_volume="170000"))


PASSENGER = TANKER | {
    "ship_type": "passenger_ship", "dwt": "900", "gt": "8000", "capacity": "8000", "reduction_factor": None,
    "required": None, "attained": f"{tanker_index() * 10:.1f}",
}  # fmt: skip


def test_a_passenger_ship_is_measured_in_gt_and_has_no_required_index():
    judgement = check(PASSENGER)
    assert (judgement.verdict, judgement.computed["capacity"].unit) == ("pass", "GT")
    assert value(judgement, "attained") == pytest.approx(tanker_index() * 10)
    assert "required" not in judgement.computed


@pytest.mark.parametrize("given", [{"required": "30.1"}, {"reduction_factor": "5"}])
def test_a_passenger_ship_with_a_required_index_may_be_of_another_type(given):
    judgement = check(PASSENGER, given)
    assert (errors(judgement), reviews(judgement)) == ([], [("ship-type-in-doubt", "ship_type")])
    assert check(PASSENGER, given, capacity="900", attained=f"{tanker_index() * 800 / 9:.0f}").verdict == "review"


# Factors and speed


@pytest.mark.parametrize(("engines", "expected"), [("1", [("rule-may-not-apply", "f_j")]), ("2", []), (None, [])])
def test_the_shuttle_factor_needs_twin_propulsion(engines, expected):
    attained = 3.206 * (0.77 * 5810 * 175 + 550 * 210) / TANKER_WORK
    judgement = check(TANKER, shuttle_tanker=True, n_me=engines, f_j="0.77", attained=f"{attained:.2f}")
    assert (errors(judgement), reviews(judgement)) == ([], expected)


def test_a_shuttle_tanker_with_one_engine_is_not_offered_the_factor():
    assert "factor-not-claimed" not in codes(check(TANKER, shuttle_tanker=True, n_me="1"))


@pytest.mark.parametrize(("trial_dwt", "expected"), [(68000, []), (30000, [("rule-may-not-apply", "v_ref")])])
def test_the_design_draught_formula_does_not_fit_a_ballast_trial(trial_dwt, expected):
    scale = 0.97 ** (1 / 3) * (trial_dwt / 80000) ** (2 / 9)
    figures = {"v_ref": f"{TANKER_WORK / 80000 * scale:.2f}", "attained": f"{tanker_index() / scale:.2f}"}
    judgement = check(TANKER, figures, trial_dwt=str(trial_dwt), conclusion=None)
    assert errors(judgement) == []
    assert [each for each in reviews(judgement) if each[1] == "v_ref"] == expected


def test_a_permanent_limit_at_83_per_cent_is_an_error():
    assert errors(check(TANKER, limit_permanent=True)) == ["p_me"]


# Figures with many decimals


def to_decimals(places):
    line = 1218.8 * 80000**-0.488
    exact = {"v_ref": TANKER_WORK / 80000, "attained": tanker_index(), "reference_line": line, "required": 0.8 * line}
    # A reader keeps nine decimals.
    texts = {name: f"{figure:.{places}f}" for name, figure in exact.items()}
    return {
        name: stated(name, text).model_copy(update={"value": round(float(text), 9)}) for name, text in texts.items()
    }


@pytest.mark.parametrize("places", [6, 9, 10, 12, 15])
def test_figures_as_a_spreadsheet_prints_them_agree(places):
    figures = to_decimals(places)
    twice = {name: each.model_copy(update={"others": (to_decimals(8)[name],)}) for name, each in figures.items()}
    assert check(TANKER, figures).verdict == check(TANKER, twice).verdict == "pass"


def test_what_follows_from_a_wrong_value_to_many_decimals_is_no_second_error():
    attained = f"{tanker_index(350):.12f}"
    rounded = stated("attained", attained).model_copy(update={"value": round(float(attained), 9)})
    assert errors(check(TANKER, to_decimals(12), p_ae="350.000000000000", attained=rounded)) == ["p_ae"]


def test_a_small_mismatch_shows_figures_that_differ():
    text = f"{tanker_index() * 1.0001:.12f}"
    found = finding(check(TANKER, to_decimals(12), attained=text), "does-not-follow")
    assert f"is {text} on page 1, but the file's own data give {tanker_index():.9f}" in found.message
    effect = finding(check(TANKER, to_decimals(12), p_ae="549.60"), "does-not-follow").effect
    assert f"{tanker_index(549.6):.4f} instead of {tanker_index():.4f}" in effect


def test_a_rule_of_our_own_cites_no_resolution():
    rules = [rule for rule in vars(sources).values() if isinstance(rule, sources.Rule)]
    assert all(rule.citation.startswith("Our own choice") for rule in rules if rule.tag == "convention")
    curve = {"curve_power.1": "6000", "curve_speed.1": "13.2", "curve_power.2": "8000", "curve_speed.2": "14.5"}
    tests = {"sfc_test_load.1": "50", "sfc_test.1": "175", "sfc_test_load.2": "75", "sfc_test.2": "170"}
    computed = check(TANKER, curve, tests, trial_speed=None, trial_power=None).computed
    assert all(computed[name].rule.startswith("Our own choice") for name in ("v_ref", "sfc_me", "f_i"))
