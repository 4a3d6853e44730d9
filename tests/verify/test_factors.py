"""For each ship type and factor: a right file passes, and the same file with the factor wrong gets one error on it.

The expected factors are worked out here, from the guidelines' formulas.
"""

import pytest

from tests.verify.ships import check, errors, finding, reviews, stated, value
from verify.quantities import SHIP_TYPES

HULL = {"lpp": 180, "breadth": 30, "draught": 9, "displacement_volume": 36000}
BLOCK = 36000 / (180 * 30 * 9)


def file_of(ship_type, data, printed=None, *, speed=18.0):
    """A ship of 30,000 DWT with 4,000 kW, so that it complies whatever its type."""
    ship = {"ship_type": ship_type, "dwt": 30000, "gt": 40000, "mcr_me": 4000, "sfc_me": 170, "sfc_ae": 200} | data
    p_me, p_ae = 0.75 * ship["mcr_me"], min(0.05 * ship["mcr_me"], 0.025 * ship["mcr_me"] + 250)
    f = {name: float((printed or {}).get(name, 1)) for name in ("f_j", "f_i", "f_c", "f_l", "f_w", "f_m")}
    capacity = 0.7 * ship["dwt"] if ship_type == "container_ship" else ship["dwt"]
    if ship_type in ("cruise_passenger_ship", "passenger_ship"):
        capacity = ship["gt"]
    divisor = f["f_i"] * f["f_c"] * f["f_l"] * f["f_w"] * f["f_m"] * capacity * speed
    attained = 3.206 * (f["f_j"] * p_me * 170 + p_ae * 200) / divisor
    ship |= {"fuel_me": "diesel", "fuel_ae": "diesel", "trial_speed": speed, "trial_power": p_me, "p_ae": f"{p_ae:.1f}"}
    return ship | {"v_ref": f"{speed:.2f}", "attained": f"{attained:.3f}"} | (printed or {})


def roro(a, b, speed=18):
    return 1 / ((0.5144 * speed / (9.81 * 180) ** 0.5) ** a * 6**b * (30 / 9) ** 0.75 * 180 / 36000 ** (1 / 3))


def ice(ice_class, **more):
    return {"ice_class": ice_class, "mcr_me": 9000, **more}


GENERAL_CARGO = 0.174 / ((0.5144 * 18 / (9.81 * 36000 ** (1 / 3)) ** 0.5) ** 2.3 * BLOCK**0.3)
CRANES = {"crane_swl.1": 40, "crane_reach.1": 25, "crane_count.1": 2, "crane_swl.2": 30, "crane_reach.2": 20}
# fmt: off
FACTORS = {
    "ice tanker": ("tanker", ice("IA"), "f_j", 0.4541 * 30000**0.0524),
    "ice tanker, f_j0": ("tanker", ice("IA Super"), "f_j", 17.444 * 30000**0.5766 / 9000),
    "ice bulk carrier": ("bulk_carrier", ice("IB"), "f_j", 0.8075 * 30000**0.0071),
    "ice general cargo": ("general_cargo_ship", ice("IC"), "f_j", 0.4966 * 30000**0.0583),
    "ice reefer": ("refrigerated_cargo_carrier", ice("IA"), "f_j", 0.6325 * 30000**0.0278),
    "shuttle tanker": ("tanker", {"dwt": 120000, "shuttle_tanker": True}, "f_j", 0.77),
    "ro-ro cargo": ("ro_ro_cargo_ship", HULL, "f_j", roro(2, 0.5)),
    "ro-pax": ("ro_ro_passenger_ship", HULL, "f_j", roro(2.5, 0.75)),
    "general cargo": ("general_cargo_ship", HULL, "f_j", GENERAL_CARGO),
    "ice capacity": ("container_ship", ice("IA Super"), "f_i", 1.0151 + 228.7 / 30000),
    "ice capacity, block": ("bulk_carrier", ice("IB", **HULL), "f_i", (1.0067 + 62.7 / 30000) * 0.82 / BLOCK),
    "enhancement": ("gas_carrier", {"dwt_reference": 30600}, "f_i", 1.02),
    "enhancement by lightweight": ("gas_carrier", {"lwt": 9600, "lwt_reference": 9000}, "f_i", 1.02),
    "CSR": ("bulk_carrier", {"csr": True, "lwt": 7500}, "f_i", 1.02),
    "CSR unnamed": ("tanker", {"lwt": 7500}, "f_i", 1.02),
    "CSR and enhancement": ("tanker", {"csr": True, "lwt": 7500, "dwt_reference": 30300}, "f_i", 1.02 * 1.01),
    "chemical tanker": ("tanker", {"chemical_tanker": True, "cargo_volume": 37500}, "f_c", 0.8**-0.7 - 0.014),
    "gas carrier with LNG": (
        "gas_carrier", {"index": "EEDI", "phase": 1, "carries_lng": True, "cargo_volume": 60000}, "f_c", 0.5**-0.56,
    ),
    "ro-pax volume": ("ro_ro_passenger_ship", {"dwt": 8000}, "f_c", 0.8**-0.8),
    "light cargo": ("bulk_carrier", {"cargo_volume": 60000}, "f_c", 0.5**-0.15),
    "vehicle carrier": ("vehicle_carrier", {"dwt": 11200}, "f_c", 0.8**-0.8),
    "cranes": ("general_cargo_ship", CRANES, "f_l", 1 + (2 * (51.9 + 32.11) + 31.14 + 32.11) / 30000),
    "heavy ice": ("combination_carrier", {"ice_class": "IA"}, "f_m", 1.05),
    "weather": ("tanker", {}, "f_w", 1),
}
# fmt: on


