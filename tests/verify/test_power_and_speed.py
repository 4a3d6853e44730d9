"""The less usual ways to P_ME, P_AE, SFC and V_ref, each with its arithmetic."""

import pytest

from tests.verify.ships import NO_TRIAL, TANKER, check, errors, finding, reviews, value

UNPRINTED = dict.fromkeys(("p_me", "p_ae", "v_ref", "attained", "capacity", "reduction_factor", "required"))
BARE = TANKER | UNPRINTED
FULL = BARE | {"mcr_lim": None}
LNG = FULL | {"ship_type": "lng_carrier"}
STEAM = LNG | {"propulsion": "steam_turbine", "fuel_me": "lng", "cf_me": None, "sfc_me": 280}
ELECTRIC = LNG | {"propulsion": "diesel_electric", "mpp": 20000}
TESTS = {"sfc_test_load.1": 25, "sfc_test.1": 183, "sfc_test_load.2": 50, "sfc_test.2": 174}
TESTS |= {"sfc_test_load.3": 75, "sfc_test.3": 170}
CURVE = {f"curve_speed.{n}": v for n, v in enumerate((10, 12, 14, 16), 1)}
CURVE |= {f"curve_power.{n}": 3 * v**3 for n, v in enumerate((10, 12, 14, 16), 1)} | NO_TRIAL
TWO = {"mcr_me": None, "mcr_me.1": 8000, "mcr_me.2": 4000}

# fmt: off
COMPUTED = {
    "limit that changes nothing": (BARE | {"mcr_lim": 11000}, "p_me", 9000),
    "permanent limit": (BARE | {"limit_permanent": True}, "p_me", 5250),
    "limit of one engine": (FULL | TWO | {"mcr_lim.1": 5000}, "p_me", 4150 + 3000),
    "shared limit": (BARE | TWO, "p_me", 5810),
    "steam": (STEAM, "p_me", 0.83 * 12000),
    "limited steam": (STEAM | {"mcr_lim": 7000}, "p_me", 0.83 * 7000),
    "steam without P_AE": (STEAM | {"p_ae": 0, "sfc_ae": None}, "attained", 9960 * 2.75 * 280 / (
        80000 * 14.5 * (9960 / 8000) ** (1 / 3))),
    "limited motors": (ELECTRIC | {"mcr_lim": 15000}, "p_me", 0.83 * 15000 / 0.913),
    "motors' P_AE": (ELECTRIC, "p_ae", 750),
    "high-pressure compressor": (LNG | {"gas_compressor": "high_pressure", "sfc_me_gas": 140, "sfc_me_pilot": 5},
                                 "p_ae", 550 + 0.33 * 140 * 9000 / 1000),
    "electric power table": (FULL | {"electric_load": 1900, "eta_gen": 95}, "p_ae", 2000),
    "cruise approximation": (FULL | {"ship_type": "cruise_passenger_ship", "gt": 100000}, "p_ae", 13744.4),
    "ro-pax approximation": (FULL | {"ship_type": "ro_ro_passenger_ship", "gt": 30000, "p_ae": 1640}, "p_ae", 1639.7),
    "weighted SFC": (BARE | {"mcr_ae.1": 2000, "sfc_ae.1": 200, "mcr_ae.2": 500, "sfc_ae.2": 250}, "sfc_ae", 210),
    "SFC of unlike engines": (FULL | TWO | {"sfc_me.1": 170, "sfc_me.2": 185}, "sfc_me", 175),
    "SFC at P_ME": (BARE | TESTS | {"sfc_me": None}, "sfc_me", 183 - 9 * 2810 / 3000),
    "heat rate": (LNG | {"heat_me_gas": 7200, "sfc_me_pilot": 2}, "sfc_me_gas", 150),
    "unlike fuels": (FULL | TWO | {"fuel_me.2": "methanol", "sfc_me.2": 350, "trial_power": 9000}, "attained", (
        6000 * 3.206 * 175 + 3000 * 1.375 * 350 + 550 * 3.206 * 210) / (80000 * 14.5)),
    "savings": (FULL | {"p_eff": 400, "f_eff": 0.5, "p_aeeff": 100, "trial_power": 9000}, "attained", 3.206 * (
        8800 * 175 + 450 * 210) / (80000 * 14.5)),
    "speed with a shaft motor": (FULL | {"pti_rated": 2000, "eta_pti": 0.96, "eta_gen": 0.95}, "v_ref", 14.5 * (
        (9000 + 1440) / 8000) ** (1 / 3)),
    "table": (BARE | CURVE, "v_ref", (5810 / 3) ** (1 / 3)),
    "just beyond the table": (FULL | CURVE | {"mcr_me": 17000}, "v_ref", (12750 / 3) ** (1 / 3)),
    "design draught": (BARE | {"trial_dwt": 70000}, "v_ref", 0.97 ** (1 / 3) * 0.875 ** (2 / 9) * 13.03355),
    "k of a large tanker": (BARE | {"trial_dwt": 90000, "dwt": 100001}, "trial_k", 1),
    "k of a container ship": (
        BARE | {"trial_dwt": 90000, "dwt": 120000, "ship_type": "container_ship"}, "trial_k", 0.95),
}
# The published average ship of each type: its size, speed and MCR.
AVERAGE_SHIPS = {
    "bulk_carrier": (80000, 14.47, 10657), "gas_carrier": (25000, 16.08, 8904), "tanker": (110000, 15.20, 14898),
    "container_ship": (50000, 23.45, 35051), "general_cargo_ship": (12000, 14.39, 5014),
    "refrigerated_cargo_carrier": (10000, 19.32, 9548), "combination_carrier": (100000, 15.12, 14124),
    "lng_carrier": (80000, 19.50, 26823), "vehicle_carrier": (18000, 19.90, 13199),
    "ro_ro_cargo_ship": (12000, 19.03, 14635), "ro_ro_passenger_ship": (5000, 22.34, 21429),
    "cruise_passenger_ship": (100000, 22.15, 36740),
}
FUELS = {"diesel": 3.206, "lfo": 3.151, "hfo": 3.114, "propane": 3, "butane": 3.03, "ethane": 2.927, "lng": 2.75,
         "methanol": 1.375, "ethanol": 1.913}
