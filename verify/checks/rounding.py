"""Does each printed value follow from the values before it, exact or as printed?

Every value is carried on as an interval from our exact figure to the file's rounded one. A wrong value does not
widen that interval, which would hide a second fault between the two: it becomes a *variant*, and a later value may
follow with or without it.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

from verify.checks.inputs import FINEST_SHARE, base_of
from verify.recompute.trace import Formula, Step, Trace, apply
from verify.report import Reading, Stated
from verify.wording import decimals_of

Interval = tuple[float, float]
World = Mapping[str, Interval]
"""Values that the file is supposed to have calculated with, in place of the right ones."""

# The decimals to which a file may round a value that it does not print, or that we do not read.
_UNPRINTED = {
    **dict.fromkeys(("p_me", "p_ae", "p_ae_base", "p_pto", "p_pti", "p_propulsion", "mcr_lim", "mcr_avg"), 0),
    **dict.fromkeys(("capacity", "displacement_volume", "p_reliquefaction", "p_compressor"), 0),
    **dict.fromkeys(("sfc_me", "sfc_ae", "sfc_me_gas", "sfc_ae_gas"), 1),
    **dict.fromkeys(("v_ref", "v_ref_full", "v_ref_avg", "m_v", "reduction_factor"), 2),
    **dict.fromkeys(("reference_line", "hull_block", "f_dfgas", "f_w_weather"), 3),
}
# 0.735 and 0.736 kW are both in use for the metric horsepower.
_CONVERSION_SPREAD = 7e-4
_CARRIED_DIGITS = 1e-5
"""A file rounds once to six figures or so before it rounds for print."""
_THREE_FIGURES = 0.005
_MOST_VARIANTS_COMBINED = 4
_MOST_VARIANTS = 12


def half_step(name: str, reading: Reading) -> float:
    if name == "phase":
        return 0.0
    # A C_F of "3" names no fuel.
    half = min(reading.half_step, 0.05) if name.startswith("cf_") else reading.half_step
    return max(half, FINEST_SHARE * abs(float(reading.value)))


def around(name: str, reading: Reading) -> Interval:
    """All that rounds to the printed value."""
    value, half = float(reading.value), half_step(name, reading)
    return value - half, value + half


def overlap(first: Interval, second: Interval) -> bool:
    slack = 1e-11 * max(abs(first[0]), abs(first[1]))
    return first[0] - slack <= second[1] and second[0] <= first[1] + slack


def mentions_agree(first: Reading, second: Reading) -> bool:
    """Whether one number can be printed both ways."""
    if first.converted or second.converted:
        allowed = first.half_step + second.half_step + _CONVERSION_SPREAD * abs(float(first.value))
    else:
        allowed = max(first.half_step, second.half_step, FINEST_SHARE * abs(float(first.value)))
    return overlap((float(first.value) - allowed, float(first.value) + allowed), (float(second.value),) * 2)


def _hull(interval: Interval, *values: float) -> Interval:
    return min(interval[0], *values), max(interval[1], *values)


def _extremes(formula: Formula, intervals: list[Interval]) -> list[float]:
    """A monotonic formula at the two corners where it is lowest and highest."""
    lows = [low for low, _ in intervals]
    start = apply(formula, lows)
    if start is None:
        return []
    found, least, most = [start], lows.copy(), lows.copy()
    for position, (low, high) in enumerate(intervals):
        if high > low:
            moved = apply(formula, [*lows[:position], high, *lows[position + 1 :]])
            if moved is not None:
                found.append(moved)
                (most if moved >= start else least)[position] = high
    if len(found) > 2:
        found += (value for corner in (least, most) if (value := apply(formula, corner)) is not None)
    return found


class Comparison:
    """One pass through a trace in order, holding each stated value against what can precede it."""

    def __init__(self, trace: Trace, stated: Mapping[str, Stated], fixed: World | None = None) -> None:
        self.trace, self.stated = trace, stated
        self.mismatches: list[str] = []
        self.agreed: set[str] = set()
        self.inherited: set[str] = set()
        """Values that follow only from an earlier wrong one."""
        self._carried: dict[str, Interval] = dict(fixed or {})
        self._variants: list[dict[str, Interval]] = []
        self._settled = set(self._carried)
        for name, value in stated.items():
            if isinstance(value.value, float) and name not in trace.steps and name not in self._carried:
                self._carry_primary(name, value)
        for name, step in trace.steps.items():
            if name not in self._settled:
                self._carry_derived(step)

    def follows(self, name: str, reading: Reading, supposing: World | None = None) -> bool:
        """Whether the reading follows, with or without each wrong value before it."""
        step, printed = self.trace.steps[name], around(name, reading)
        return any(overlap(printed, self.span(name, {**world, **(supposing or {})})) for world in self._worlds(step))

    def span(self, name: str, world: World) -> Interval:
        step = self.trace.steps[name]
        intervals = [self._value(each, world) for each in step.inputs]
        found = [value for formula in (step.formula, *step.spread) for value in _extremes(formula, intervals)]
        return (min(found), max(found)) if found else (math.inf, -math.inf)

    def _value(self, name: str, world: World) -> Interval:
        if name in world:
            return world[name]
        step = self.trace.steps.get(name)
        if step and name not in self._settled and not step.ancestry.isdisjoint(world):
            return self._as_unprinted(name, self.span(name, world))
        return self._carried.get(name) or (self.trace.values[name],) * 2

    def _worlds(self, step: Step) -> Iterator[World]:
        variants = [variant for variant in self._variants if not step.ancestry.isdisjoint(variant)][:_MOST_VARIANTS]
        count = len(variants)
        sizes = range(count, -1, -1) if count <= _MOST_VARIANTS_COMBINED else (count, count - 1, 1, 0)
        for size in sizes:
            for chosen in combinations(variants, size):
                yield {name: interval for variant in chosen for name, interval in variant.items()}

    def _carry_primary(self, name: str, stated: Stated) -> None:
        value = float(stated.value)
        slack = stated.half_step if name == "block_coefficient" else 0.0
        if stated.converted:
            slack = max(stated.half_step, 0.5 if value > 500 else 0.0) + _CONVERSION_SPREAD * abs(value)
        self._carried[name] = self._with_others(name, stated, (value - slack, value + slack))

    def _with_others(self, name: str, stated: Stated, interval: Interval, *, is_right: bool = True) -> Interval:
        """The file may have calculated with any mention, but hardly with one as coarse as "about 14 knots"."""
        for other in stated.others:
            if not mentions_agree(stated, other):
                if (variant := {name: around(name, other)}) not in self._variants:
                    self._variants.append(variant)
            elif is_right and other.half_step <= max(stated.half_step, _THREE_FIGURES * abs(float(other.value))):
                interval = _hull(interval, float(other.value))
        return interval

    def _as_unprinted(self, name: str, interval: Interval) -> Interval:
        places = _UNPRINTED.get(base_of(name))
        if name.startswith("f_") and name[:3] in self.stated and places is None:
            places = max(3, decimals_of(self.stated[name[:3]]))  # a factor, or a part of one
        if places is None or interval[0] > interval[1]:
            return interval
        (low, high), finer = interval, 0.05 * 10.0**-places
        return _hull((low - finer, high + finer), round(low - 1e-9, places), round(high + 1e-9, places))

    def _carry_derived(self, step: Step) -> None:
        name, stated = step.name, self.stated.get(step.name)
        span = self.span(name, {})
        self._carried[name] = self._as_unprinted(name, span)
        if stated is None:
            return
        value, printed = float(stated.value), around(name, stated)
        if step.lacks is not None:
            # A whole number of knots is a design speed, not a rounded one.
            exact = name.startswith("cf_") or (stated.half_step >= 0.5 and value < 100)
            self._carried[name] = span if exact else printed
            self._settled.add(name)
        elif overlap(printed, (span[0] * (1 - _CARRIED_DIGITS), span[1] * (1 + _CARRIED_DIGITS))):
            self._carried[name] = _hull(span, value)
            self._settled.add(name)
            self.agreed.add(name)
        elif any(overlap(printed, (other, other)) for other in step.also):
            self.agreed.add(name)
        else:
            if self.follows(name, stated):
                self.inherited.add(name)
            else:
                self.mismatches.append(name)
            self._add_variant(step, printed)
        self._carried[name] = self._with_others(name, stated, self._carried[name], is_right=name in self._settled)

    def _add_variant(self, step: Step, printed: Interval) -> None:
        name, steps = step.name, self.trace.steps
        if not name.startswith("cf_"):
            self._variants.append({name: printed})
            return
        # One wrong C_F of a fuel is one mistake: it is made for every engine that shows it, or for none.
        same_fuel = [each for each in steps if each.startswith("cf_") and steps[each].value == step.value]
        alike = [each for each in same_fuel if each in self.stated and around(each, self.stated[each]) == printed]
        unprinted = [each for each in same_fuel if each not in self.stated and not each.endswith("_pilot")]
        for names in (alike, alike + unprinted):
            if (variant := dict.fromkeys(names, printed)) not in self._variants:
                self._variants.append(variant)
