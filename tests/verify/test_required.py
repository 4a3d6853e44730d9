"""Both edges of every size band and of every phase date, against the regulations' tables typed out again."""

from datetime import date, timedelta

import pytest

from tests.verify.ships import TANKER, check, errors, finding, reviews, value
from verify.dates import periods_of
from verify.report import Finding
from verify.rules.required import reduction

# At each edge: the reduction just below it, and on it. None is "no required value".
# fmt: off
EEXI = {
    "bulk_carrier": {10000: (None, 0), 20000: (20, 20), 200000: (20, 15)},
    "gas_carrier": {2000: (None, 0), 10000: (20, 20), 15000: (20, 30)},
    "tanker": {4000: (None, 0), 20000: (20, 20), 200000: (20, 15)},
    "container_ship": {10000: (None, 0), 15000: (20, 20), 40000: (20, 30), 80000: (30, 35), 120000: (35, 45),
                       200000: (45, 50)},
    "general_cargo_ship": {3000: (None, 0), 15000: (30, 30)},
    "refrigerated_cargo_carrier": {3000: (None, 0), 5000: (15, 15)},
    "combination_carrier": {4000: (None, 0), 20000: (20, 20)},
    "lng_carrier": {10000: (None, 30)},
    "vehicle_carrier": {10000: (None, 15)},
    "ro_ro_cargo_ship": {1000: (None, 0), 2000: (5, 5)},
    "ro_ro_passenger_ship": {250: (None, 0), 1000: (5, 5)},
    "cruise_passenger_ship": {25000: (None, 0), 85000: (30, 30)},
}
# The start of the ramp, the start of the full reduction, and that reduction in phases 0 to 3.
EEDI = {
    "bulk_carrier": (10000, 20000, 0, 10, 20, 30),
    "gas_carrier": (2000, 10000, 0, 10, 20, 30),
    "tanker": (4000, 20000, 0, 10, 20, 30),
    "combination_carrier": (4000, 20000, 0, 10, 20, 30),
    "container_ship": (10000, 15000, 0, 10, 20, 30),
    "general_cargo_ship": (3000, 15000, 0, 10, 15, 30),
    "refrigerated_cargo_carrier": (3000, 5000, 0, 10, 15, 30),
    "lng_carrier": (None, 10000, None, 10, 20, 30),
    "vehicle_carrier": (None, 10000, None, 5, 15, 30),
    "ro_ro_cargo_ship": (1000, 2000, None, 5, 20, 30),
    "ro_ro_passenger_ship": (250, 1000, None, 5, 20, 30),
    "cruise_passenger_ship": (25000, 85000, None, 5, 20, 30),
}
# fmt: on


def sides(ship_type, edge, phase=None):
    return pytest.approx((reduction(ship_type, edge - 1e-6, phase), reduction(ship_type, edge, phase)), abs=1e-5)


@pytest.mark.parametrize("ship_type", EEXI)
def test_eexi_band_edges(ship_type):
    for edge, expected in EEXI[ship_type].items():
        assert sides(ship_type, edge) == expected


@pytest.mark.parametrize("ship_type", EEDI)
def test_eedi_band_edges(ship_type):
    ramp, full, *percents = EEDI[ship_type]
    for phase, percent in enumerate(percents):
        ramped = bool(ramp and phase)
        assert sides(ship_type, full, phase) == (percent if ramped else None, percent)
        if ramped:
            start = 15 if (ship_type, phase) == ("container_ship", 3) else 0
            assert sides(ship_type, ramp, phase) == (None, start)
            assert reduction(ship_type, (ramp + full) / 2, phase) == pytest.approx((start + percent) / 2)


def test_container_bands_of_phase_3():
    for edge, expected in {40000: (30, 35), 80000: (35, 40), 120000: (40, 45), 200000: (45, 50)}.items():
        assert sides("container_ship", edge, 3) == expected