# fmt: on


@pytest.mark.parametrize("case", COMPUTED)
def test_computed(case):
    table, name, expected = COMPUTED[case]
    judgement = check(table)
    assert value(judgement, name) == pytest.approx(expected, rel=3e-4 if "ro-pax" in case else 1e-5)
    assert set(errors(judgement)) <= {"compliance"}


@pytest.mark.parametrize("ship_type", AVERAGE_SHIPS)
def test_the_approximation(ship_type):
    size, speed, mcr = AVERAGE_SHIPS[ship_type]
    judgement = check({"ship_type": ship_type, "dwt": size, "gt": size, "mcr_me": mcr, "v_ref_basis": "approximation"})
    assert value(judgement, "v_ref") == pytest.approx(speed - min(1, 0.05 * speed), abs=0.006)


def test_all_nine_fuels():
    assert {fuel: value(check(BARE, fuel_me=fuel), "cf_me") for fuel in FUELS} == FUELS


def test_a_table_may_be_read_linearly_or_along_the_curve():
    # Between 12 kn at 5,184 kW and 14 kn at 8,232 kW: 12.411 on the line, 12.465 on the curve.
    for speed, expected in {"12.40": ["v_ref"], "12.41": [], "12.44": [], "12.46": [], "12.49": ["v_ref"]}.items():
        assert errors(check(BARE, CURVE, v_ref=speed)) == expected


def test_of_several_routes_the_one_that_the_file_follows_is_taken():
    both = CURVE | {"trial_speed": 14.5, "trial_power": 8000}
    assert "sea trial" in finding(check(TANKER, both), "method-used").message
    assert "table" in finding(check(TANKER, both, v_ref="12.46", attained="3.64"), "method-used").message
    assert errors(check(TANKER, both, v_ref="13.50", attained="3.36")) == ["v_ref"]


def test_a_table_that_does_not_rise_is_not_used():
    assert reviews(check(TANKER, CURVE, {"curve_power.2": 9000})) == [("unverified-speed", "v_ref")]


def test_a_derived_sfc_is_checked():
    assert errors(check(BARE, TESTS, sfc_me="174.6")) == []
    assert "75% of the MCR" in finding(check(BARE, TESTS, sfc_me="170.0"), "does-not-follow").message
    unlike = {"mcr_ae.1": 2000, "sfc_ae.1": 200, "mcr_ae.2": 500, "sfc_ae.2": 250}
    assert check(TANKER, unlike).verdict == "pass"
    assert errors(check(TANKER, unlike, sfc_ae="225.0", attained="3.51")) == ["sfc_ae"]


@pytest.mark.parametrize(("p_me", "words"), [("4969", "taken as 0.75 ×"), ("5499", "taken as the lower of")])
def test_either_reading_of_a_shaft_generator_with_a_limit(p_me, words):
    judgement = check(BARE, pto_rated=500, p_me=p_me)
    assert reviews(judgement) == [("missing-value", "attained")]
    assert any(words in each.message for each in judgement.findings)
    assert ("unconfirmed-mismatch", "p_me") in reviews(check(BARE, pto_rated=500, p_me="5200"))