def causes(judgement):
    return [quantity for quantity in errors(judgement) if quantity != "compliance"]


def open_items(judgement):
    return causes(judgement) + [item for item in reviews(judgement) if item[1] != "compliance"]


@pytest.mark.parametrize("case", FACTORS)
def test_a_right_factor_agrees_and_a_wrong_one_is_one_error(case):
    ship_type, data, factor, expected = FACTORS[case]
    right = check(file_of(ship_type, data, {factor: f"{expected:.4f}"}))
    assert (open_items(right), value(right, factor)) == ([], pytest.approx(expected))
    for error in (0.96, 1.04):
        wrong = {factor: f"{expected * error:.4f}"}
        carried = check(file_of(ship_type, data, wrong))
        only_printed = check(file_of(ship_type, data, {factor: f"{expected:.4f}"}), wrong)
        # An ice-classed general cargo ship may have a further part, for which the hull is lacking.
        if case != "ice general cargo" or error > 1:
            assert open_items(carried) == [factor]
        assert open_items(only_printed) == [factor]
        assert value(carried, "attained") == pytest.approx(value(right, "attained"))


@pytest.mark.parametrize("ship_type", SHIP_TYPES)
def test_a_right_file_of_each_type_passes(ship_type):
    assert check(file_of(ship_type, {})).verdict == "pass"


@pytest.mark.parametrize(
    ("ship_type", "data", "factor"),
    [
        ("tanker", {"csr": False, "lwt": 7500}, "f_i"),
        ("container_ship", {"ice_class": "none"}, "f_i"),
        ("container_ship", {}, "f_c"),
        ("tanker", {"chemical_tanker": False, "cargo_volume": 37500}, "f_c"),
        ("bulk_carrier", {"cargo_volume": 38000}, "f_c"),
        ("vehicle_carrier", {"index": "EEDI", "phase": 1, "dwt": 11200}, "f_c"),
        ("bulk_carrier", CRANES, "f_l"),
        ("tanker", {"ice_class": "IB"}, "f_m"),
    ],
)
def test_a_factor_that_cannot_apply_is_an_error(ship_type, data, factor):
    assert causes(check(file_of(ship_type, data, {factor: "1.05"}))) == [factor]


@pytest.mark.parametrize(
    ("ship_type", "data", "factor", "text", "code"),
    [
        ("tanker", {"csr": True}, "f_i", "1.02", "unverified-value"),
        ("tanker", {"chemical_tanker": True}, "f_c", "1.10", "unverified-value"),
        ("ro_ro_cargo_ship", {}, "f_j", "0.60", "unverified-value"),
        ("general_cargo_ship", {}, "f_l", "1.01", "unverified-value"),
        ("tanker", {}, "f_m", "1.05", "unverified-value"),
        ("tanker", {"ice_class": "IA"}, "f_i", "1.06", "input-not-read"),
        ("tanker", {"ice_class": "IA", **HULL}, "f_i", "1.20", "unconfirmed-mismatch"),
        ("general_cargo_ship", {"ramp_weight": 300}, "f_l", "1.03", "unconfirmed-mismatch"),
        ("lng_carrier", {"cargo_volume": 60000}, "f_c", "1.474", "unconfirmed-mismatch"),
    ],
)
def test_a_factor_in_doubt_is_for_review(ship_type, data, factor, text, code):
    assert open_items(check(file_of(ship_type, data, {factor: text}))) == [(code, factor)]


