"""The correction factors, and the cranes and options that a file lists."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

from extractors.find.expressions import operands_of
from extractors.find.facts import Fact, Form, Role, Scenario, Tie
from extractors.find.operands import Sum
from extractors.find.series import grouped
from extractors.resolve.alternatives import options_in
from extractors.resolve.bases import rows
from extractors.resolve.calculation import VARYING
from extractors.resolve.choice import Choice
from extractors.resolve.narrowing import by_value, named
from extractors.resolve.standing import Setting
from verify.rules.factors import BY_CARGO_VOLUME, FACTORS

OF_A_CRANE = ("crane_swl", "crane_reach", "crane_count")


def with_factors(facts: list[Fact], setting: Setting) -> list[Fact]:
    """A factor's parts stand in for it where the file gives no total, and a divisor of the formula where neither."""
    added = []
    in_formula = setting.calculations.adopted.values - {0, 1}
    for name in FACTORS:
        own = [
            fact
            for fact in named(facts, f"{name}_part", name)
            if not setting.why_not_ours(fact) or fact.value in in_formula
        ]
        parts = [group[0] for group in by_value(named(own, f"{name}_part"))]
        claimed = [part for part in parts if part.value != 1] or parts[:1]
        claimed = [part for part in claimed if part.value in in_formula] or claimed
        if claimed and not [
            total for total in named(own, name) if total.value != 1 or claimed[0].value not in in_formula
        ]:
            value, half_step = math.prod(p.number for p in claimed), sum(part.half_step for part in claimed)
            added.append(replace(claimed[0], name=name, value=value, half_step=half_step, parts=tuple(claimed[1:])))
            added += [
                replace(f, name=name)
                for f in named(own, f"{name}_part")
                if len(claimed) == 1 and f is not claimed[0] and f.value != 1
            ]
    factors = list(named([*facts, *added], *FACTORS, *(f"{name}_part" for name in FACTORS)))
    divisors = [fact for each in setting.calculations.adopted.sums for fact in named(each.operands, "divisor")]
    unnamed = [fact for fact in divisors if fact.value != 1 and not any(map(fact.agrees_with, factors))]
    if len(by_value(unnamed)) == 1:
        # It is the factor that the formula lacks, or else the one that this kind of ship can claim.
        lacking = [
            f.name
            for f in named(factors, *FACTORS)
            if f.value != 1
            and not setting.why_not_ours(f)
            and not any(map(f.agrees_with, divisors))
            and f.name != "f_j"
        ]
        is_chemical = bool(named(facts, "chemical_tanker")) and bool(named(facts, "cargo_volume"))
        name = next(iter(lacking), "f_c" if is_chemical else "f_l" if named(facts, "crane_swl") else "f_i")
        added.append(replace(unnamed[0], name=name, tie=Tie.PLAIN if lacking else Tie.GUESS))
    has_weather_index = bool(named(facts, "attained_weather")) and any(fact.value == 1 for fact in named(facts, "f_w"))
    return [
        replace(f, name="other", why="for the weather index only")
        if has_weather_index and f.name == "f_w" and f.number < 1
        else f
        for f in facts
    ] + added


def cargo_volume_in_a_ratio(sums: Iterable[Sum], chosen: Mapping[str, Choice], setting: Setting) -> dict[str, Choice]:
    """Whatever it is called, what divides the deadweight to give the ratio that f_c raises to a power is the volume."""
    if "cargo_volume" in chosen or "f_c" not in chosen or "dwt" not in chosen:
        return {}
    dwt, f_c = chosen["dwt"].fact.number, chosen["f_c"].fact
    for working in (each.working for each in sums):
        for top, bottom in pairwise(operands_of(working.expression)):
            gives = (abs(formula(dwt, bottom.value) - f_c.number) for formula in BY_CARGO_VOLUME)
            if top.value == dwt < bottom.value and f_c.number != 1 and min(gives) <= 2 * f_c.half_step:
                why = "divides the deadweight for f_c"
                fact = Fact("cargo_volume", bottom.value, bottom.span, working.place, why, form=Form.OPERAND)
                return {} if setting.why_not_ours(fact) else {"cargo_volume": Choice(fact, why)}
    return {}