def test_the_shaft_generators_share_may_take_either_sfc():
    ship = FULL | {"dwt": 20000, "mcr_me": 20000, "sfc_me": 190, "sfc_ae": 216, "pto_rated": 2000, "p_pto": 1500}
    ship |= {"trial_speed": 19.71, "trial_power": 14250}
    # (14250 × 190 + 750 × SFC) × 3.206 / (20000 × 19.71)
    causes = [set(errors(check(ship, attained=each))) - {"compliance"} for each in ("23.18", "23.34", "23.26")]
    assert causes == [set(), set(), {"attained"}]


@pytest.mark.parametrize(("p_ae", "attained"), [("550", "3.29"), ("350", "3.16")])
def test_a_permanent_limit_allows_either_p_ae(p_ae, attained):
    judgement = check(TANKER, limit_permanent=True, p_me="5250", v_ref="12.60", p_ae=p_ae, attained=attained)
    assert (judgement.verdict, value(judgement, "p_ae")) == ("pass", float(p_ae))
    assert any(each.code == "unconfirmed-rule" for each in judgement.findings) == (p_ae == "350")


def test_generator_sets_may_come_under_either_name():
    results = [
        value(check(ELECTRIC, {f"sfc_{side}": 185, f"sfc_{other}": None}), "attained")
        for side, other in (("me", "ae"), ("ae", "me"))
    ]
    speed = 14.5 * (16600 / 0.913 / 8000) ** (1 / 3)
    assert results == pytest.approx([(16600 / 0.913 + 750) * 3.206 * 185 / (80000 * speed)] * 2)


def test_f_dfgas_may_be_printed_as_1_once_gas_is_the_primary_fuel():
    gas = FULL | {"sfc_me_gas": 140, "sfc_me_pilot": 2, "tank_volume.diesel": 500}
    assert errors(check(gas, {"tank_volume.lng": 2000}, f_dfgas="1")) == []
    assert "primary fuel" in finding(check(gas, {"tank_volume.lng": 300}, f_dfgas="1.0"), "does-not-follow").message


def test_an_sfc_in_gas_mode_must_follow_from_the_heat_rate():
    gas = FULL | {"heat_me_gas": 6720, "sfc_me_pilot": 2, "tank_volume.diesel": 500, "tank_volume.lng": 2000}
    gas |= {"trial_power": 9000}

    def file(sfc):
        attained = (9000 * (2.75 * sfc + 3.206 * 2) + 550 * 3.206 * 210) / (80000 * 14.5)
        return check(gas, sfc_me_gas=f"{sfc:.1f}", attained=f"{attained:.3f}")

    right, wrong = file(6720 / 48), file(6720 / 50)
    assert (right.verdict, errors(wrong)) == ("pass", ["sfc_me_gas"])
    assert "50,000 kJ/kg, not 48,000" in wrong.findings[0].message
    assert value(wrong, "attained") == value(right, "attained")


def test_a_wrong_sfc_in_gas_mode_does_not_reach_our_compressor_power():
    ship = FULL | {"ship_type": "lng_carrier", "propulsion": "diesel", "gas_compressor": "high_pressure"}
    judgement = check(ship, heat_me_gas=6720, sfc_me_gas="134.4", sfc_me_pilot=2)
    assert value(judgement, "p_ae") == pytest.approx(550 + 0.33 * 140 * 9000 / 1000)


@pytest.mark.parametrize(("power", "words"), [(16600 / 0.913, "read at P_ME"), (16600, "read at the output")])
def test_a_diesel_electric_ship_may_read_its_speed_at_either_power(power, words):
    judgement = check(ELECTRIC, v_ref=f"{14.5 * (power / 8000) ** (1 / 3):.2f}")
    assert reviews(judgement) == [("missing-value", "attained")]
    assert any(words in each.message for each in judgement.findings)


def test_a_cruise_ships_motor_power_may_be_called_p_me():
    ship = {"ship_type": "cruise_passenger_ship", "gt": 100000, "mpp": 32000, "eta_pti": 0.95, "eta_gen": 0.96}
    ship |= {"electric_load": 8640, "sfc_ae": 190, "fuel_ae": "diesel", "trial_speed": 22, "trial_power": 24000}
    # P_PTI 24000 / (0.95 × 0.96) = 26316, P_AE 9000: 35316 × 190 × 3.206 / (100000 × 22) = 9.778
    verdicts = [check(ship, attained="9.78", p_me=p_me).verdict for p_me in ("0", "24000", "26316", "21000")]
    assert verdicts == ["pass", "pass", "pass", "fail"]


def test_an_impossible_limit_on_one_engine_leaves_the_total_mcr_checked():
    judgement = check(FULL, TWO, {"mcr_lim.2": 9000}, mcr_me=15000)
    assert "mcr_lim.2" in errors(judgement)
    assert value(judgement, "mcr_me") == 12000
