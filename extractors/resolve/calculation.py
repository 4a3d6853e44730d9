"""The calculation that a file presents as its result, told from the others that it holds."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from extractors.find import Found
from extractors.find.expressions import operands_of
from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.find.operands import Sum
from extractors.outline.blocks import Section
from extractors.resolve.narrowing import Rule, by_value, named, narrowed
from verify.rules.power import LIMITED_LOAD, LOAD

VARYING = ("mcr_lim", "p_me", "sfc_me", "v_ref", "attained")
"""What a power limit changes."""
NEVER_OURS = Scenario.SISTER | Scenario.WHAT_IF | Scenario.GENERAL | Scenario.NOT_APPLIED
_BLOCKS_TO_A_RESULT = 2
_SAME_POWER = 0.002


@dataclass(frozen=True, eq=False)
class Calculation:
    results: tuple[Fact, ...] = ()
    """Each place that gives its attained index."""
    operands: Mapping[str, Fact] = field(default_factory=dict)
    """What its index formula has put in."""
    beside: tuple[Fact, ...] = ()
    """What its rows or columns of a table hold."""
    sums: tuple[Sum, ...] = ()
    is_listed: bool = False
    """Its result stands only among those of other limits or other ships."""

    @property
    def figures(self) -> list[Fact]:
        return [*self.results, *self.operands.values(), *self.beside]

    @property
    def values(self) -> set[float]:
        """Every figure of its index formula, named or not."""
        return {each.value for worked in self.sums for each in operands_of(worked.working.expression)} | {
            fact.number for worked in self.sums for fact in worked.operands
        }

    @property
    def scenario(self) -> Scenario:
        """What all its results are said to be of. A file of the design stage is so throughout."""
        worked = [fact for fact in self.results if fact.form == Form.STATEMENT and self.sums] or self.results
        return min((fact.scenario for fact in worked), key=len, default=Scenario.OWN)

    @property
    def sections(self) -> set[Section]:
        places = [worked.working.place for worked in self.sums] or [fact.place for fact in self.results]
        return {section for place in places for section in place.block.section.lineage()}


@dataclass(frozen=True)
class Calculations:
    adopted: Calculation
    others: tuple[Calculation, ...]
    is_limited: bool
    why: str


def calculations_of(found: Found, facts: list[Fact]) -> Calculations:
    every = list(_calculations(found, facts))
    limits = [fact for fact in named(facts, "mcr_lim") if _is_offered(fact)]
    full = [LOAD * fact.number for fact in named(facts, "mcr_me")]
    limits = [limit for limit in limits if not any(math.isclose(LOAD * limit.number, power) for power in full)]
    left, why = narrowed(every, _rules(limits, full))
    adopted = left[-1] if left else Calculation()
    listed = [each for each in every if _is_only_an_option(each)]
    adopted = Calculation() if adopted in listed and len(listed) > 1 else adopted
    others = tuple(each for each in every if each is not adopted and _stands_apart(each, adopted))
    return Calculations(adopted, others, bool(limits), why)


def _is_offered(fact: Fact) -> bool:
    return fact.place.role.speaks_for_the_ship and not fact.scenario & NEVER_OURS and fact.number > 0


def _rules(limits: list[Fact], full: list[float]) -> list[Rule[Calculation]]:
    def any_result(test: Scenario) -> Rule[Calculation]:
        return f"not of {test}", lambda each: any(not fact.scenario & test for fact in each.results)

    def follows_the_limit(each: Calculation) -> float:
        powers = [fact.number for fact in named(each.figures, "p_me")]
        is_full = any(math.isclose(power, own, rel_tol=_SAME_POWER) for power in powers for own in full)
        bites = any(LIMITED_LOAD * limit.number < min(full, default=0) for limit in limits)
        return not (is_full and bites)

    return [
        ("in the file's own text", lambda each: any(f.place.role.speaks_for_the_ship for f in each.results)),
        ("within reason", lambda each: bool(each.sums) or any("unusual" not in fact.words for fact in each.results)),
        any_result(NEVER_OURS),
        ("named as the attained index", lambda each: any(fact.tie < Tie.GUESS for fact in each.results)),
        ("with the power limit", lambda each: not limits or not each.scenario & Scenario.UNLIMITED),
        any_result(Scenario.EARLIER),
        ("worked out in full, at the limited power", lambda each: bool(each.sums) and follows_the_limit(each)),
        ("worked out", lambda each: bool(each.sums)),
        ("stated on its own", lambda each: not each.is_listed),
        ("plainly labelled", lambda each: -min(fact.tie for fact in each.results)),
        ("the last", lambda each: max(fact.place.block.number for fact in each.results)),
    ]


def _is_only_an_option(calculation: Calculation) -> bool:
    is_chosen = calculation.sums or any("adopted" in fact.words for fact in calculation.figures)
    return not is_chosen and calculation.is_listed


def _is_one_of_several(result: Fact, beside: tuple[Fact, ...], results: list[Fact]) -> bool:
    if result.form != Form.COLUMN:
        return False
    column = (f for f in results if f.place.block is result.place.block and f.place.column == result.place.column)
    return len(by_value(column)) > 2 or any(fact.record == result.record for fact in named(beside, "mcr_lim"))


def _calculations(found: Found, facts: list[Fact]) -> Iterator[Calculation]:
    results = [fact for fact in named(facts, "attained") if fact.place.role not in (Role.CONTENTS, Role.CHART)]
    at_span = {fact.span: fact for fact in facts if fact.form == Form.OPERAND}
    worked = [
        (each, _result_of(each, results)) for each in found.sums if each.formula and each.formula.result == "attained"
    ]
    groups = by_value(results)
    for group in groups:
        sums = tuple(each for each, result in worked if result in group)
        operands = {
            at_span[fact.span].name: at_span[fact.span]
            for each in sums
            for fact in each.operands
            if fact.span in at_span and fact.name != "divisor"
        }
        records = {fact.record for fact in group if fact.place.column is not None}
        beside = tuple(f for f in named(facts, *VARYING[:-1]) if f.record in records and f.place.column is not None)
        is_listed = all(_is_one_of_several(fact, beside, results) for fact in group)
        yield Calculation(tuple(group), operands, beside, sums, is_listed)


def _result_of(worked: Sum, results: list[Fact]) -> Fact | None:
    """Its own, or else the next that the file states: an equation may end on the next line or page."""
    working = worked.working
    if working.result:
        return next((fact for fact in results if fact.span == working.result.span), None)
    block = working.place.block.number
    near = [fact for fact in results if abs(fact.place.block.number - block) <= _BLOCKS_TO_A_RESULT]
    following = [fact for fact in near if fact.place.block.number >= block]
    return next((f for f in (*near, *results) if working.gives(f.number, f.half_step)), next(iter(following), None))


def _stands_apart(other: Calculation, adopted: Calculation) -> bool:
    """A calculation of its own, and not a stale or misprinted copy of the result."""
    if any(each.working.closes or each.working.result is None for each in other.sums):
        return True
    own_powers = named(adopted.figures, "p_me")
    powers = named(other.beside, "p_me")
    return bool(powers and own_powers) and not any(a.agrees_with(b) for a in powers for b in own_powers)
