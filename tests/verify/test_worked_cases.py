"""Published and third-party calculations. `second` is EEDIPy's result for the same inputs."""

import pytest

from tests.verify.ships import LIMITED, UNLIMITED, check, errors, stated, submission, value
from verify.calculator import TrialRun, calculate
from verify.checks.inputs import sort_inputs


def calculated(table, **more):
    given = submission(table)
    return calculate(sort_inputs(given.index, given.stated, claims_all=True), **more)


DIESEL = {"fuel_me": "diesel", "fuel_ae": "diesel"}
CONTAINER = {"ship_type": "container_ship", "dwt": 32483, "mcr_me": 16846}
SAMPLE = DIESEL | {"ship_type": "bulk_carrier", "dwt": 150000, "mcr_me": 15000, "sfc_ae": 220}
KAMSARMAX = DIESEL | {"index": "EEDI", "ship_type": "bulk_carrier", "dwt": 81200, "v_ref": 14}
GAS_AUXILIARIES = {"sfc_ae_gas": 160, "sfc_ae_pilot": 7}
ONE_ENGINE = KAMSARMAX | GAS_AUXILIARIES | {"mcr_me": 9930, "sfc_me_gas": 136, "sfc_me_pilot": 6}
TWO_ENGINES = KAMSARMAX | GAS_AUXILIARIES | {"mcr_me.1": 5000, "sfc_me.1": 180, "mcr_me.2": 4000}
TWO_ENGINES |= {"sfc_me_gas.2": 158, "sfc_me_pilot.2": 6}
PR38 = DIESEL | {"index": "EEDI", "ship_type": "tanker", "dwt": 20000, "mcr_me": 20000, "sfc_me": 190, "sfc_ae": 215}
MOTOR = PR38 | {"mcr_me": 18000, "v_ref": 20, "pti_rated": 2000}
LNG = {"index": "EEDI", "ship_type": "lng_carrier"}


def tanks(lng, hfo, diesel):
    return {"tank_volume.lng": lng, "tank_volume.hfo": hfo, "tank_volume.diesel": diesel}


# fmt: off
CASES = {
    "limited container ship": (CONTAINER | {"mcr_lim": 13495}, None, {
        "p_me": 11200.85, "p_ae": 671.15, "capacity": 22738.1, "v_ref_avg": 21.669074, "mcr_avg": 22474.188505,
        "m_v": 1, "v_ref": 18.036666, "attained": 17.254572, "reference_line": 21.590124, "required": 17.272099}),
    "unlimited container ship": (CONTAINER, None, {"p_me": 12634.5, "v_ref": 18.775519, "attained": 18.56244}),
    "limit 15161": (CONTAINER | {"mcr_lim": 15161}, None, {
        "p_me": 12583.63, "v_ref": 18.750287, "attained": 18.516825}),
    "limit 12635": (CONTAINER | {"mcr_lim": 12635}, None, {"p_me": 10487.05, "v_ref": 17.645083, "attained": 16.58487}),
    "limit 11792": (CONTAINER | {"mcr_lim": 11792}, None, {"p_me": 9787.36, "v_ref": 17.243594, "attained": 15.915187}),
    "sample EEDI file": (SAMPLE | {"index": "EEDI", "sfc_me": 165, "v_ref": 14.25, "f_w": 0.9}, None, {
        "p_me": 11250, "p_ae": 625, "attained": 2.990392, "attained_weather": 3.322658}),
    "sample EEXI file": (SAMPLE | {"mcr_lim": 9940, "sfc_me": 166.5, "v_ref": 13.2}, None, {
        "p_me": 8250.2, "p_ae": 625, "attained": 2.446855, "required": 2.613212}),
    "appendix 4 case 1": (KAMSARMAX | {"mcr_me": 9930, "sfc_me": 165, "sfc_ae": 210}, 3.7596, {
        "p_me": 7447.5, "p_ae": 496.5, "attained": 3.759612}),
    "appendix 4 case 2": (ONE_ENGINE | tanks(3100, 1200, 400), 2.7782, {"f_dfgas": 0.506762, "attained": 2.778173}),
    "appendix 4 case 3": (ONE_ENGINE | tanks(600, 1800, 400) | {"sfc_me": 165, "sfc_ae": 187}, 3.6077, {
        "f_dfgas": 0.126081, "attained": 3.607726}),
    "appendix 4 case 4": (TWO_ENGINES | tanks(1000, 1200, 400), 3.2841, {
        "p_me": 6750, "p_ae": 450, "f_dfgas": 0.519497, "attained": 3.284093}),
    "appendix 4 case 5": (TWO_ENGINES | tanks(600, 1200, 400) | {"sfc_me.2": 185, "sfc_ae": 187}, 3.5601, {
        "f_dfgas": 0.346166, "attained": 3.560056}),
    "appendix 4 case 5, misprinted C_F": (
        TWO_ENGINES | tanks(600, 1200, 400) | {"sfc_me.2": 185, "sfc_ae": 187, "fuel_me": None, "fuel_ae": None}
        | {"cf_me": 2.7500001, "cf_ae": 2.7500001}, None, {"attained": 3.121666}),
    "no shaft generator": (PR38 | {"v_ref": 20}, 24.1352, {"p_me": 15000, "p_ae": 750, "attained": 24.135169}),
    "small shaft generator": (PR38 | {"v_ref": 19.89, "pto_rated": 500}, 23.7813, {
        "p_me": 14718.75, "p_pto": 375, "attained": 23.781309}),
    "shaft generator for all of P_AE": (PR38 | {"v_ref": 19.71, "pto_rated": 1333}, 23.1792, {
        "p_me": 14250.1875, "p_pto": 999.75, "attained": 23.179171}),
    "capped shaft generator": (PR38 | {"v_ref": 19.71, "pto_rated": 2000}, 23.1788, {
        "p_me": 14250, "p_pto": 1000, "attained": 23.178843}),
    "shaft generator option 2": (PR38 | {"v_ref": 19.41, "pto_rated": 2000, "pto_limited_power": 18000}, 22.3602, {
        "p_me": 13500, "p_ae": 750, "p_pto": 1000, "attained": 22.36024}),
    "shaft motor": (MOTOR | {"eta_gen": 0.93, "eta_pti": 0.97}, None, {
        "p_me": 13500, "p_ae": 753.763441, "p_pti": 1612.903226, "attained": 24.636774}),
    "shaft motor, other efficiencies": (MOTOR | {"eta_gen": 0.974, "eta_pti": 0.945}, 24.507, {"attained": 24.507031}),
    "cruise ship": ({
        "index": "EEDI", "ship_type": "cruise_passenger_ship", "gt": 160000, "v_ref": 22.5, "mpp": 40000,
        "eta_pti": 0.945, "eta_gen": 0.974, "electric_load": 15779, "sfc_ae": 185, "fuel_ae": "diesel",
    }, 8.0389, {"p_me": 0, "p_pti": 32593.461752, "p_ae": 16200.205339, "attained": 8.038892}),
    "diesel-electric LNG carrier": (LNG | {
        "dwt": 75000, "v_ref": 18.4, "mpp": 24000, "eta_electric": 0.913, "gas_compressor": "low_pressure",
        "mcr_me.1": 30000, "sfc_me_gas.1": 162, "sfc_me_pilot.1": 6,
        "mcr_me.2": 6400, "sfc_me_gas.2": 162.6, "sfc_me_pilot.2": 6.1,
    }, 7.7826, {"p_me": 21818.181818, "p_ae": 1286.363636, "attained": 7.786608}),
    "reliquefaction": (LNG | DIESEL | {
        "dwt": 109000, "v_ref": 19.7, "mcr_me": 37320, "sfc_me": 165, "sfc_ae": 198, "cargo_volume": 211900,
        "boil_off_rate": 0.15, "cop_cooling": 0.166, "reliquefied_share": 1,
    }, 8.6679, {"p_me": 27990, "p_ae": 5995.937427, "attained": 8.667899}),
    "capped average ship": (CONTAINER | {"dwt": 156610}, None, {"v_ref_avg": 25.553434, "mcr_avg": 67912.216901}),
    "average vehicle carrier": ({"ship_type": "vehicle_carrier", "dwt": 21182}, None, {"v_ref_avg": 19.956284}),
    "phase 3": (KAMSARMAX | {"dwt": 33500, "phase": 3}, None, {"reference_line": 6.677807, "required": 4.674465}),
}
# fmt: on


