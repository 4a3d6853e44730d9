"""A figure's curves in knots and kW, each with its name and its uncertainty."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from extractors.graphs.axes import Plot, plots_of
from extractors.graphs.conditions import Fit, Loading, has_margin, is_calm
from extractors.graphs.figure import Figure, Label, NotReadError, Stroke, to_box
from extractors.graphs.legends import spelt_out
from extractors.graphs.naming import names_of
from extractors.reading.geometry import holds
from verify import interpolation

_EXPONENTS = (1.8, 7.5)
"""Power grows about as the cube of speed. A curve of revolutions, on its own axis, grows far more slowly."""
_LEAST_DOUBT = {False: 0.001, True: 0.002}
"""Of the speed, for paths and for pixels."""
_UNNUMBERED = 3
"""Steps of a scale past its last number, since the last ones may not have been made out."""
# In font sizes.
_LEGEND_REACH = 22.0
_TITLE_REACH = 7.0
_BREAK = 1.0


@dataclass(frozen=True, eq=False)
class Series:
    points: tuple[tuple[float, float], ...]
    """(kW, knots), both rising."""
    scatter: float
    name: str
    fit: Fit
    has_margin: bool

    def speed_at(self, power: float) -> float | None:
        is_within = self.points[0][0] <= power <= self.points[-1][0]
        return interpolation.power_law(self.points, power) if is_within else None


@dataclass(frozen=True, eq=False)
class Graph:
    page: int
    figure: Figure
    plot: Plot
    series: tuple[Series, ...]

    def doubt(self, series: Series, power: float, speed: float) -> float:
        """In knots: the scales' and the line's, and the bow of the curve between two drawn points."""
        low, high = max(series.points[0][0], 0.97 * power), min(series.points[-1][0], 1.03 * power)
        gain = ((series.speed_at(high) or speed) - (series.speed_at(low) or speed)) / (high - low)
        along, up = self.plot.speed.gain(speed), self.plot.power.gain(power) * gain
        placing = math.hypot(self.plot.speed.doubt * along, self.plot.power.doubt * up)
        bow = abs(speed - interpolation.linear(series.points, power))
        drawn = placing + series.scatter * math.hypot(along, up)
        return bow + max(drawn, _LEAST_DOUBT[self.figure.is_picture] * speed)


def graphs_of(figure: Figure, page: int, loading: Loading) -> list[Graph]:
    plots = plots_of(figure)
    graphs = []
    for plot in plots:
        if re.search(r"(?i)effective|\bEHP\b|\bP ?E\b", plot.power.title):
            continue
        numbers = {*plot.speed.numbers, *plot.power.numbers}
        labels = [label for label in figure.labels if label not in numbers and _belongs(label, plot, plots)]
        labels = spelt_out(labels, loading.is_a_name)
        graphs.append(Graph(page, figure, plot, _series(figure, plot, labels, loading)))
    if plots and not any(graph.series for graph in graphs):
        raise NotReadError("no curve of engine power could be traced in it")
    return graphs


def _belongs(label: Label, plot: Plot, plots: list[Plot]) -> bool:
    distance = to_box((label.x, label.y), plot.box)
    is_nearest = all(distance <= to_box((label.x, label.y), other.box) for other in plots)
    return is_nearest and distance < _LEGEND_REACH * plot.speed.size


def _series(figure: Figure, plot: Plot, labels: list[Label], loading: Loading) -> tuple[Series, ...]:
    traced = [(curve, points) for curve in _bridged(figure.curves, labels) if (points := _in_units(curve, plot))]
    names = names_of([curve for curve, _ in traced], labels, figure, loading.is_a_name)
    taken = " ".join(text for own in names for text in own)
    near = [
        label
        for label in labels
        if label.text not in taken and to_box((label.x, label.y), plot.box) < _TITLE_REACH * plot.speed.size
    ]
    around = [label.text for label in near]
    # A note is read whole, since a line may end between "no" and "sea margin".
    note = " ".join(
        label.text for label in sorted(labels, key=lambda each: (round(each.y), each.x)) if label.text not in taken
    )
    # A title or a note speaks for every curve whose own label does not.
    said = [text for text in around if loading.fit(text) > Fit.UNNAMED]
    titles = [label.text for label in near if label.text in said and _is_a_title(label, plot)]
    is_said_once = bool(titles) and len({loading.fit(text) for text in said}) == 1
    are_all_unnamed = all(loading.fit(text) == Fit.UNNAMED for own in names for text in own)
    some_have_margin = any(has_margin(text) for own in names for text in own)
    series = []
    for (curve, points), own in zip(traced, names, strict=True):
        if is_said_once and are_all_unnamed and (len(traced) == 1 or (len(traced) == 2 and some_have_margin)):
            own = [titles[0], *own]
        name = ", ".join(dict.fromkeys(own))
        fits = {loading.fit(text) for text in own} - {Fit.UNNAMED}
        fit = fits.pop() if len(fits) == 1 else Fit.UNNAMED
        is_noted = not is_calm(name) and not some_have_margin and any(map(has_margin, around)) and not is_calm(note)
        series.append(Series(points, curve.scatter, name, fit, any(map(has_margin, own)) or is_noted))
    return tuple(series)


def _bridged(curves: Sequence[Stroke], labels: Sequence[Label]) -> list[Stroke]:
    """A curve may break off for its label, and go on after it."""
    whole = list(curves)
    for label in (each for each in labels if not each.is_level):
        first, last = label.spine(2)
        before = [each for each in whole if math.dist(each.points[-1], first) < _BREAK * label.size]
        after = [each for each in whole if math.dist(each.points[0], last) < _BREAK * label.size]
        if len(before) == len(after) == 1 and before[0].points[-1][0] < after[0].points[0][0]:
            scatter = max(before[0].scatter, after[0].scatter)
            joined = Stroke(before[0].points + after[0].points, before[0].style, scatter)
            whole = [*(each for each in whole if each not in before + after), joined]
    return whole


def _is_a_title(label: Label, plot: Plot) -> bool:
    """Running text says which curve the file claims to use, not which one is drawn."""
    x0, _, x1, _ = plot.box
    is_centred = abs(label.x - (x0 + x1) / 2) < 0.1 * (x1 - x0) and label.length < x1 - x0 and label.text[-1] != "."
    return is_centred or holds(plot.box, label.x, label.y) or label.text.lower().startswith("fig")


def _in_units(curve: Stroke, plot: Plot) -> tuple[tuple[float, float], ...]:
    """Empty unless it is a curve of power against speed in this plot."""
    level, upright = (plot.speed, plot.power) if plot.speed.is_level else (plot.power, plot.speed)
    x0, y0, x1, y1 = plot.box
    across, up = _UNNUMBERED * level.step, _UNNUMBERED * upright.step
    room = (x0 - across, y0 - up, x1 + across, y1 + up)
    points: list[tuple[float, float]] = []
    for point in (each for each in curve.points if holds(room, *each)):
        power, speed = plot.power.value(point), plot.speed.value(point)
        last = points[-1] if points else (0.0, 0.0)
        if power > last[0] and speed > last[1]:
            points.append((power, speed))
    if len(points) < max(3, len(curve.points) / 3) or points[-1][0] < 1.25 * points[0][0]:
        return ()
    exponent = math.log(points[-1][0] / points[0][0]) / math.log(points[-1][1] / points[0][1])
    return tuple(points) if _EXPONENTS[0] < exponent < _EXPONENTS[1] else ()
