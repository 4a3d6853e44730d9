"""The basis of SFC_AE: the list of auxiliary engines, and their test tables."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from extractors.find.facts import Fact, Form, Scenario, Tie
from extractors.find.series import TestSeries, grouped
from extractors.resolve.bases import Basis, Evidence, rows, within
from extractors.resolve.calculation import NEVER_OURS
from extractors.resolve.choice import Choice
from extractors.resolve.engine_tests import (
    SAME_RATING,
    allowed_series,
    describe,
    is_corrected,
    is_corrected_in_a_working,
    tests_of,
)
from extractors.resolve.narrowing import by_value, named
from verify.rules.fuels import AUXILIARY_TEST_LOAD, DEFAULT_SFC
from verify.rules.power import LOAD_PERCENT

_MOST_SETS = 4


@dataclass(frozen=True)
class EngineGroup:
    """Like auxiliary engines."""

    rating: Fact
    count: int | None
    listed: Fact | None


def auxiliary_groups(facts: list[Fact]) -> list[EngineGroup]:
    """From the fullest list of engines. Within one, the n-th rating goes with the n-th count and consumption."""
    own = [
        f for f in facts if f.form != Form.OPERAND and not f.scenario & NEVER_OURS and f.place.role.speaks_for_the_ship
    ]
    own = [
        fact
        for fact in own
        if fact.name in ("mcr_ae", "n_ae", "sfc_ae", "point") and not fact.words & {"total", "weighted"}
    ]
    lists = [list(_listed(members)) for members in grouped(own, lambda fact: fact.place.block).values()]
    fullest = max(
        lists, key=lambda groups: (len(groups) > 1 and all(group.listed for group in groups), len(groups)), default=[]
    )
    if len(fullest) > 1:
        return fullest
    singles = sorted((groups[0] for groups in lists if groups), key=lambda group: group.listed is None)
    return list(
        {(g.rating.engine, g.rating.value): g for g in reversed(singles) if g.listed or not singles[0].listed}.values()
    )[::-1]


def _listed(members: list[Fact]) -> Iterator[EngineGroup]:
    ratings = [f for f in named(members, "mcr_ae") if f.tie < Tie.GUESS or f.place.column is not None]
    ratings = [f for f in ratings if "alternator" not in f.words] or ratings
    ratings = [f for f in ratings if ratings[0].form != Form.COLUMN or f.place.column == ratings[0].place.column]
    ratings = [
        f
        for f in ratings
        if f.tie == min(each.tie for each in ratings) and (not f.converted or all(r.converted for r in ratings))
    ]
    at_half = (
        f
        for f in members
        if f.head == "sfc" and (f.load == AUXILIARY_TEST_LOAD or (f.load is None and f.name == "sfc_ae"))
    )
    consumptions = [fact for fact in at_half if not fact.converted]
    consumptions = [fact for fact in consumptions if not fact.scenario & Scenario.MEASURED] or consumptions
    counts = named(members, "n_ae")
    for place, rating in enumerate(ratings):
        count, listed = (_partner(rating, place, len(ratings), others) for others in (counts, consumptions))
        yield EngineGroup(
            rating, rating.count or (int(count.number) if count else 1 if rating.engine else None), listed
        )


def _partner(rating: Fact, place: int, ratings: int, others: list[Fact]) -> Fact | None:
    own = [fact for fact in others if fact.record == rating.record]
    return own[0] if len(own) == 1 and ratings > 1 else others[place] if len(others) == ratings else None


def without_unlike_auxiliaries(facts: list[Fact], groups: list[EngineGroup]) -> list[Fact]:
    """One type's consumption is no statement of the mean over all."""
    listed = [group.listed for group in groups if group.listed]
    own = {fact.value for fact in listed} if len(by_value(listed)) > 1 else set()
    of_one_type = [
        f
        for f in named(facts, "sfc_ae")
        if f.form != Form.OPERAND
        and "weighted" not in f.words
        and (f.value in own or (f.engine and len(groups) > 1 and len({g.rating.value for g in groups}) > 1))
    ]
    return [
        replace(fact, name="share", why="one type of auxiliary engine") if fact in of_one_type else fact
        for fact in facts
    ]