@pytest.mark.parametrize("case", CASES)
def test_recomputation(case):
    table, second, expected = CASES[case]
    judgement = calculated(table).judgement
    assert {name: value(judgement, name) for name in expected} == pytest.approx(expected, abs=1.1e-6)
    if second:
        assert value(judgement, "attained") == pytest.approx(second, rel=1e-3)


@pytest.mark.parametrize("case", [case for case, (_, second, _) in CASES.items() if second])
def test_a_file_with_these_figures_agrees_and_one_with_another_result_does_not(case):
    table, _, expected = CASES[case]
    printed = {name: f"{number:.{0 if name[0] == 'p' else 4}f}" for name, number in expected.items()}
    confirmed = {"v_ref": stated("v_ref", table["v_ref"], source="correction"), "phase": 1}
    assert set(errors(check(table, printed, confirmed))) <= {"compliance"}
    wrong = check(table, printed, confirmed, attained=f"{expected['attained'] * 1.012:.3f}")
    assert set(errors(wrong)) - {"compliance"} == {"attained"}


def test_index_per_trial_run():
    runs = [
        (2750, 182.5, 12.845, 4.245849),
        (2720, 180.6, 12.589, 4.240318),
        (4170, 179.2, 14.41, 5.635249),
        (4070, 179.4, 13.948, 5.688633),
        (4760, 177.3, 14.846, 6.17745),
        (4620, 180.4, 14.574, 6.214451),
        (5490, 181.6, 15.252, 7.10337),
        (5430, 181.8, 15.386, 6.972219),
    ]
    ship = {"index": "EEDI", "ship_type": "bulk_carrier", "dwt": 28656}
    result = calculated(ship, runs=[TrialRun(power, sfc, 3.114, speed) for power, sfc, speed, _ in runs])
    assert [row.index for row in result.trial_runs] == pytest.approx([run[-1] for run in runs], abs=1e-6)
    assert [result.required_by_phase[phase] for phase in "01"] == pytest.approx([7.194298, 6.474868], abs=1e-6)


def test_the_real_files():
    limited, unlimited = check(LIMITED), check(UNLIMITED)
    assert (limited.verdict, [each.code for each in limited.findings]) == ("pass", ["thin-margin"])
    assert (unlimited.verdict, errors(unlimited)) == ("fail", ["compliance"])
