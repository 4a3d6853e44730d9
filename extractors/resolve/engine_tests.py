"""Which engine a test table is of, and which of its series the rules allow."""

import math
import re

from extractors.find.facts import Fact, Role, Scenario
from extractors.find.series import TestSeries
from extractors.resolve.bases import Evidence
from verify.rules.fuels import FUEL_TABLE

SAME_RATING = 0.03
_LARGEST_AUXILIARY = 0.6
"""Of one main engine's rating."""


def tests_of(evidence: Evidence, side: str, *, any_mode: bool = False) -> list[TestSeries]:
    """An engine's rating says whose test it is more surely than the heading above it."""
    rating = (evidence.number("mcr_me") or math.nan) / evidence.engines
    auxiliaries = [fact.number for fact in evidence.by_name.get("mcr_ae", ())]

    def side_of(series: TestSeries) -> str:
        if series.rating and any(
            math.isclose(series.rating, rating * n, rel_tol=SAME_RATING) for n in (1, evidence.engines)
        ):
            return "me"
        if series.rating and (
            series.rating < _LARGEST_AUXILIARY * rating
            or any(math.isclose(series.rating, each, rel_tol=SAME_RATING) for each in auxiliaries)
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
        and (any_mode or not each.first.words & {"gas", "pilot"})
    ]


def is_corrected(series: TestSeries) -> bool:
    first = series.first
    return "corrected" in first.words or ("measured" not in first.words and "corrected" in first.place.context)


def allowed_series(tests: list[TestSeries]) -> list[TestSeries]:
    """The series corrected to ISO conditions, in our own unit first, and a test report before a copy of it."""

    def is_outranked(series: TestSeries) -> bool:
        values = {point.sfc.value for point in series.points}
        measured = (other for other in tests if "measured" in other.first.words and not is_corrected(other))
        if series.first.place.role != Role.ENCLOSURE and any(
            other is not series and values <= {p.sfc.value for p in other.points} for other in measured
        ):
            return any(
                is_corrected(other) and not values <= {p.sfc.value for p in other.points} for other in tests
            )  # A copy.
        beside = [other for other in tests if other.first.place.block is series.first.place.block]
        if "measured" in series.first.words and "corrected" not in series.first.words:
            return any("measured" not in other.first.words or is_corrected(other) for other in tests)
        return "corrected" not in series.first.words and any("corrected" in other.first.words for other in beside)

    left = [series for series in tests if not is_outranked(series)]
    reports = [series for series in left if series.first.place.role == Role.ENCLOSURE and is_corrected(series)]
    left = [
        series for series in left if series in reports or not any(_is_miscopied(series, report) for report in reports)
    ]
    return sorted(left, key=lambda series: (series.first.converted, not is_corrected(series)))


def _is_miscopied(copy: TestSeries, report: TestSeries) -> bool:
    pairs = [(point.sfc, report.at_load(point.load.number)) for point in copy.points if point.load]
    same = [own.agrees_with(theirs) for own, theirs in pairs if theirs]
    return len(same) > 2 and same.count(False) == 1


def describe(series: TestSeries) -> str:
    is_measured = "measured" in series.first.words or not is_corrected(series)
    return f"the {'measured' if is_measured else 'ISO-corrected'} values on page {series.first.span.page}"


def is_corrected_in_a_working(used: Fact, series: TestSeries, evidence: Evidence) -> bool:
    """A table of measured values may be brought to ISO conditions by a working of the file's own."""
    standard = f"{FUEL_TABLE['diesel'].lcv:.0f}"
    return not is_corrected(series) and any(
        each.working.closes and standard in re.sub("[,. ]", "", each.working.span.text)
        for each in evidence.workings_for(used)
    )
