"""SFC_ME, SFC_AE and their carbon factors against the engines' test reports."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from verify import interpolation
from verify.documents.outcomes import MOST_ENGINES, Agreement, Difference, Outcome, Silence, agree, opening, severity_of
from verify.documents.papers import EngineTest, Paper, TestedLoad
from verify.recompute.consumption import is_far_beyond
from verify.report import Computed, Reading, Stated
from verify.rules.fuels import AUXILIARY_TEST_LOAD, DEFAULT_SFC, FUEL_TABLE, OILS
from verify.rules.power import LOAD
from verify.wording import printed

_SAME_RATING = 0.03


class _Series(NamedTuple):
    paper: Paper
    test: EngineTest

    @property
    def rating(self) -> float | None:
        known = [(p.load, p.power) for p in self.test.points if p.load and p.power]
        return max(known)[1] / max(known)[0] * 100 if known else self.paper.rating

    def load_of(self, point: TestedLoad) -> float | None:
        return point.load or (100 * point.power / self.rating if point.power and self.rating else None)

    def at_load(self, load: float) -> Reading | None:
        return next((p.sfc for p in self.test.points if abs((self.load_of(p) or 0) - load) < 2), None)

    @property
    def description(self) -> str:
        return "measured values, before correction" if not self.test.is_allowed else "ISO-corrected values"


def main_engine_outcomes(
    stated: Mapping[str, Stated], computed: Mapping[str, Computed], papers: Sequence[Paper]
) -> Iterator[Outcome]:
    own = stated.get("sfc_me")
    is_plain = not any(name.startswith(("sfc_me.", "sfc_me_gas", "heat_me", "mpp")) for name in stated)
    if not papers or not own or not is_plain or own.value == DEFAULT_SFC["me"] or "mcr_me" not in stated:
        return
    rating = float(stated["mcr_me"].value)
    powers = [float(each["p_me"].value) for each in (computed, stated) if "p_me" in each]
    powers = powers if "mcr_lim" in stated and powers else [LOAD * rating, *powers]
    every = [_Series(paper, test) for paper in papers for test in paper.tests]
    every = [series for series in every if series.test.side != "ae"] or every
    allowed = [series for series in every if series.test.is_allowed and _tables(series, rating)]
    if not allowed:
        yield Silence("sfc_me", papers[0])
        return
    yield from _fuel_outcomes("cf_me", stated, allowed[0].paper)

    def readings(series: _Series) -> list[float]:
        tables = _tables(series, rating)
        return [v for table in tables for p in powers for v in interpolation.readings_of_test(table, p, rating)]

    def gives(values: list[float]) -> bool:
        slack = own.half_step * (1 + 1e-6)
        return bool(values) and min(values) - slack <= float(own.value) <= max(values) + slack

    best = next((series for series in allowed if gives(readings(series))), None)
    is_a_mean = len({series.paper for series in allowed}) > 1 and gives([v for s in allowed for v in readings(s)])
    series = best or allowed[0]
    table, load = _tables(series, rating)[0], 100 * powers[0] / rating
    near = sorted(series.test.points, key=lambda point: abs((series.load_of(point) or 0) - load))[:2]
    if best or is_a_mean:
        yield Agreement("sfc_me", series.paper, near[0].sfc)
        return
    value = interpolation.linear(table, powers[0])
    message = f"{opening('sfc_me', own, series.paper, near[0].sfc)} gives {value:.1f} g/kWh at {load:.1f}% of the MCR."
    wrong = next((each for each in every if not each.test.is_allowed and gives(readings(each))), None)
    message += f" The file's figure follows from the {wrong.description}." if wrong else _point_taken(own, every)
    evidence = (own, *(series.paper.cited(point.sfc) for point in near))
    is_firm = not series.test.is_measured and not is_far_beyond(table, powers[0])
    is_firm &= all(point.sfc.certain for point in series.test.points)
    is_firm &= bool(series.rating) or interpolation.could_be_of_one_engine(float(own.value), (v for _, v in table))
    yield Difference(
        "sfc_me", series.paper, severity_of(evidence, is_firm=is_firm), message, evidence, {"sfc_me": value}
    )


def _tables(series: _Series, rating: float) -> list[list[interpolation.Point]]:
    """SFC against the power of all main engines: by the share of the rating, and by the tested power."""
    points = series.test.points
    by_load = {load / 100 * rating: float(p.sfc.value) for p in points if (load := series.load_of(p))}
    tested = series.rating or max((p.power or 0 for p in points), default=0)
    engines = min(range(1, MOST_ENGINES + 1), key=lambda count: abs(count * tested - rating))
    at = ((p.power or (p.load or 0) / 100 * tested, p) for p in points)
    by_power = {power * engines: float(p.sfc.value) for power, p in at if power}
    return [sorted(table.items()) for table in (by_load, by_power) if len(table) > 1]


def _point_taken(own: Reading, every: list[_Series]) -> str:
    for series in sorted(every, key=lambda each: not each.test.is_allowed):
        for point in series.test.points:
            if agree(own, point.sfc) and (load := series.load_of(point)):
                return f" The file's figure is that at {load:.0f}% load among the {series.description}."
    return ""


def auxiliary_outcomes(stated: Mapping[str, Stated], papers: Sequence[Paper]) -> Iterator[Outcome]:
    if not papers or any(name.startswith(("sfc_ae_gas", "heat_ae")) for name in stated):
        return
    listed = [name for name in stated if name.startswith("sfc_ae.")]
    names = listed or [name for name in ("sfc_ae",) if name in stated and stated[name].value != DEFAULT_SFC["ae"]]
    every = [_Series(paper, test) for paper in papers for test in paper.tests]
    tested = [(s, sfc) for s in every if s.test.is_allowed and (sfc := s.at_load(AUXILIARY_TEST_LOAD))]
    if names and not tested:
        yield Silence("sfc_ae", papers[0])
    elif names:
        yield from _fuel_outcomes("cf_ae", stated, tested[0][0].paper)
    for name in names if tested else ():
        own = stated[name]
        same = [each for each in tested if not listed or _is_of_the_group(each[0], stated.get(f"mcr_ae{name[6:]}"))]
        values = [float(sfc.value) for _, sfc in same]
        agreeing = next(((series, sfc) for series, sfc in tested if agree(own, sfc)), None)
        if not agreeing and not stated.keys().isdisjoint({"electric_load", "p_ae_basis"}):
            agreeing = next(((s, sfc) for s, _ in same if (sfc := s.at_load(100 * LOAD)) and agree(own, sfc)), None)
        is_a_mean = len({(s.paper, s.rating) for s, _ in same}) > 1 and min(values) < float(own.value) < max(values)
        if agreeing or is_a_mean:
            series, sfc = agreeing or same[0]
            yield Agreement("sfc_ae", series.paper, sfc)
        elif same:
            series, sfc = min(same, key=lambda each: abs(float(each[1].value) - float(own.value)))
            message = (
                f"{opening(name, own, series.paper, sfc)} gives {printed(name, sfc)} at {AUXILIARY_TEST_LOAD}% load."
            )
            evidence = own, series.paper.cited(sfc)
            # A mean over unlike engines need not be the value of the one whose report we have.
            is_of_several = re.search(r"(?i)weighted|\bmean\b|averag", own.quote) and not _point_taken(own, every)
            severity = severity_of(evidence, is_firm=not series.test.is_measured and not is_of_several)
            message += _point_taken(own, every)
            yield Difference("sfc_ae", series.paper, severity, message, evidence, {name: float(sfc.value)})


def _is_of_the_group(series: _Series, total: Stated | None) -> bool:
    ratios = (count * (series.rating or 0) for count in range(1, MOST_ENGINES + 1))
    return total is not None and any(math.isclose(each, float(total.value), rel_tol=_SAME_RATING) for each in ratios)


def _fuel_outcomes(name: str, stated: Mapping[str, Stated], paper: Paper) -> Iterator[Outcome]:
    """The carbon factor is that of the fuel on which the SFC was found."""
    claims = paper.claims.get("fuel", ())
    fuels = {str(claim.reading.value) for claim in claims}
    if len(fuels) != 1 or not fuels <= set(OILS) or name not in stated:
        return
    own, given, fuel = stated[name], claims[0].reading, FUEL_TABLE[fuels.pop()]
    if abs(float(own.value) - fuel.cf) <= own.half_step + 1e-9:
        yield Agreement(name, paper, given)
    elif any(abs(float(own.value) - FUEL_TABLE[oil].cf) < 0.005 for oil in OILS) and float(own.value) < fuel.cf:
        message = f"{opening(name, own, paper, given)} names {fuel.label} as the test fuel, whose C_F is {fuel.cf}."
        evidence = own, paper.cited(given)
        yield Difference(name, paper, severity_of(evidence, is_firm=True), message, evidence, {name: fuel.cf})