@pytest.mark.parametrize(
    ("ship", "line"),
    [
        ({"ship_type": "bulk_carrier", "dwt": 300000}, 961.79 * 279000**-0.477),
        ({"ship_type": "gas_carrier"}, 1120 * 20000**-0.456),
        ({"ship_type": "tanker"}, 1218.8 * 20000**-0.488),
        ({"ship_type": "container_ship"}, 174.22 * 20000**-0.201),
        ({"ship_type": "general_cargo_ship"}, 107.48 * 20000**-0.216),
        ({"ship_type": "refrigerated_cargo_carrier"}, 227.01 * 20000**-0.244),
        ({"ship_type": "combination_carrier"}, 1219 * 20000**-0.488),
        ({"ship_type": "lng_carrier"}, 2253.7 * 20000**-0.474),
        ({"ship_type": "vehicle_carrier", "gt": 80000}, 780.36 * 0.25**-0.7 * 20000**-0.471),
        ({"ship_type": "vehicle_carrier", "gt": 50000}, 1812.63 * 20000**-0.471),
        ({"ship_type": "ro_ro_cargo_ship"}, 1686.17 * 17000**-0.498),
        ({"ship_type": "ro_ro_cargo_ship", "index": "EEDI", "phase": 1}, 1405.15 * 20000**-0.498),
        ({"ship_type": "ro_ro_passenger_ship", "index": "EEDI", "phase": 2}, 902.59 * 10000**-0.381),
        ({"ship_type": "ro_ro_passenger_ship", "index": "EEDI", "phase": 1}, 752.16 * 20000**-0.381),
        ({"ship_type": "cruise_passenger_ship", "gt": 90000}, 170.84 * 90000**-0.214),
    ],
)
def test_reference_lines(ship, line):
    assert value(check({"dwt": 20000}, ship), "reference_line") == pytest.approx(line)


# fmt: off
PHASE_STARTS = [
    ("tanker", 50000, -1, 0, ("2013-01-01", "2013-07-01", "2015-07-01")),
    ("tanker", 50000, 0, 1, ("2015-01-01", "2015-07-01", "2019-01-01")),
    ("tanker", 50000, 1, 2, ("2020-01-01", "2020-07-01", "2024-01-01")),
    ("tanker", 50000, 2, 3, ("2025-01-01", "2025-07-01", "2029-01-01")),
    ("gas_carrier", 14999, 2, 3, ("2025-01-01", "2025-07-01", "2029-01-01")),
    *((kind, 50000, -1, 1, ("2015-09-01", "2016-03-01", "2019-09-01")) for kind in (
        "lng_carrier", "vehicle_carrier", "ro_ro_cargo_ship", "ro_ro_passenger_ship", "cruise_passenger_ship")),
    *((kind, 15000, 2, 3, ("2022-04-01", "2022-10-01", "2026-04-01")) for kind in (
        "gas_carrier", "container_ship", "general_cargo_ship", "lng_carrier", "cruise_passenger_ship")),
]
# fmt: on


@pytest.mark.parametrize(("ship_type", "size", "before", "after", "days"), PHASE_STARTS)
def test_phase_date_edges(ship_type, size, before, after, days):
    ship = {"index": "EEDI", "ship_type": ship_type, "dwt": size, "gt": size}
    for name, day in zip(("contract_date", "keel_date", "delivery_date"), days, strict=True):
        old_contract = {"contract_date": "2010-01-01"} if name == "delivery_date" else {}
        eve = str(date.fromisoformat(day) - timedelta(1))
        assert [value(check(ship, old_contract, {name: each}), "phase") for each in (eve, day)] == [before, after]


@pytest.mark.parametrize(
    "text",
    [
        *("2021-03-25", "25 March 2021", "March 25th, 2021", "25.03.2021", "03/25/2021", "2021年3月25日"),
        *("25-Mar-21", "20210325", "2021/3/25", "２０２１．３．２５", "2021-03-25 00:00:00", "2021 Mar. 25"),
    ],
)
def test_date_spellings(text):
    assert periods_of(text) == [(date(2021, 3, 25),) * 2]


def test_partial_ambiguous_and_impossible_dates():
    assert periods_of("2020") == [(date(2020, 1, 1), date(2020, 12, 31))]
    assert periods_of("Feb. 2020") == periods_of("02/2020") == [(date(2020, 2, 1), date(2020, 2, 29))]
    assert {first for first, _ in periods_of("01/04/2022")} == {date(2022, 4, 1), date(2022, 1, 4)}
    assert periods_of("31/31/2020") == periods_of("soon") == periods_of("9" * 500) == []


# P_ME 6000, P_AE 400: (6000 × 175 + 400 × 210) × 3.206 / (80000 × 14.5 × 0.75^(1/3)) = 3.4496.
NEW = TANKER | {"index": "EEDI", "mcr_me": "8000", "mcr_lim": None, "p_me": "6000", "p_ae": "400", "v_ref": "13.17"}
NEW |= {"attained": "3.45", "v_ref_basis": "trial"}
PHASE_2_DATES = {"contract_date": "2021-05-20", "delivery_date": "2023"}


