"""Knows the rules' formulas by their shape, and so what each operand of a working is, in any language."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from extractors.find.expressions import (
    Expression,
    Node,
    Operand,
    Product,
    evaluate,
    factors_of,
    operands_of,
    products_of,
    subexpressions,
    substituted,
)
from extractors.find.heads import is_within
from extractors.find.workings import Working
from verify.rules import factors, power, required, speed
from verify.rules.fuels import FUEL_TABLE

Named = list[tuple[str, Operand]]
_DIVISORS = ("f_i", "f_c", "f_l", "capacity", "f_w", "v_ref", "f_m")
_SMALLEST_POWER = 300
_LARGEST_AUXILIARY_SHARE = 0.45


class Formula(NamedTuple):
    result: str
    """The quantity that it gives, if its shape tells."""
    operands: Named
    title: str
    is_a_share: bool = False
    """Too plain a shape to tell on its own what it is of."""


class Term(NamedTuple):
    """Power × C_F × SFC."""

    power: Operand
    cf: Operand
    sfc: Operand
    others: list[Operand]
    sign: int

    @property
    def weight(self) -> float:
        return math.prod(each.value for each in (self.power, *self.others))


def formula_of(working: Working) -> Formula | None:
    return next(filter(None, (shape(working.expression) for shape in _SHAPES)), None)


def with_parts_put_in(working: Working, earlier: list[Working]) -> Expression:
    """A file may work out the emissions and the transport work first, and divide only their results."""
    parts = {}
    for operand in operands_of(working.expression):
        sources = (each for each in reversed(earlier) if each.result and each.result.value == operand.value > 400)
        for source in sources:
            inner = with_parts_put_in(source, earlier[: earlier.index(source)])
            products = products_of(inner)
            if any(_carbon_factor(each.operands(1)) for each in products) or _transport_work(inner):
                parts[operand] = inner
                break
    return substituted(working.expression, parts) if parts else working.expression


def _is(operand: Operand, *constants: float) -> bool:
    return any(abs(operand.value - constant) < 1e-9 for constant in constants)


def _carbon_factor(operands: list[Operand]) -> Operand | None:
    likely = [each for each in operands if is_within("cf", each.value) and each.half_step < 0.5]
    return min(likely, key=lambda o: min(abs(o.value - fuel.cf) for fuel in FUEL_TABLE.values()), default=None)


def _term(product: Product) -> Term | None:
    operands = product.operands(1)
    cf = _carbon_factor(operands)
    sizeable = [each for each in operands if each is not cf and each.value > 12]
    if cf is None or len(sizeable) != 2:
        return None
    watts, sfc = sizeable
    if not is_within("sfc", sfc.value):
        watts, sfc = sfc, watts
    others = [each for each in operands if each not in (watts, cf, sfc)]
    return Term(watts, cf, sfc, others, product.sign) if is_within("sfc", sfc.value) else None


def _size_and_speed(operands: list[Operand]) -> tuple[Operand, Operand] | None:
    sizes = [each for each in operands if each.value > _SMALLEST_POWER]
    speeds = [each for each in operands if is_within("v_ref", each.value)]
    return (sizes[0], speeds[0]) if len(sizes) == len(speeds) == 1 else None


def _index(expression: Expression) -> Formula | None:
    products = [each for each in products_of(expression) if all(o.value for o in each.operands(1))]
    below = products[0].operands(-1) if products else []
    terms = [_term(each) for each in products]
    work = _size_and_speed(below)
    is_emission = any(terms) or any(o.value > 1e5 for each in products for o in each.operands(1))
    if not is_emission:
        return None
    if not work:
        # The transport work may be put in as one figure.
        is_the_index = any(terms) and any(each.value > 1e4 for each in below)
        return Formula("attained", _engine_terms(terms), "the index formula") if is_the_index else None
    size, knots = work
    in_order = len(below) == len(_DIVISORS) and (below.index(size), below.index(knots)) == (3, 5)
    share = next((each for each in below if _is(each, power.CONTAINER_CAPACITY)), None)
    named: Named = [("dwt" if share else "capacity", size), ("v_ref", knots)]
    rest = [(name, each) for name, each in zip(_DIVISORS, below, strict=False) if each not in (*work, share)]
    named += [(name if in_order else "divisor", each) for name, each in rest]
    return Formula("attained", named + _engine_terms(terms), "the index formula")


def _engine_terms(terms: list[Term | None]) -> Named:
    """With gas modes, shaft machines or savings, a term's place no longer tells what it is."""
    whole = sorted((term for term in terms if term and term.sign > 0), key=lambda term: -term.weight)
    if None in terms or not whole or len({(term.power, *term.others) for term in whole}) < len(whole):
        return []
    main, *rest = whole
    if any(term.weight > _LARGEST_AUXILIARY_SHARE * main.weight for term in rest):
        return []
    named = _named(main, "me") + (_named(rest[0], "ae") if len(rest) == 1 else [])
    named += [
        ("f_j", each) for each in main.others if each.value <= 1 and not _is(each, power.LOAD, power.LIMITED_LOAD)
    ][:1]
    return named


