"""One wrong input makes several results fail. Finds that input, so that it gets the one error."""

import math
from typing import NamedTuple

from verify.checks.case import Case
from verify.checks.rounding import Comparison, around
from verify.checks.slips import earlier_slip, own_slip
from verify.quantities import SHIP_TYPES
from verify.recompute import recompute
from verify.recompute.trace import Trace
from verify.report import Stated

_LIKELY_INPUTS = ("dwt", "gt", "mcr_me", "mcr_lim", "mpp", "eta_gen")
_FURTHEST = 20
"""How many times larger or smaller than stated the input may be."""


class Cause(NamedTuple):
    name: str
    used: Stated
    """The value that the file's results follow from."""
    explains: list[str]


def common_cause(case: Case, mismatches: list[str]) -> Cause | None:
    trace = case.trace
    for name in ("ship_type", *_LIKELY_INPUTS):
        affected = [each for each in mismatches if name in trace.steps[each].ancestry]
        if len(affected) < 2 or name not in trace.ship.data or name in trace.steps:
            continue
        for used in _other_types(case, affected) if name == "ship_type" else _solved(case, name, affected):
            ship = trace.ship.with_data({**trace.ship.data, name: used.value})
            again = Comparison(recompute(ship, trace.picks), {**case.comparison.stated, name: used})
            if again.agreed | again.inherited >= {*affected, *case.comparison.agreed}:
                return Cause(name, used, affected)
    return None


def _other_types(case: Case, affected: list[str]) -> list[Stated]:
    if {"reference_line", "required", "v_ref_avg", "mcr_avg"}.isdisjoint(affected):
        return []
    return [Stated(value=other) for other in SHIP_TYPES if other != case.trace.ship_type]


def _solved(case: Case, name: str, affected: list[str]) -> list[Stated]:
    """The input as the most finely printed of the results implies it."""
    searches = (own_slip, earlier_slip)
    if all(any(search(case.comparison, each, case.stated[each]) for search in searches) for each in affected):
        return []
    for each in sorted(affected, key=lambda each: case.stated[each].half_step / (abs(case.trace.values[each]) or 1)):
        ends = [_solve(case.trace, name, each, target) for target in around(each, case.stated[each])]
        if ends[0] and ends[1]:
            return [Stated(value=(ends[0] + ends[1]) / 2, half_step=abs(ends[1] - ends[0]) / 2, converted=True)]
    return []


def _solve(trace: Trace, name: str, result: str, target: float) -> float | None:
    def is_above(value: float) -> bool:
        return (trace.evaluate(result, {name: value}) or 0) > target

    low, high = trace.values[name] / _FURTHEST, trace.values[name] * _FURTHEST
    at_low = is_above(low)
    if at_low == is_above(high):
        return None
    for _ in range(28):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_above(middle) == at_low else (low, middle)
    return low