def test_an_unclaimed_factor_is_1():
    for printed in ({}, {"f_i": "1.0"}):
        judgement = check(file_of("bulk_carrier", {"csr": True, "lwt": 7500}, printed))
        assert (judgement.verdict, value(judgement, "f_i")) == ("pass", 1)
        assert "1.0200" in finding(judgement, "factor-not-claimed").message


def test_a_file_may_claim_only_some_parts():
    ship = file_of("bulk_carrier", {"csr": True, "lwt": 7500, "ice_class": "IC"}, {"f_i": "1.0200"})
    assert check(ship).verdict == "pass"


@pytest.mark.parametrize("reference", [0.80, 0.82])
def test_either_disputed_block_coefficient_is_accepted(reference):
    f_i = (1.0099 + 95.1 / 30000) * reference / BLOCK
    judgement = check(file_of("tanker", {"ice_class": "IA", **HULL}, {"f_i": f"{f_i:.4f}"}))
    assert judgement.verdict == "pass"
    assert f"{reference} is taken" in finding(judgement, "method-used").message


def test_the_ice_factors_before_2018_serve_an_eedi_file_only():
    printed = {"f_j": f"{0.308 * 180**1.92 / 7500:.4f}", "f_i": f"{1.71 * 180**-0.08:.4f}"}
    ship = file_of("tanker", {"ice_class": "IA", "lpp": 180, "mcr_me": 10000}, printed)
    assert open_items(check(ship, index="EEDI", phase=0)) == []
    assert "f_j" in causes(check(ship))


def test_the_ro_ro_factor_of_a_limited_ship_takes_the_unlimited_speed():
    limited = {"mcr_lim": 3000, "v_ref": f"{18 * 0.83 ** (1 / 3):.2f}", "attained": None}
    assert causes(check(file_of("ro_ro_cargo_ship", HULL, {"f_j": f"{roro(2, 0.5):.4f}"}), limited)) == []
    at_limit = check(file_of("ro_ro_cargo_ship", HULL, {"f_j": f"{roro(2, 0.5, 18 * 0.83 ** (1 / 3)):.4f}"}), limited)
    assert "limited V_ref" in finding(at_limit, "wrong-factor").message


def test_a_weather_factor_gives_only_the_optional_index():
    ship = file_of("tanker", {"index": "EEDI", "phase": 1, "v_ref_basis": "trial"})
    weather = f"{float(ship['attained']) / 0.9:.2f}"
    assert check(ship, f_w="0.900", attained_weather=weather).verdict == "pass"
    assert errors(check(ship, f_w="0.900", attained_weather="3.9")) == ["attained_weather"]
    assert errors(check(ship, f_w="0.900", attained=weather)) == ["f_w"]


def test_a_confirmed_factor_needs_no_inputs():
    ship = file_of("ro_ro_cargo_ship", {}, {"f_j": "0.60"})
    assert check(ship, f_j=stated("f_j", "0.60", source="correction")).verdict == "pass"


def without_auxiliaries(table):
    # P_ME is 3,000 kW at 170 g/kWh, and P_AE 200 kW at 200 g/kWh.
    return table | {"p_ae": None, "attained": f"{float(table['attained']) * 510 / 550:.3f}"}


@pytest.mark.parametrize("ship_type", SHIP_TYPES)
def test_a_factor_that_the_ship_might_have_excuses_no_other_fault(ship_type):
    right = file_of(ship_type, {})
    assert causes(check(right, attained=f"{float(right['attained']) * 0.96:.3f}")) == ["attained"]
    assert causes(check(without_auxiliaries(right))) == causes(check(without_auxiliaries(right), p_ae="0")) == ["p_ae"]


@pytest.mark.parametrize(
    ("ship_type", "data", "unread"),
    [
        ("ro_ro_cargo_ship", {}, {"f_j": "0.60"}),
        ("ro_ro_cargo_ship", HULL, {"f_j": f"{roro(2, 0.5) * 1.02:.4f}"}),
        ("tanker", {"csr": True}, {"f_i": "1.02"}),
        ("tanker", {"chemical_tanker": True}, {"f_c": "1.10"}),
        ("container_ship", {"ice_class": "IA"}, {"f_i": "1.0131", "f_m": "1.05"}),
    ],
)
def test_a_factor_that_we_may_have_missed_is_for_review(ship_type, data, unread):
    judgement = check(file_of(ship_type, data, unread), dict.fromkeys(unread))
    assert open_items(judgement) == [("input-not-read", "attained")]