def _named(term: Term, side: str) -> Named:
    is_plain = all(each.value <= 1 and not _is(each, power.LOAD, power.LIMITED_LOAD) for each in term.others)
    is_plain &= not (term.power.value == 1000 and term.others)  # The powers are in MW.
    is_plain &= side == "me" or all(each.value == 1 for each in term.others)
    return [(f"p_{side}", term.power)] * is_plain + [(f"cf_{side}", term.cf), (f"sfc_{side}", term.sfc)]


def _emission(expression: Expression) -> Formula | None:
    products = [each for each in products_of(expression) if all(o.value for o in each.operands(1))]
    terms = [_term(each) for each in products]
    if not terms or None in terms or products[0].operands(-1):
        return None
    named = _engine_terms(terms)
    # A term on its own may be either engine's.
    return Formula(
        "emission", [(n.replace("_me", "_either") if len(terms) == 1 else n, o) for n, o in named], "an emission term"
    )


def _transport_work(expression: Expression) -> Formula | None:
    operands = Product(1, tuple(factors_of(expression))).operands(1)
    work = _size_and_speed(operands) if len(operands) == len(factors_of(expression)) else None
    if work is None or work[1].half_step >= 0.5 or not all(0.9 < o.value < 2 for o in operands if o not in work):
        return None
    return Formula("transport_work", [("capacity", work[0]), ("v_ref", work[1])], "the transport work")


def _speed(expression: Expression) -> Formula | None:
    whole = Product(1, tuple(factors_of(expression)))
    above, below = whole.operands(1 / 3), whole.operands(-1 / 3)
    powers, bases = ([each for each in side if each.value > _SMALLEST_POWER] for side in (above, below))
    leading = [base for base, exponent in whole.factors if exponent == 1]
    if len(powers) != 1 or len(bases) != 1 or not leading or not is_within("v_ref", evaluate(leading[-1])):
        return None
    named = [("p_me", powers[0])]
    if any(_is(each, power.LOAD) for each in below):
        mean = [("v_ref_avg", first) for first in list(operands_of(leading[-1]))[:1] if isinstance(leading[-1], Node)]
        return Formula("v_ref", [*named, ("mcr_avg", bases[0]), *mean], "the approximated speed")
    weights = whole.operands(2 / 9) + whole.operands(-2 / 9)
    scale = [each for each in above if 0.9 <= each.value <= 1]
    if not isinstance(leading[-1], Operand) or len(whole.factors) != 3 + len(weights) + len(scale):
        return Formula("v_ref", [], "a speed formula")
    named += [("trial_speed", leading[-1]), ("trial_power", bases[0])]
    if len(weights) == 2:
        named += [("trial_dwt", weights[0]), ("capacity", weights[1]), *(("trial_k", each) for each in scale)]
    return Formula("v_ref", named, "the sea-trial formula")


def _laws(expression: Expression) -> Iterator[tuple[Operand, Operand, float]]:
    """Each `a × size^c`."""
    for part in subexpressions(expression):
        own = factors_of(part)
        sizes = [(base, c) for base, c in own if isinstance(base, Operand) and abs(c) != 1 and base.value > 100]
        yield from ((a, size, c) for a in Product(1, tuple(own)).operands(1) for size, c in sizes)


