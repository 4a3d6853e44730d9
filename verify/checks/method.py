"""Finds which of the readings that the rules allow a file follows. It chooses among methods, never among values."""

import math
from collections.abc import Mapping
from itertools import product

from verify.checks.rounding import Comparison
from verify.recompute import recompute
from verify.recompute.trace import Ship
from verify.report import Stated

_MOST_COMBINATIONS = 32


def best_comparison(ship: Ship, stated: Mapping[str, Stated], fixed: Mapping[str, str] | None = None) -> Comparison:
    """The first reading at every choice, unless another one explains more of the file."""
    tried: dict[frozenset[tuple[str, str]], Comparison] = {}

    def attempt(picks: Mapping[str, str]) -> Comparison:
        key = frozenset(picks.items())
        if key not in tried:
            tried[key] = Comparison(recompute(ship, {**picks, **(fixed or {})}), stated)
        return tried[key]

    best, previous = attempt({}), None
    while best is not previous and _cost(best):
        previous = best
        for key, options in previous.trace.choices.items():
            current = best.trace.picks.get(key, options[0])
            others = [attempt({**best.trace.picks, key: option}) for option in options if option != current]
            best = min([best, *others], key=_cost)
    if not _cost(best):
        return best
    # Some readings only work together, such as the default SFC of both main and auxiliary engines.
    choices = {key: options for each in tried.values() for key, options in each.trace.choices.items()}
    if math.prod(map(len, choices.values())) <= _MOST_COMBINATIONS:
        for options in product(*choices.values()):
            picks = {key: option for key, option in zip(choices, options, strict=True) if option != choices[key][0]}
            best = min(best, attempt(picks), key=_cost)
    return best


def _cost(comparison: Comparison) -> int:
    """A mismatch costs more than a result left unchecked, so an assumption is only made if the result follows."""
    checked = comparison.agreed | comparison.inherited | set(comparison.mismatches)
    trace = comparison.trace
    phase_is_open = "phase" in trace.failed or "unknown" in trace.choices.get("phase", ())
    unchecked = ("attained" not in checked) + (phase_is_open and checked.isdisjoint(("reduction_factor", "required")))
    return 2 * len(comparison.mismatches) + unchecked