def cranes(by_name: Mapping[str, list[Fact]], setting: Setting) -> dict[str, Choice]:
    """From the first table, or else section, that gives as many reaches as loads."""
    figures = [
        f
        for name in OF_A_CRANE
        for f in by_name.get(name, ())
        if not f.scenario & Scenario.GENERAL and f.place.role != Role.RULES
    ]
    put_in = [fact for fact in figures if fact.form == Form.OPERAND]
    figures = [fact for fact in figures if fact not in put_in]
    blocks, sections = grouped(figures, lambda f: f.place.block), grouped(figures, lambda f: f.place.block.section)
    for places in (blocks, sections, grouped(put_in, lambda fact: fact.place.block)):
        for members in sorted(places.values(), key=lambda members: bool(setting.why_not_ours(members[0]))):
            loads, reaches, counts = (_first_lane(named(members, name)) for name in OF_A_CRANE)
            if loads and len(loads) == len(reaches):
                if not counts and len(loads) == 1 and not loads[0].count:
                    # A sentence that mentions cranes may be counting something else.
                    elsewhere = named([*figures, *put_in], "crane_count")
                    counts = sorted(elsewhere, key=lambda fact: fact.form == Form.SENTENCE)[:1]
                counted = counts if len(counts) == len(loads) else [_count_of(load) for load in loads]
                return rows(OF_A_CRANE, zip(loads, reaches, counted, strict=True), "in the list of cranes")
    return {}


def _first_lane(facts: list[Fact]) -> list[Fact]:
    """A later column may repeat the words, as one for the cranes' weight does in its formula."""
    return [f for f in facts if f.form != Form.COLUMN or f.place.column == facts[0].place.column]


def _count_of(load: Fact) -> Fact | None:
    return replace(load, value=float(load.count), half_step=0.5) if load.count else None


def options(facts: list[Fact], setting: Setting, chosen: Mapping[str, Choice]) -> dict[str, Choice]:
    """The ship at other power limits, each checked on its own terms."""
    rating = chosen["mcr_me"].fact.number if "mcr_me" in chosen else math.inf
    records = []
    for record in options_in(facts, set(setting.foreign)):
        cells = [fact for fact in record if fact.place.column is not None and fact.form != Form.OPERAND]
        cells = [
            replace(f, name="mcr_lim") if f.name == "mcr_me" and f.number < rating < math.inf else f for f in cells
        ]
        # Where a row gives the ship before and after, the figures after the limit are the option's.
        start = next((place for place, fact in enumerate(cells) if fact.name == "mcr_lim"), 0)
        own = {"v_ref" if f.name == "speed" else f.name: f for f in reversed(cells[start:] + cells[:start])}
        limit = own.get("mcr_lim")
        is_unlimited = (
            limit is None and "mcr_lim" in chosen and all("unlimited" in f.words for f in named(own.values(), *VARYING))
        )
        of_another_ship = (
            any(fact.scenario & (Scenario.SISTER | Scenario.EARLIER) for fact in record)
            or named(record, "imo_number")
            or (named(record, "dwt", "capacity") and not own.keys() & {"p_me", "v_ref"})
        )
        limits = [
            f
            for f in named(facts, "mcr_lim")
            if f.place.block is record[0].place.block and f.form == (limit or record[0]).form
        ]
        varies_the_limit = len(by_value(limits)) == len(limits) or len(limits) < 2
        if (
            (is_unlimited or (limit and limit.number <= rating and limit.form != Form.OPERAND))
            and varies_the_limit
            and not of_another_ship
        ):
            records.append([own.get(name) for name in VARYING])
    return rows((f"option_{name}" for name in VARYING), records, "a what-if figure")