def _average_ship(expression: Expression) -> Formula | None:
    for a, size, exponent in _laws(expression) if len(factors_of(expression)) == 2 else ():
        for ship_type, ship in speed.AVERAGE_SHIPS.items():
            for name, law in (("v_ref_avg", (ship.a, ship.c)), ("mcr_avg", (ship.d, ship.f))):
                if (a.value, exponent) == law:
                    return Formula(name, [(required.size_name(ship_type), size)], "the average ship's formula")
    return None


def _requirement(expression: Expression) -> Formula | None:
    lines = [*required.LINES.items(), *required.LINES_BEFORE_PHASE_2.items()]
    named: Named = [
        (required.size_name(ship_type), size)
        for _, size, exponent in _laws(expression)
        for ship_type, line in lines
        if abs(exponent + line.c) < 1e-9
    ][:1]
    own = factors_of(expression)
    cuts = [base for base, exponent in own if exponent == 1 and isinstance(base, Node) and base.operation == "sub"]
    one, cut = cuts[0].arguments if len(cuts) == 1 else (None, None)
    if not (isinstance(one, Operand) and one.value == 1 and cut is not None and 0 <= evaluate(cut) <= 0.6):
        is_line = len(own) == 2 or any(exponent < 0 and abs(exponent) != 1 for _, exponent in own[1:-1])
        return Formula("reference_line" if is_line else "", named, "the reference line") if named else None
    rest = [base for base, _ in own if base is not cuts[0]]
    if not named and len(rest) == 1 and isinstance(rest[0], Operand) and rest[0].value < 100:
        named.append(("reference_line", rest[0]))
    if named and len(list(operands_of(cut))) < 3:
        named.append(("reduction_factor", next(operands_of(cut))))
    return Formula("required", named, "the required index") if named else None


def _cranes(expression: Expression) -> Formula | None:
    named: Named = []
    for product in (each for part in subexpressions(expression) for each in products_of(part)):
        share = next((each for each in product.operands(1) if _is(each, factors.CRANE_WEIGHT[0])), None)
        rest = product.operands(1)
        after = rest[rest.index(share) + 1 :] if share else []
        if share and len(after) >= 2 and not any(operand is after[0] for _, operand in named):
            counts = [each for each in (*rest[: rest.index(share)], *after[2:]) if each.value in range(1, 13)]
            named += [
                ("crane_swl", after[0]),
                ("crane_reach", after[1]),
                *(("crane_count", each) for each in counts[:1]),
            ]
    return Formula("", named, "the cranes' formula") if named else None


def _shares(expression: Expression) -> Formula | None:
    """A constant of the rules times one of the ship's figures."""
    named: Named = []
    result = ""
    for part in subexpressions(expression):
        own = Product(1, tuple(factors_of(part)))
        above, below = own.operands(1), own.operands(-1)
        if len(own.factors) == 3 and len(below) == 1 and len(above) == 2 and _is(above[0], factors.CSR_SHARE):
            return Formula("f_i_part", [("lwt", above[1]), ("dwt", below[0])], "the CSR factor")
        if len(own.factors) != 2 or len(above) != 2:
            continue
        share, whole = sorted(above, key=lambda each: each.value)
        for constant, name, gives in _SHARES if whole.value > _SMALLEST_POWER else ():
            if _is(share, constant):
                named.append((name, whole))
                result = gives
    return Formula(result, named, "a share of it", is_a_share=True) if named else None


_SHARES = (
    (power.LIMITED_LOAD, "mcr_lim", "p_me"),
    (power.LOAD, "mcr_me", "p_me"),
    (power.LARGE_PLANT_SHARE, "mcr_me", "p_ae"),
    (power.SMALL_PLANT_SHARE, "mcr_me", "p_ae"),
    (power.CONTAINER_CAPACITY, "dwt", "capacity"),
)
_SHAPES: tuple[Callable[[Expression], Formula | None], ...] = (
    _index,
    _emission,
    _speed,
    _requirement,
    _average_ship,
    _cranes,
    _shares,
    _transport_work,
)
