"""Consumptions that no one test table gives: those of dual-fuel and unlike engines, and the defaults."""

import re
from collections.abc import Iterator

from extractors.find.facts import Fact
from extractors.find.series import TestSeries
from extractors.resolve.bases import Evidence, within
from extractors.resolve.engine_tests import allowed_series, describe, tests_of
from extractors.resolve.readings import Citer
from verify.interpolation import readings_of_test
from verify.quantities import label_of
from verify.report import Finding
from verify.rules.fuels import AUXILIARY_TEST_LOAD, DEFAULT_SFC
from verify.rules.power import LOAD_PERCENT

_OF_ONE_MODE = re.compile(r"sfc_(me|ae)(?:_gas|_pilot)?(?:\.\d+)?")
_SAME_MODE = 0.12
"""A series is of the figure's own mode if it comes this near to it."""


def untested_consumptions(evidence: Evidence, citer: Citer) -> Iterator[Finding]:
    for name, choice in evidence.chosen.items():
        found = _OF_ONE_MODE.fullmatch(name)
        if not found or not _has_several_modes(found[1], evidence):
            continue
        used, side = choice.fact, found[1]
        tests = [each for each in tests_of(evidence, side, any_mode=True) if _is_near(each, used)]
        allowed = allowed_series(tests)
        if any(_gives(series, used, side, evidence) for series in allowed) or evidence.workings_for(used):
            continue
        points = ((series, point.load) for series in tests for point in series.points if point.sfc.agrees_with(used))
        series, load = next(points, (None, None))
        if series and load and not choice.is_guess and citer.reading(used).certain:
            message = (
                f"{label_of(name)} is {used.text} g/kWh on page {used.span.page}. That is the {load.number:g}% "
                f"point of {describe(series)}, and not the corrected value at the load that the index takes."
            )
            pages = tuple(sorted({used.span.page, series.first.span.page}))
            evidence_shown = (citer.reading(used),)
            yield Finding(
                code="does-not-follow", severity="error", quantity=f"sfc_{side}", pages=pages, message=message,
                evidence=evidence_shown, settle="",
            )  # fmt: skip


def swapped_defaults(evidence: Evidence, citer: Citer) -> Iterator[Finding]:
    """A file without test reports names each kind of engine's default, and then enters the other kind's."""
    for side, other in (("me", "ae"), ("ae", "me")):
        name = f"sfc_{side}"
        used = evidence.fact(name)
        if used is None or used.value != DEFAULT_SFC[other] or tests_of(evidence, side, any_mode=True):
            continue
        named = (f for f in evidence.by_name[name] if f.value == DEFAULT_SFC[side] and f.place.role.speaks_for_the_ship)
        partner, right = evidence.number(f"sfc_{other}"), next(named, None)
        if partner in DEFAULT_SFC.values() and citer.reading(used).certain:
            message = (
                f"{label_of(name)} is {used.text} g/kWh on page {used.span.page}. That is the default for the other "
                f"kind of engine, and the file has no test report. The default is {DEFAULT_SFC[side]:g} g/kWh."
            )
            shown = tuple(citer.reading(fact) for fact in (used, right) if fact)
            yield Finding(
                code="does-not-follow", severity="error" if right else "review", quantity=name, message=message,
                pages=tuple(sorted({each.page for each in shown if each.page})), evidence=shown,
                settle="" if right else f"--set accept=does-not-follow:{name}",
            )  # fmt: skip


def _has_several_modes(side: str, evidence: Evidence) -> bool:
    """Otherwise the one consumption is recomputed from its test."""
    return any(name.startswith((f"sfc_{side}_gas", *["sfc_me."] * (side == "me"))) for name in evidence.chosen)


def _is_near(series: TestSeries, used: Fact) -> bool:
    return any(abs(point.sfc.number - used.number) <= _SAME_MODE * used.number for point in series.points)


def _gives(series: TestSeries, used: Fact, side: str, evidence: Evidence) -> bool:
    p_me, rating = evidence.number("p_me"), evidence.number("mcr_me")
    loads = [float(LOAD_PERCENT)] if side == "me" or evidence.has_a_power_table else []
    loads = [100 * p_me / rating] if side == "me" and p_me and rating and evidence.number("mcr_lim") else loads
    loads += [AUXILIARY_TEST_LOAD] if side == "ae" else []
    table = sorted({point.load.number: point.sfc.number for point in series.points if point.load}.items())
    return any(
        within(used, readings_of_test([(at * 100, sfc) for at, sfc in table], load * 100, 1e4)) for load in loads
    )
