"""Each correction factor: 1 unless the file claims it, and then the product of the parts that apply."""

import math
from functools import partial
from itertools import combinations

from verify.recompute.factor_parts import PARTS, Part
from verify.recompute.trace import Formula, Remark, Slip, Trace, apply
from verify.rules import sources
from verify.rules.factors import FACTORS
from verify.wording import listed


def derive(trace: Trace) -> None:
    for factor in FACTORS:
        trace.attempt(factor, _derive_factor, factor)


def is_favourable(factor: str, value: float) -> bool:
    return value < 1 if factor == "f_j" else value > 1


def available(trace: Trace, factor: str) -> float:
    """The factor as the ship could claim it from the data at hand."""
    parts = [part for part in PARTS[factor](trace) if part.shown and all(map(trace.knows, part.inputs))]
    return math.prod(_value(trace, part) for part in parts)


def _value(trace: Trace, part: Part) -> float:
    return apply(part.formula, [trace.values[name] for name in part.inputs]) or 1.0


def _derive_factor(trace: Trace, factor: str) -> None:
    claimed = trace.ship.declared.get(factor, 1.0)
    typed = trace.ship.claims_all and factor not in trace.ship.declared
    if factor == "f_w":
        weather = [Slip("belongs to the optional EEDI_weather; the statutory index takes f_w = 1", (claimed,))]
        slips = weather.copy if claimed < 1 else tuple
        trace.add(factor, (), lambda: 1.0, "1 in the statutory index", sources.F_W, slips=slips)
    elif factor in trace.ship.blocked:
        trace.need(factor)
    elif claimed != 1 and trace.ship.claims_all:
        trace.take_given(factor, ())
    elif claimed != 1 or typed:
        _derive_claimed(trace, factor, claimed)
    else:
        trace.constant(factor, 1, "not claimed", sources.NOT_CLAIMED)
        if is_favourable(factor, could := available(trace, factor)) and abs(could - 1) > 5e-4:
            message = f"The file does not claim {factor}, so it is 1. The ship's data would allow {could:.4f}."
            trace.remarks.append(Remark("factor-not-claimed", factor, message))


def _derive_claimed(trace: Trace, factor: str, claimed: float) -> None:
    if not trace.ship_type:
        if not trace.take_given(factor, ["ship_type"]):
            trace.need("ship_type")
        return
    parts = PARTS[factor](trace)
    lacks = {part.label: trace.absent(*part.inputs) for part in parts}
    ready = [part for part in parts if (part.shown or part.presumed) and not lacks[part.label]]
    if trace.ship.claims_all:
        ready = [part for part in ready if part.shown]
        for part in parts:
            if part.shown and lacks[part.label] and part.key != "light":
                message = f"{factor} for {part.label} is not applied: it needs {listed(lacks[part.label])}."
                trace.remarks.append(Remark("factor-not-claimed", factor, message))
    if ready:
        _multiply(trace, factor, ready)
        return
    hopes = sorted(parts, key=lambda part: not part.shown)
    if hopes and is_favourable(factor, claimed):
        trace.take_given(factor, (*(() if hopes[0].shown else hopes[0].signs), *lacks[hopes[0].label]))
        return
    disputed = (factor, trace.ship_type) == ("f_c", "lng_carrier") and is_favourable(factor, claimed)
    rule = sources.F_C_LNG_CARRIER if disputed else sources.NO_FACTOR
    trace.constant(factor, 1, "no part of it applies to this ship", rule, "ship_type", *_EXCLUDED_BY[factor])


_EXCLUDED_BY = {
    "f_j": ("ice_class", "shuttle_tanker"),
    "f_i": ("ice_class", "csr"),
    "f_c": ("chemical_tanker", "carries_lng"),
    "f_l": (),
    "f_m": ("ice_class",),
}


# These parts are worked out from a ratio, such as the Froude number or R, that a file rounds to three decimals.
_RATIO_ROUNDING = {
    "roro": 0.005,
    "hull": 0.003,
    "chemical": 0.0005,
    "lng": 0.0007,
    "light": 0.0002,
    "ropax": 0.003,
    "vehicle": 0.002,
}


def _scaled(formula: Formula, share: float, *inputs: float) -> float:
    return 1.0 if (value := formula(*inputs)) == 1 else value * share


def _multiply(trace: Trace, factor: str, parts: list[Part]) -> None:
    # A file may leave out a part that it is entitled to, which only counts against the ship.
    subsets = {
        listed(part.label for part in subset): subset
        for count in range(len(parts), 0, -1)
        for subset in combinations(parts, count)
    }
    options = sorted(subsets, key=lambda option: not all(part.shown for part in subsets[option]))
    picked = trace.choose(f"{factor}_parts", *options)
    chosen = subsets[picked]
    if any(part.shown and part not in chosen for part in parts):
        trace.note(factor, f"{factor} is claimed for {picked} only.")
    for part in chosen:
        if part.note:
            trace.note(factor, part.note)
    names = [factor] if len(chosen) == 1 else [f"{factor}_{part.key}" for part in chosen]
    for name, part in zip(names, chosen, strict=True):
        trace.add(
            name,
            part.inputs,
            part.formula,
            part.template,
            part.rule,
            sources=("ship_type", *part.signs),
            spread=[partial(_scaled, part.formula, 1 + sign * _RATIO_ROUNDING.get(part.key, 0)) for sign in (-1, 1)],
            slips=part.slips.copy,
        )
    if len(chosen) > 1:
        excess = sum(trace.values[name] - 1 for name in names)
        trace.add(
            factor,
            names,
            lambda *values: math.prod(values),
            " × ".join(["{}"] * len(names)),
            sources.FACTOR_PRODUCT,
            slips=lambda: [Slip("adds its parts, which are to be multiplied", (1 + excess,))],
        )
