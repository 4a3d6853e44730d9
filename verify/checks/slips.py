"""Looks for the known mistake that explains a printed value."""

from collections.abc import Iterator
from typing import NamedTuple

from verify.checks.rounding import Comparison, Interval, around, overlap
from verify.recompute.auxiliary import NO_AUXILIARY_TERM
from verify.recompute.trace import Slip, Step
from verify.report import Reading
from verify.rules.fuels import FUEL_TABLE, OILS

_OIL_FACTORS = {FUEL_TABLE[fuel].cf for fuel in OILS}


class Explanation(NamedTuple):
    name: str
    """The value in which the mistake is made: the printed one, or one before it."""
    text: str
    value: float
    blames: bool
    """The finding belongs on `name`, since the file shows no right value there."""


def own_slip(comparison: Comparison, name: str, reading: Reading) -> Explanation | None:
    step = comparison.trace.steps[name]
    for slip in _real_slips(step):
        if overlap(around(name, reading), _interval(comparison, step, slip)):
            return Explanation(name, slip.text, slip.values[0], True)
    return None


def earlier_slip(comparison: Comparison, name: str, reading: Reading) -> Explanation | None:
    """A mistake in a value that goes into this one, whether or not the file prints it."""
    steps = comparison.trace.steps
    borne_out = set(comparison.agreed).union(*(steps[each].ancestry for each in comparison.agreed - {name}))
    for step in _feeding(comparison, steps[name]):
        if step.name in comparison.mismatches:
            continue
        for slip in _real_slips(step):
            interval = _interval(comparison, step, slip)
            worlds = [{step.name: interval}]
            if step.name.startswith("cf_"):
                # Among nine fuels and two sides something would always fit; only mixing up the oils is likely.
                if step.name != "cf_me" or slip.values[0] not in _OIL_FACTORS:
                    continue
                worlds.append({"cf_me": interval, "cf_ae": interval})
            elif slip.text == NO_AUXILIARY_TERM:
                # What a file without the term does not have, it does not save on either.
                worlds = [{step.name: interval, "p_aeeff": (0.0, 0.0)}]
            if any(comparison.follows(name, reading, world) for world in worlds):
                return Explanation(step.name, slip.text, slip.values[0], step.name not in borne_out)
    return None


def _feeding(comparison: Comparison, step: Step) -> list[Step]:
    """The steps that go into this one, back to the nearest printed values, the unprinted ones first."""
    found: dict[str, Step] = {}
    pending = list(step.inputs)
    while pending:
        each = comparison.trace.steps.get(pending.pop(0))
        if each and each.name not in found:
            found[each.name] = each
            pending += () if each.name in comparison.stated else each.inputs
    return sorted(found.values(), key=lambda each: (each.name in comparison.stated, each.name != "p_ae"))


def _real_slips(step: Step) -> Iterator[Slip]:
    return (slip for slip in step.slips() if abs(slip.values[0] - step.value) > 1e-9)


def _interval(comparison: Comparison, step: Step, slip: Slip) -> Interval:
    """A wrong value carries as much of the rounding before it as the right one."""
    low, high = comparison.span(step.name, {})
    if len(slip.values) > 1 or not 0 < low <= high or step.value <= 0:
        return min(slip.values), max(slip.values)
    return slip.values[0] * low / step.value, slip.values[0] * high / step.value