def auxiliary_basis(evidence: Evidence, groups: list[EngineGroup]) -> Basis:
    used, tests = evidence.fact("sfc_ae"), tests_of(evidence, "ae")
    if (used and used.value == DEFAULT_SFC["ae"]) or any(
        name.startswith(("sfc_ae_gas", "heat_ae")) for name in evidence.chosen
    ):
        return Basis()
    load = AUXILIARY_TEST_LOAD
    allowed = [series for series in allowed_series(tests) if series.at_load(load)]
    if used and evidence.has_a_power_table and any(_at(series, LOAD_PERCENT, used) for series in allowed):
        return Basis(bears_it_out=True)
    tested = [_test_of(group, groups, allowed, tests) for group in groups]
    values = [test or group.listed for group, test in zip(groups, tested, strict=True)]
    known = [value for value in values if value] or [sfc for series in allowed if (sfc := series.at_load(load))]
    origin = _auxiliary_origin(used, groups, tests) if used else ""
    if len(by_value(known)) > 1 and all(values) and values:
        return _weighted(evidence, groups, tested, origin)
    if not any(tested) and not allowed:
        return Basis()
    known = [test for test in tested if test] or known
    if used and len(by_value(known)) > 1 and within(used, (each.number for each in known)):
        return Basis(bears_it_out=True)  # Some mean of engines whose list we do not have.
    nearest = min(known, key=lambda each: abs(each.number - used.number) if used else 0)
    is_firm = any(is_corrected(series) or "measured" not in series.first.words for series in allowed)
    if used and not nearest.agrees_with(used) and is_corrected_in_a_working(used, allowed[0], evidence):
        return Basis(bears_it_out=True)
    choice = Choice(
        replace(nearest, name="sfc_ae_test"),
        "the test at 50% load",
        is_guess=not is_firm or not (origin or groups),
    )
    follows = used is None or nearest.agrees_with(used)
    return Basis({"sfc_ae_test": choice}, "" if follows else origin, follows)


def _at(series: TestSeries, load: float, used: Fact) -> bool:
    return (sfc := series.at_load(load)) is not None and sfc.agrees_with(used)


def _belongs(series: TestSeries, group: EngineGroup, groups: list[EngineGroup]) -> bool:
    if series.first.place.block is group.rating.place.block and len(groups) > 1:
        return series.first.place.row == group.rating.place.row
    if series.rating:
        return math.isclose(series.rating, group.rating.number, rel_tol=SAME_RATING)
    return len({each.rating.value for each in groups}) == 1


def _test_of(
    group: EngineGroup, groups: list[EngineGroup], allowed: list[TestSeries], tests: list[TestSeries]
) -> Fact | None:
    own = [series for series in allowed if _belongs(series, group, groups)]
    if not own and group.listed:
        # A listed figure that stands in a test table shows which engine's that table is.
        blocks = {s.first.place.block for s in tests if any(point.sfc.agrees_with(group.listed) for point in s.points)}
        own = [series for series in allowed if series.first.place.block in blocks]
    values = [sfc for series in own if (sfc := series.at_load(AUXILIARY_TEST_LOAD))]
    agreeing = [sfc for sfc in values if group.listed and sfc.agrees_with(group.listed)]
    numbered = [sfc for sfc in values if sfc.engine and sfc.engine == group.rating.engine]
    return next(iter(agreeing or numbered or (values if len(by_value(values)) == 1 else [])), None)


def _auxiliary_origin(used: Fact, groups: list[EngineGroup], tests: list[TestSeries]) -> str:
    """The load and the series from which the file's figure was taken."""
    for figure in (used, *(group.listed for group in groups if group.listed)):
        for series, point in ((each, point) for each in tests for point in each.points):
            is_right = point.load and point.load.number == AUXILIARY_TEST_LOAD and series in allowed_series(tests)
            if point.load and point.sfc.agrees_with(figure) and not is_right:
                taken = f"takes {point.load.number:g}% load from {describe(series)}"
                return f"{taken}, where the corrected value at {AUXILIARY_TEST_LOAD:g}% applies"
    return ""


def _weighted(evidence: Evidence, groups: list[EngineGroup], tested: list[Fact | None], origin: str) -> Basis:
    """Unlike engines, whose mean is weighted by their power."""
    used = evidence.fact("sfc_ae")
    values = [(test or group.listed or group.rating).number for group, test in zip(groups, tested, strict=True)]

    def mean(counts: tuple[int, ...]) -> float:
        weights = [count * group.rating.number for count, group in zip(counts, groups, strict=True)]
        return sum(weight * value for weight, value in zip(weights, values, strict=True)) / (sum(weights) or 1)

    unread = sum(group.count is None for group in groups)
    options = [(group.count,) if group.count else range(1, _MOST_SETS + 1 if unread < 4 else 2) for group in groups]
    counts = next((each for each in product(*options) if used is None or within(used, [mean(each)])), None)
    is_in_range = used is not None and within(used, values)
    if (
        used
        and counts is None
        and is_in_range
        and (any(w.working.closes for w in evidence.workings_for(used)) or used.number == max(values))
    ):
        return Basis(bears_it_out=True)  # Its own working, or the worst engine for all.
    records = [
        (
            replace(group.rating, value=group.rating.number * count),
            group.listed or test,
            test if group.listed and not (test and test.agrees_with(group.listed)) else None,
        )
        for group, test, count in zip(groups, tested, counts or [group.count or 1 for group in groups], strict=True)
    ]
    is_guess = counts is None and is_in_range and unread > 0
    choices = rows(("mcr_ae", "sfc_ae", "sfc_ae_test"), records, "in the list of auxiliary engines", is_guess=is_guess)
    return Basis(choices, "" if counts else origin, counts is not None)