def test_a_contract_date_overrules_the_keel_date():
    judgement = check(NEW, PHASE_2_DATES, keel_date="2025-08-01")
    assert (judgement.verdict, value(judgement, "phase")) == ("pass", 2)


def test_a_wrong_phase_is_one_error():
    wrong = check(NEW, PHASE_2_DATES, phase="1", reduction_factor="10", required="4.44")
    assert errors(wrong) == ["reduction_factor"]
    assert errors(check(NEW, PHASE_2_DATES, phase="1")) == ["phase"]
    assert errors(check(NEW, PHASE_2_DATES, reduction_factor="10", required="4.44")) == ["reduction_factor"]


def test_a_date_that_we_lack_may_explain_the_phase():
    judgement = check(NEW, contract_date="2019-05-20", phase="2")
    assert (errors(judgement), finding(judgement, "input-not-read").settle) == ([], "--set delivery_date=VALUE")


def test_an_ambiguous_date_matters_only_if_it_changes_the_phase():
    assert check(NEW, contract_date="01/04/2022").verdict == "pass"
    assert reviews(check(NEW, keel_date="01/07/2020")) == [("ambiguous-date", "keel_date")]
    assert check(NEW, keel_date="01/07/2020", delivery_date="2024-02-01").verdict == "pass"


def test_a_phase_without_dates():
    stated_phase, from_reduction = check(NEW, phase="2"), check(NEW)
    assert (stated_phase.verdict, from_reduction.verdict, value(from_reduction, "phase")) == ("pass", "pass", 2)
    assert reviews(check(NEW, reduction_factor=None, required=None)) == [("missing-value", "phase")]
    assert reviews(check(NEW, reduction_factor="17", required="4.10")) == [("missing-value", "phase")]
    assert check(NEW, delivery_date="June 2023").verdict == "pass"


def test_an_old_eedi_file_may_leave_the_bulk_line_uncapped():
    ship = {"index": "EEDI", "ship_type": "bulk_carrier", "dwt": 400000, "phase": 1}
    uncapped = 961.79 * 400000**-0.477
    assert value(check(ship, reference_line=f"{uncapped:.3f}"), "reference_line") == pytest.approx(uncapped)
    assert errors(check(ship, index="EEXI", reference_line=f"{uncapped:.3f}")) == ["reference_line"]


def test_a_ship_below_the_lowest_band_has_no_required_value():
    # (1500 × 175 + 100 × 210) × 3.206 / (3000 × 12) = 25.247
    small = TANKER | {"dwt": 3000, "capacity": 3000, "mcr_me": 2000, "mcr_lim": None, "p_me": 1500, "p_ae": 100}
    small |= {"trial_speed": 12, "trial_power": 1500, "v_ref": "12.00", "attained": "25.2", "required": None}
    judgement = check(small, reduction_factor=None)
    assert judgement.verdict == "pass"
    assert "required" not in judgement.computed
    assert "4,000 DWT" in finding(judgement, "no-requirement").message
    assert errors(check(small, reduction_factor="20")) == ["reduction_factor"]


def test_without_a_contract_the_keel_date_settles_the_phase():
    wrong = {"keel_date": "2020-09-26", "delivery_date": "2022-04-15", "phase": "1"}
    wrong |= {"reduction_factor": "10", "required": "4.44"}
    judgement = check(NEW, wrong)
    assert errors(judgement) == ["reduction_factor"]
    assert "No contract date was found" in judgement.findings[0].message
    unread = Finding(code="page-unread", severity="review", message="Page 1 could not be read.")
    assert errors(check(NEW, wrong, remarks=[unread])) == []


@pytest.mark.parametrize(
    ("contract", "phase", "percent", "verdict"),
    [
        ("2023-05-28", "3", "40", "pass"),
        ("2023-05-28", "2", "20", "fail"),
        ("2023-05-28", None, "20", "fail"),
        ("2023-05-28", "1", "10", "fail"),
        ("2023-05-28", None, "35", "fail"),
        ("2025-01-01", "2", "20", "fail"),
    ],
)
def test_phase_3_starts_early_for_a_container_ship(contract, phase, percent, verdict):
    ship = NEW | {"ship_type": "container_ship", "capacity": "56000", "attained": "4.93", "required": None}
    dates = {"contract_date": contract, "delivery_date": "2025-11-20"}
    assert check(ship, dates, phase=phase, reduction_factor=percent).verdict == verdict
