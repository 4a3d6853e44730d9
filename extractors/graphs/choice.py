"""The one curve that V_ref is read off, or the reason why there is none."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from extractors.graphs.conditions import Fit, Loading
from extractors.graphs.figure import NotReadError
from extractors.graphs.series import Graph, Series
from verify.rules.power import CONTAINER_PERCENT

_MOST_DOUBT = 0.006
"""Of the speed."""


class Reading(NamedTuple):
    graph: Graph
    series: Series
    power: float
    speed: float
    doubt: float


def reading_at(power: float, graphs: Sequence[Graph], loading: Loading) -> Reading:
    every = [(graph, series) for graph in graphs for series in graph.series]
    calm = [(graph, series) for graph, series in every if not series.has_margin]
    best = max((series.fit for _, series in calm), default=Fit.UNNAMED)
    if best < Fit.SCANTLING:
        raise NotReadError(_why_none([series for _, series in every], loading))
    readings = [_read(graph, series, power) for graph, series in calm if series.fit == best]
    first = min(readings, key=lambda reading: reading.doubt)
    if any(abs(other.speed - first.speed) > other.doubt + first.doubt for other in readings):
        raise NotReadError("more than one curve is labelled for the ship's draught, and they differ")
    if first.doubt > _MOST_DOUBT * first.speed:
        raise NotReadError(f"its scales give the speed only to ±{first.doubt:.2f} kn")
    if _is_only_a_claim(first):
        raise NotReadError(f'its curves carry no labels but "{first.series.name}", which may mark the stated point')
    if _is_out_of_order(first, loading):
        raise NotReadError("its curves do not lie in the order that their labels imply")
    return first


def _why_none(series: list[Series], loading: Loading) -> str:
    wanted = f"{CONTAINER_PERCENT}% of the deadweight" if loading.is_container_ship else "the summer load draught"
    if all(each.fit == Fit.UNNAMED for each in series):
        return "its curves carry no labels that we could tie to them"
    if any(each.fit >= Fit.SCANTLING for each in series):
        return f"its curve for {wanted} seems to include a sea margin"
    names = ", ".join(f'"{each.name}"' for each in series if each.name)
    return f"we found no curve labelled for {wanted}, only {names}"


def _read(graph: Graph, series: Series, power: float) -> Reading:
    speed = series.speed_at(power)
    if speed is None:
        low, high = series.points[0][0], series.points[-1][0]
        raise NotReadError(f"P_ME, {power:,.0f} kW, lies beyond the curve as traced ({low:,.0f} to {high:,.0f} kW)")
    return Reading(graph, series, power, speed, graph.doubt(series, power, speed))


def _is_only_a_claim(reading: Reading) -> bool:
    others = [each for each in reading.graph.series if each is not reading.series]
    is_bare = re.fullmatch(r"(?i)\W*(?:attained )?EE[XD][Il1](?: speed)?\W*", reading.series.name)
    return bool(is_bare and others) and not any(each.name for each in others)


def _is_out_of_order(reading: Reading, loading: Loading) -> bool:
    """A deeper ship is slower. A curve that breaks this has probably been given its neighbour's label."""
    for other in reading.graph.series:
        speed = other.speed_at(reading.power)
        if other.has_margin or speed is None or speed > reading.speed - reading.doubt:
            continue
        may_be_deeper = loading.is_container_ship or other.fit == Fit.SCANTLING or "scantling" in other.name.lower()
        if other.fit == Fit.BALLAST or not may_be_deeper:
            return True
    return False
