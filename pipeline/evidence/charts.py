"""The two plots of the report, as geometry for an SVG template."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pipeline.evidence.wording import label, number_text, reading_text
from verify.plots import required_curve, ship_size, speed_power_curve
from verify.report import Report

Point = tuple[float, float]
Tick = tuple[float, str]

_AREA = (46, 6, 312, 166)
_LARGEST = 1e9


@dataclass(frozen=True)
class Series:
    style: Literal["curve", "reference", "guide", "ours", "stated", "point"]
    points: Sequence[Point]
    label: str = ""

    @property
    def is_line(self) -> bool:
        return self.style in ("curve", "reference", "guide")


@dataclass(frozen=True)
class Chart:
    title: str
    remark: str
    x_title: str
    y_title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    series: list[Series]
    area: tuple[int, int, int, int] = _AREA


class _Axis:
    """A range of round numbers that holds all the values, laid between two positions."""

    def __init__(self, values: Sequence[float], start: float, end: float, most_ticks: int) -> None:
        low, high = min(values), max(values)
        margin = 0.03 * (high - low) or 0.1 * high
        rough = (high - low + 2 * margin) / most_ticks
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(factor * power for factor in (1, 2, 2.5, 5, 10) if factor * power >= rough)
        first, last = max(0, math.floor((low - margin) / step)), math.ceil((high + margin) / step)
        self.low, self.high, self._start, self._end = first * step, last * step, start, end
        self.ticks = [(self.place(count * step), f"{count * step:,.9g}") for count in range(first, last + 1)]

    def place(self, value: float) -> float:
        return round(self._start + (value - self.low) / (self.high - self.low) * (self._end - self._start), 1)


def required_chart(report: Report) -> Chart | None:
    curve, place = required_curve(report), ship_size(report)
    if len(curve) < 2 or place is None:
        return None
    (size_name, size), index = place, report.index or "index"
    required, ours = _computed(report, "required"), _computed(report, "attained")
    series = [Series("curve", curve, f"Required {index}" + (f", here {number_text(required)}" if required else ""))]
    if ours:
        series.append(Series("ours", [(size, ours)], f"Attained, recomputed {number_text(ours)}"))
    series += _stated_point(report, "attained", "Attained", x=size)
    x, y = _axes(series)
    series.insert(0, Series("guide", [(size, y.low), (size, y.high)]))
    per = "t" if size_name == "dwt" else "GT"
    return Chart(
        f"Attained against required {index}",
        "On or below the line complies.",
        "Deadweight (t)" if size_name == "dwt" else label(size_name),
        f"g CO₂/({per}·nm)",
        x.ticks,
        y.ticks,
        _placed(series, x, y),
    )


def speed_power_chart(report: Report) -> Chart | None:
    curve = [point for point in speed_power_curve(report) if 0 < min(point) <= max(point) < _LARGEST]
    if len(curve) < 2:
        return None
    from_table = curve[0][0] in (each.value for name, each in report.stated.items() if name.startswith("curve_speed."))
    name = "Traced from the graph" if report.graph else "The file's table"
    series = [Series("curve", curve, name if from_table else "Cube law")]
    if from_table and not report.graph:
        series.append(Series("point", curve))
    v_ref, power = _computed(report, "v_ref"), _computed(report, "p_propulsion") or _computed(report, "p_me")
    if v_ref and power:
        series.append(Series("ours", [(v_ref, power)], f"V_ref {number_text(v_ref)} kn at {power:,.0f} kW"))
    series += _stated_point(report, "v_ref", "V_ref", y=power)
    limit = _computed(report, "mcr_lim") or _stated(report, "mcr_lim")
    x, y = _axes(series, [(curve[0][0], limit)] if limit else [])
    if limit:
        series.append(Series("reference", [(x.low, limit), (x.high, limit)], f"Power limit {limit:,.0f} kW"))
    if v_ref and power:
        series.insert(0, Series("guide", [(x.low, power), (v_ref, power), (v_ref, y.low)]))
    remark = "" if from_table else "The file has no table that we read; the cube law through V_ref is for orientation."
    return Chart("Speed and power", remark, "Speed (kn)", "Power (kW)", x.ticks, y.ticks, _placed(series, x, y))


def _drawable(value: object) -> float | None:
    return value if isinstance(value, float) and 1 / _LARGEST < value < _LARGEST else None


def _computed(report: Report, name: str) -> float | None:
    return _drawable(report.computed[name].value) if name in report.computed else None


def _stated(report: Report, name: str) -> float | None:
    return _drawable(report.stated[name].value) if name in report.stated else None


def _stated_point(
    report: Report, name: str, title: str, x: float | None = None, y: float | None = None
) -> list[Series]:
    """The stated value, on whichever axis is left open."""
    value = _stated(report, name)
    if not value or not (x or y):
        return []
    origin = "corrected" if report.stated[name].source == "correction" else "stated"
    return [
        Series("stated", [(x or value, y or value)], f"{title}, {origin} {reading_text(name, report.stated[name])}")
    ]


def _axes(series: list[Series], also: Sequence[Point] = ()) -> tuple[_Axis, _Axis]:
    xs, ys = zip(*also, *(point for each in series for point in each.points), strict=True)
    left, top, right, bottom = _AREA
    return _Axis(xs, left, right, most_ticks=5), _Axis(ys, bottom, top, most_ticks=6)


def _placed(series: list[Series], x: _Axis, y: _Axis) -> list[Series]:
    return [replace(each, points=[(x.place(a), y.place(b)) for a, b in each.points]) for each in series]
