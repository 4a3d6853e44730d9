"""The basis of SFC_ME and SFC_AE: the engines' test tables, and the list of auxiliary engines."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from extractors.find.facts import Fact, Form, Role, Scenario
from extractors.find.series import TestSeries, grouped
from extractors.resolve.bases import Basis, Evidence, rows, within
from extractors.resolve.calculation import NEVER_OURS
from extractors.resolve.choice import Choice
from extractors.resolve.narrowing import by_value, named
from verify.interpolation import readings_of_test
from verify.rules.fuels import AUXILIARY_TEST_LOAD, DEFAULT_SFC
from verify.rules.power import LOAD

_SAME_RATING = 0.03
_LARGEST_AUXILIARY = 0.6
"""Of one main engine's rating."""
_MOST_SETS = 4


def _tests(evidence: Evidence, side: str) -> list[TestSeries]:
    """An engine's rating says whose test it is more surely than the heading above it."""
    rating = (evidence.number("mcr_me") or math.nan) / evidence.engines
    auxiliaries = [fact.number for fact in evidence.by_name.get("mcr_ae", ())]

    def side_of(series: TestSeries) -> str:
        if series.rating and any(
            math.isclose(series.rating, rating * n, rel_tol=_SAME_RATING) for n in (1, evidence.engines)
        ):
            return "me"
        if series.rating and (
            series.rating < _LARGEST_AUXILIARY * rating
            or any(math.isclose(series.rating, each, rel_tol=_SAME_RATING) for each in auxiliaries)
        ):
            return "ae"
        return (
            "ae" if series.first.name.startswith("sfc_ae") else "me" if series.first.name.startswith("sfc_me") else ""
        )

    own = (each for each in evidence.found.tests if not each.first.scenario & (Scenario.SISTER | Scenario.GENERAL))
    return [
        each
        for each in own
        if side_of(each) == side
        and each.first.place.role not in (Role.RULES, Role.STUDY)
        and not each.first.words & {"gas", "pilot"}
    ]


def _is_corrected(series: TestSeries) -> bool:
    first = series.first
    return "corrected" in first.words or ("measured" not in first.words and "corrected" in first.place.context)


def _allowed(tests: list[TestSeries]) -> list[TestSeries]:
    """The series corrected to ISO conditions, in our own unit first, and a test report before a copy of it."""

    def is_outranked(series: TestSeries) -> bool:
        values = {point.sfc.value for point in series.points}
        measured = (other for other in tests if "measured" in other.first.words and not _is_corrected(other))
        if series.first.place.role != Role.ENCLOSURE and any(
            other is not series and values <= {p.sfc.value for p in other.points} for other in measured
        ):
            return any(
                _is_corrected(other) and not values <= {p.sfc.value for p in other.points} for other in tests
            )  # A copy.
        beside = [other for other in tests if other.first.place.block is series.first.place.block]
        if "measured" in series.first.words and "corrected" not in series.first.words:
            return any("measured" not in other.first.words or _is_corrected(other) for other in tests)
        return "corrected" not in series.first.words and any("corrected" in other.first.words for other in beside)

    left = [series for series in tests if not is_outranked(series)]
    reports = [series for series in left if series.first.place.role == Role.ENCLOSURE and _is_corrected(series)]
    left = [
        series for series in left if series in reports or not any(_is_miscopied(series, report) for report in reports)
    ]
    return sorted(left, key=lambda series: (series.first.converted, not _is_corrected(series)))


def _is_miscopied(copy: TestSeries, report: TestSeries) -> bool:
    pairs = [(point.sfc, report.at_load(point.load.number)) for point in copy.points if point.load]
    same = [own.agrees_with(theirs) for own, theirs in pairs if theirs]
    return len(same) > 2 and same.count(False) == 1


def _describe(series: TestSeries) -> str:
    is_measured = "measured" in series.first.words or not _is_corrected(series)
    return f"the {'measured' if is_measured else 'ISO-corrected'} values on page {series.first.span.page}"


def main_engine_basis(evidence: Evidence) -> Basis:
    used, tests = evidence.fact("sfc_me"), _tests(evidence, "me")
    is_simple = not any(name.startswith(("sfc_me.", "sfc_me_gas", "heat_me")) for name in evidence.chosen)
    if not tests or not is_simple or (used and used.value == DEFAULT_SFC["me"]) or not evidence.number("mcr_me"):
        return Basis()
    allowed = _allowed(tests)
    allowed += _means(allowed) if evidence.engines > 1 else []
    for series, by_load in product(allowed, (True, False)):
        if used is None or _gives(series, used, evidence, by_load=by_load):
            return Basis(_test_points(series, evidence, by_load=by_load), bears_it_out=True)
    assert used is not None
    best = allowed[0]
    wrong = next((each for each in tests if each not in allowed and _gives(each, used, evidence, by_load=True)), None)
    if not wrong and _is_corrected_in_a_working(used, best, evidence):
        return Basis(bears_it_out=True)
    origin = f"follows from {_describe(wrong)}, where {_describe(best)} apply" if wrong else ""
    is_beyond_doubt = "measured" not in best.first.words or _is_corrected(best)
    return Basis(_test_points(best, evidence, by_load=True, is_guess=not is_beyond_doubt), origin)


