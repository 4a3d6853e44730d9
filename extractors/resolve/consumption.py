"""The basis of SFC_ME: the main engine's test table."""

from dataclasses import replace
from itertools import product

from extractors.find.facts import Fact
from extractors.find.series import TestSeries
from extractors.resolve.bases import Basis, Evidence, rows, within
from extractors.resolve.choice import Choice
from extractors.resolve.engine_tests import allowed_series, describe, is_corrected, is_corrected_in_a_working, tests_of
from verify.interpolation import could_be_of_one_engine, readings_of_test
from verify.rules.fuels import DEFAULT_SFC
from verify.rules.power import LOAD


def main_engine_basis(evidence: Evidence) -> Basis:
    used, tests = evidence.fact("sfc_me"), tests_of(evidence, "me")
    is_simple = not any(name.startswith(("sfc_me.", "sfc_me_gas", "heat_me")) for name in evidence.chosen)
    if not tests or not is_simple or (used and used.value == DEFAULT_SFC["me"]) or not evidence.number("mcr_me"):
        return Basis()
    allowed = allowed_series(tests)
    allowed += _means(allowed) if evidence.engines > 1 else []
    if used is None:
        return Basis(_test_points(allowed[0], evidence, by_load=True), bears_it_out=True)
    for series, by_load in product(allowed, (True, False)):
        if _gives(series, used, evidence, by_load=by_load):
            return Basis(_test_points(series, evidence, by_load=by_load), bears_it_out=True)
    best = allowed[0]
    wrong = next((each for each in tests if each not in allowed and _gives(each, used, evidence, by_load=True)), None)
    if not wrong and is_corrected_in_a_working(used, best, evidence):
        return Basis(bears_it_out=True)
    origin = f"follows from {describe(wrong)}, where {describe(best)} apply" if wrong else ""
    is_beyond_doubt = "measured" not in best.first.words or is_corrected(best)
    is_beyond_doubt &= best.rating is not None or could_be_of_one_engine(
        used.number, (p.sfc.number for p in best.points)
    )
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
    why = describe(series)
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
