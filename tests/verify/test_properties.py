"""A right file passes at any printed precision, and nothing makes `judge` raise."""

import math
import random
from decimal import ROUND_HALF_UP, Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.verify.ships import DUAL_FUEL, LIMITED, TANKER, check, errors, reviews, submission
from tests.verify.test_factors import FACTORS, file_of
from tests.verify.test_power_and_speed import COMPUTED
from tests.verify.test_worked_cases import CASES
from verify.check import judge
from verify.codes import CODES
from verify.plots import required_curve, speed_power_curve
from verify.quantities import FUELS, QUANTITIES
from verify.report import Reading, Report, Stated
from verify.submission import Submission


@st.composite
def right_files(draw):
    """A bulk carrier's file that prints each value at some precision, and goes on with the printed or the exact one."""
    dwt, mcr = draw(st.integers(10_000, 250_000)), draw(st.integers(3_000, 25_000))
    limit, lwt = round(mcr * draw(st.floats(0.45, 1))), round(dwt * draw(st.floats(0.12, 0.3)))
    file = {"ship_type": "bulk_carrier", "dwt": dwt, "lwt": lwt, "csr": True, "mcr_me": mcr, "mcr_lim": limit}
    file |= {"fuel_me": "diesel", "fuel_ae": "diesel", "sfc_me": 171.3, "sfc_ae": 208.9}

    def show(name, exact, fewest, most):
        places = Decimal(10) ** -draw(st.integers(fewest, most))
        file[name] = str(Decimal(repr(exact)).quantize(places, ROUND_HALF_UP))
        return float(file[name]) if draw(st.booleans()) else exact

    p_me = show("p_me", min(0.83 * limit, 0.75 * mcr), 0, 2)
    p_ae = show("p_ae", 0.025 * mcr + 250 if mcr >= 10_000 else 0.05 * mcr, 0, 2)
    mean = show("v_ref_avg", 10.6585 * dwt**0.02706, 1, 6)
    mcr_avg = show("mcr_avg", 23.751 * dwt**0.54087, 0, 4)
    speed = show("v_ref", (mean - min(1, 0.05 * mean)) * (p_me / (0.75 * mcr_avg)) ** (1 / 3), 0, 4)
    f_i = show("f_i", 1 + 0.08 * lwt / dwt, 2, 5)
    cf = show("cf_me", 3.206, 2, 4)
    attained = (p_me * cf * 171.3 + p_ae * 3.206 * 208.9) / (f_i * dwt * speed)
    show("attained", attained, 0, 5)
    line = show("reference_line", 961.79 * dwt**-0.477, 1, 5)
    percent = show("reduction_factor", min(20, (dwt - 10_000) / 500) if dwt < 200_000 else 15, 0, 3)
    show("required", (1 - percent / 100) * line, 1, 5)
    return file


@settings(derandomize=True, max_examples=250, deadline=None, database=None)
@given(right_files())
def test_a_right_file_agrees_at_any_precision(file):
    judgement = check(file)
    assert {*errors(judgement), *(quantity for _, quantity in reviews(judgement))} <= {"compliance"}


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(right_files(), st.sampled_from(["p_me", "p_ae", "v_ref", "attained", "required"]), st.sampled_from([0.7, 1.3]))
def test_a_wrong_value_is_an_error_on_it_at_any_precision(file, name, error):
    wrong, right = float(file[name]) * error + math.copysign(0.6, error - 1), check(file).computed
    # A figure of another size altogether is taken for our misreading.
    judgement = check(file, {name: f"{max(wrong, right[name].value / 2):.3f}"})
    assert name in errors(judgement)
    assert judgement.computed == right


NUMBERS = (
    0.0,
    -1.0,
    1.0,
    0.5,
    0.97,
    2.0,
    3.114,
    14.0,
    60.0,
    190.0,
    900.0,
    8e3,
    2e5,
    7e5,
    1e-300,
    1e308,
    math.inf,
    math.nan,
)
WORDS = ("", "x", "{0}", "2020", "01/02/2020", "1 May 2023", "9" * 5000, "IA", "tanker", "²³", "\0")
STARTS = [
    *(LIMITED, TANKER, DUAL_FUEL, {}),
    *(table | {"attained": "9.9"} for table, _, _ in (*CASES.values(), *COMPUTED.values())),
    *(file_of(kind, data, {factor: f"{value:.3f}"}) for kind, data, factor, value in FACTORS.values()),
]


def any_reading(dice, quantity, near, kind):
    if dice.random() < 0.03:
        value = dice.choice((*NUMBERS, *WORDS, True))
    elif quantity.kind == "number":
        value = near * dice.choice((1, 1.01, 0.9, 10, 0.5)) if near and dice.random() < 0.7 else dice.choice(NUMBERS)
    else:
        value = dice.choice(quantity.choices or ((True, False) if quantity.kind == "flag" else WORDS))
    others = [any_reading(dice, quantity, near, Reading) for _ in range(dice.choice((0, 0, 0, 2)) * (kind is Stated))]
    return kind(
        value=value,
        half_step=dice.choice((0.0, 0.005, 0.005, 0.5, 0.5, 1e6, 1e-20, -1.0, math.nan)),
        certain=dice.random() < 0.85,
        converted=dice.random() < 0.1,
        source=dice.choice(("text", "text", "ocr", "correction", "typed")),
        **({"others": tuple(others)} if kind is Stated else {}),
    )


def any_submission(dice):
    first, second = (submission(dice.choice(STARTS)) for _ in range(2))
    stated = {**(second.stated if dice.random() < 0.4 else {}), **first.stated}
    for _ in range(dice.choice((1, 2, 4, 12, 60))):
        if stated and dice.random() < 0.5:
            name = dice.choice(list(stated))
        else:
            name = dice.choice(list(QUANTITIES))
            suffixes = {"": ("",), "fuel": [f".{fuel}" for fuel in FUELS]}.get(
                QUANTITIES[name].suffix, ("", ".1", ".2")
            )
            name += dice.choice(suffixes) if dice.random() < 0.98 else ".x"
        near = stated.pop(name).value if name in stated else None
        if dice.random() < 0.8:
            quantity = QUANTITIES[name.partition(".")[0]]
            stated[name] = any_reading(dice, quantity, near if isinstance(near, float) else None, Stated)
    return Submission(first.index if dice.random() < 0.8 else dice.choice(("EEXI", "EEDI")), stated)


def assert_is_sound(given):
    judgement = judge(given)
    severities = [each.severity for each in judgement.findings]
    assert severities == sorted(severities, key=("error", "review", "note").index)
    assert all(math.isfinite(each.value) and each.working and each.rule for each in judgement.computed.values())
    for each in judgement.findings:
        assert each.severity in CODES[each.code].severities
        assert each.settle.startswith("--set ") == (each.severity == "review")
    if judgement.verdict == "pass" and "attained_eedi" not in given.stated:
        attained, required = judgement.computed["attained"], judgement.computed.get("required")
        assert "attained" in given.stated
        assert required is None or 0 < attained.value <= required.value
    report = Report(file="", index=given.index, verdict="pass", stated=given.stated, computed=judgement.computed)
    assert all(math.isfinite(x + y) for x, y in (*required_curve(report), *speed_power_curve(report)))


def test_any_input_ends_in_a_sound_judgement():
    for seed in range(600):
        assert_is_sound(any_submission(random.Random(seed)))