def _table(series: TestSeries, evidence: Evidence, *, by_load: bool) -> list[tuple[float, float]]:
    """SFC against the power of all main engines."""
    rating = evidence.number("mcr_me") or 0
    if all(point.load for point in series.points) and (by_load or not all(point.power for point in series.points)):
        return sorted(
            {point.load.number / 100 * rating: point.sfc.number for point in series.points if point.load}.items()
        )
    scale = _engines_tested(series, evidence)
    return sorted({point.power.number * scale: point.sfc.number for point in series.points if point.power}.items())


def _engines_tested(series: TestSeries, evidence: Evidence) -> int:
    highest = max(point.power.number for point in series.points if point.power)
    return evidence.engines if highest * evidence.engines < 1.15 * (evidence.number("mcr_me") or 0) else 1


def _gives(series: TestSeries, used: Fact, evidence: Evidence, *, by_load: bool) -> bool:
    p_me, rating = evidence.number("p_me"), evidence.number("mcr_me") or 0
    power = p_me if p_me and evidence.number("mcr_lim") else LOAD * rating
    return within(used, readings_of_test(_table(series, evidence, by_load=by_load), power, rating))


def _test_points(series: TestSeries, evidence: Evidence, *, by_load: bool, is_guess: bool = False) -> dict[str, Choice]:
    why = _describe(series)
    if all(point.load for point in series.points) and (by_load or not all(point.power for point in series.points)):
        points = sorted(series.points, key=lambda point: point.load.number if point.load else 0)
        return rows(
            ("sfc_test", "sfc_test_load"), ((point.sfc, point.load) for point in points), why, is_guess=is_guess
        )
    scale = _engines_tested(series, evidence)
    records = (
        (point.sfc, replace(point.power, value=point.power.number * scale)) for point in series.points if point.power
    )
    return rows(("sfc_test", "sfc_test_power"), records, why, is_guess=is_guess)


def _means(tests: list[TestSeries]) -> list[TestSeries]:
    """Twin engines may each have a test of their own."""
    means = []
    for first, second in ((a, b) for place, a in enumerate(tests[:6]) for b in tests[place + 1 : 6]):
        pairs = [(point, second.at_load(point.load.number)) for point in first.points if point.load]
        points = (
            replace(p, sfc=replace(p.sfc, value=(p.sfc.number + o.number) / 2, parts=(p.sfc, o))) for p, o in pairs if o
        )
        means += [TestSeries(whole)] if len(whole := tuple(points)) > 1 else []
    return means


def _is_corrected_in_a_working(used: Fact, series: TestSeries, evidence: Evidence) -> bool:
    """A table of measured values may be brought to ISO conditions by a working of the file's own."""
    return not _is_corrected(series) and any(
        each.working.closes and "42700" in each.working.span.text.replace(",", "").replace(".", "").replace(" ", "")
        for each in evidence.workings_for(used)
    )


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
    fullest = max(lists, key=lambda groups: (len(groups), any(group.listed for group in groups)), default=[])
    if len(fullest) > 1:
        return fullest
    singles = sorted((groups[0] for groups in lists if groups), key=lambda group: group.listed is None)
    return list(
        {(g.rating.engine, g.rating.value): g for g in reversed(singles) if g.listed or not singles[0].listed}.values()
    )[::-1]


def _listed(members: list[Fact]) -> Iterator[EngineGroup]:
    ratings = named(members, "mcr_ae")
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
    used, tests = evidence.fact("sfc_ae"), _tests(evidence, "ae")
    if (used and used.value == DEFAULT_SFC["ae"]) or any(
        name.startswith(("sfc_ae_gas", "heat_ae")) for name in evidence.chosen
    ):
        return Basis()
    load = AUXILIARY_TEST_LOAD
    allowed = [series for series in _allowed(tests) if series.at_load(load)]
    if used and "electric_load" in evidence.chosen and any(_at(series, 75, used) for series in allowed):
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
    is_whole = len(by_value(known)) == 1 and all(values)
    if used and not is_whole and (within(used, (each.number for each in known)) or (not all(values) and not origin)):
        return Basis(bears_it_out=True)
    nearest = min(known, key=lambda each: abs(each.number - used.number) if used else 0)
    is_corrected = any(_is_corrected(series) or "measured" not in series.first.words for series in allowed)
    if used and not nearest.agrees_with(used) and _is_corrected_in_a_working(used, allowed[0], evidence):
        return Basis(bears_it_out=True)
    choice = Choice(
        replace(nearest, name="sfc_ae_test"),
        "the test at 50% load",
        is_guess=not is_corrected or not (origin or groups),
    )
    follows = used is None or nearest.agrees_with(used)
    return Basis({"sfc_ae_test": choice}, "" if follows else origin, follows)


def _at(series: TestSeries, load: float, used: Fact) -> bool:
    return (sfc := series.at_load(load)) is not None and sfc.agrees_with(used)


def _belongs(series: TestSeries, group: EngineGroup, groups: list[EngineGroup]) -> bool:
    if series.first.place.block is group.rating.place.block and len(groups) > 1:
        return series.first.place.row == group.rating.place.row
    if series.rating:
        return math.isclose(series.rating, group.rating.number, rel_tol=_SAME_RATING)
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
        for series, point in ((series, point) for series in tests for point in series.points):
            is_right = point.load and point.load.number == AUXILIARY_TEST_LOAD and series in _allowed(tests)
            if point.load and point.sfc.agrees_with(figure) and not is_right:
                return f"takes {point.load.number:g}% load from {_describe(series)}, where the corrected value at 50% applies"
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
