"""Scales fitted to their numbers, and the plots that a speed scale and a power scale make."""

import math
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from statistics import linear_regression, median
from typing import NamedTuple

from extractors.graphs.figure import Figure, Label, NotReadError, Point, to_box
from extractors.graphs.titles import (
    is_a_multiplier,
    is_speed,
    names_a_unit,
    names_both_axes,
    number_of,
    to_kilowatts,
    unit_of,
)
from verify.report import Box

# In font sizes.
_ALIGNED = 0.45
_OFF_SCALE = 0.3
_OFF_MARK = 0.09
_UNMARKED = {True: 0.1, False: 0.2}
"""How far a number may stand from a place that no tick shows: centred below it, or beside it."""
_TITLE_REACH = 5.5
_FEWEST_NUMBERS, _SURE_COUNT = 3, 4
_MOST_NUMBERS = 60


class Scale(NamedTuple):
    is_level: bool
    slope: float
    offset: float
    numbers: tuple[Label, ...]
    doubt: float
    """How far a place on it may be off, in the figure's units."""
    title: str = ""
    is_logarithmic: bool = False
    unit: float = 1.0

    def value(self, point: Point) -> float:
        along = self.offset + self.slope * point[not self.is_level]
        return self.unit * (math.exp(along) if self.is_logarithmic else along)

    def place(self, value: float) -> float:
        return (_along(value / self.unit, self.is_logarithmic) - self.offset) / self.slope

    def gain(self, value: float) -> float:
        """By how much the value changes over one unit of the figure."""
        return abs(self.slope) * (value if self.is_logarithmic else self.unit)

    @property
    def limits(self) -> tuple[float, float]:
        low, high = sorted(self.value((end, end)) for end in self.ends)
        return low, high

    @property
    def ends(self) -> tuple[float, float]:
        places = [(each.x, each.y)[not self.is_level] for each in self.numbers]
        return min(places), max(places)

    @property
    def across(self) -> float:
        return median((each.x, each.y)[self.is_level] for each in self.numbers)

    @property
    def size(self) -> float:
        return median(each.size for each in self.numbers)

    @property
    def step(self) -> float:
        return (self.ends[1] - self.ends[0]) / (len(self.numbers) - 1)


class Plot(NamedTuple):
    speed: Scale
    """In knots."""
    power: Scale
    """In kW."""
    box: Box

    def point(self, speed: float, power: float) -> Point:
        places = self.speed.place(speed), self.power.place(power)
        return places if self.speed.is_level else places[::-1]


def plots_of(figure: Figure) -> list[Plot]:
    """Empty where the figure shows no sign of being a speed-power graph."""
    numbers = [(label, value) for label in figure.labels if (value := number_of(label.text)) is not None]
    rows = list(_scales(numbers, True, [lambda label: label.y]))
    columns = list(
        _scales(numbers, False, [lambda label: label.right, lambda label: label.left, lambda label: label.x])
    )
    pairs = [(row, column) for row in rows for column in columns if _meet(row, column)]
    plots: list[Plot] = []
    trouble = "its axes carry no numbers that make two even scales"
    for row, column in (*pairs, *_sharing(rows, columns, pairs, [label for label, _ in numbers])):
        box = (row.ends[0], column.ends[0], row.ends[1], column.ends[1])
        level, upright = (_titled(_on_its_marks(scale, figure, box), figure.labels, box) for scale in (row, column))
        for speed, power in ((level, upright), (upright, level)):
            if not is_speed(speed.title, speed.limits[1]):
                continue
            if not (unit := to_kilowatts(power.title)):
                trouble = "its power axis names no one unit"
            elif not any(plot.speed.numbers == speed.numbers and _overlap(plot.box, box) for plot in plots):
                plots.append(Plot(speed, power._replace(unit=unit), box))
    if not plots and figure.curves and names_both_axes([label.text for label in figure.labels]):
        raise NotReadError(trouble)
    return plots


def _along(value: float, is_logarithmic: bool) -> float:
    return math.log(value) if is_logarithmic else value


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _scales(
    numbers: list[tuple[Label, float]], is_level: bool, edges: list[Callable[[Label], float]]
) -> Iterator[Scale]:
    used: set[Label] = set()
    for edge in edges:
        groups: list[list[tuple[Label, float]]] = []
        for label, value in sorted(numbers, key=lambda number: edge(number[0])):
            if not groups or edge(label) - edge(groups[-1][-1][0]) > _ALIGNED * label.size:
                groups.append([])
            groups[-1].append((label, value))
        for group in groups:
            # Two plots may stand side by side or one above the other.
            while scale := _best_fitted([each for each in group if each[0] not in used][:_MOST_NUMBERS], is_level):
                used.update(scale.numbers)
                yield scale


def _best_fitted(group: list[tuple[Label, float]], is_level: bool) -> Scale | None:
    even = _fitted(group, is_level, is_logarithmic=False)
    if even and len(even.numbers) > len(group) - 2:
        return even
    # A stretch of an even scale passes for a logarithmic one, and the other way round.
    logarithmic = _fitted([each for each in group if each[1] > 0], is_level, is_logarithmic=True)
    is_better = logarithmic and len(logarithmic.numbers) > max(_SURE_COUNT, len(even.numbers) + 1 if even else 0)
    return logarithmic if is_better else even


def _fitted(group: list[tuple[Label, float]], is_level: bool, *, is_logarithmic: bool) -> Scale | None:
    """The line that most numbers lie on, provided that few between its ends do not: OCR may misread one."""
    if len(group) < _FEWEST_NUMBERS:
        return None
    ticks = sorted(((label.x, label.y)[not is_level], _along(value, is_logarithmic), label) for label, value in group)
    best: list[tuple[float, float, Label]] = []
    for (p0, v0, first), (p1, v1, _) in combinations(ticks, 2):
        if p1 - p0 > first.size and (v1 - v0) * (1 if is_level else -1) > 0 and len(best) < len(ticks):
            on_it = [t for t in ticks if abs(p0 + (t[1] - v0) * (p1 - p0) / (v1 - v0) - t[0]) < _OFF_SCALE * first.size]
            best = max(best, on_it, key=len)
    values = sorted({value for _, value, _ in best})
    if len(values) < _FEWEST_NUMBERS:
        return None
    if len(values) < _SURE_COUNT and not math.isclose(values[0] + values[2], 2 * values[1]):
        return None
    # A number that tick marks have cut up leaves single digits, which say nothing against the scale.
    shortest = min(len(label.text) for _, _, label in best) - 1
    between = (label for place, _, label in ticks if best[0][0] <= place <= best[-1][0])
    if len(best) < 0.65 * sum(len(label.text) >= shortest for label in between):
        return None
    slope, offset = linear_regression([tick[0] for tick in best], [tick[1] for tick in best])
    doubt = _UNMARKED[is_level] * best[0][2].size
    return Scale(is_level, slope, offset, tuple(tick[2] for tick in best), doubt, is_logarithmic=is_logarithmic)


def _is_at_an_end(scale: Scale, other: Scale) -> bool:
    # A second scale may cover only part of its side.
    (low, high), reach = other.ends, (2.2 if len(other.numbers) >= _SURE_COUNT else 1) * other.step + 4 * scale.size
    return low - reach < scale.across < low + scale.size or high - scale.size < scale.across < high + reach


def _meet(row: Scale, column: Scale) -> bool:
    return _is_at_an_end(row, column) and _is_at_an_end(column, row)


def _sharing(
    rows: list[Scale], columns: list[Scale], pairs: list[tuple[Scale, Scale]], numbers: list[Label]
) -> Iterator[tuple[Scale, Scale]]:
    """A panel with no numbers on one side takes those of the panel that it is in line with."""
    paired = {scale for pair in pairs for scale in pair}
    for lone in (scale for scale in (*rows, *columns) if scale not in paired):
        for pair in pairs:
            twin, shared = pair if lone.is_level else pair[::-1]
            low, high = shared.ends
            start = lone.ends[0] if lone.is_level else lone.ends[1]
            places = ((each.x, each.y) if lone.is_level else (each.y, each.x) for each in numbers)
            own = sum(abs(along - start) < lone.step + 3 * lone.size and low < up < high for along, up in places)
            if abs(twin.across - lone.across) < 1.5 * lone.size and own < 2:
                yield (lone, shared) if lone.is_level else (shared, lone)


def _on_its_marks(scale: Scale, figure: Figure, box: Box) -> Scale:
    """Numbers are set only roughly at their places. The ticks and grid lines are exact."""
    inwards = 1.0 if scale.across < (box[scale.is_level] + box[2 + scale.is_level]) / 2 else -1.0
    towards = (0.0, inwards) if scale.is_level else (inwards, 0.0)
    found = ((figure.mark_at(label, towards), number_of(label.text)) for label in scale.numbers)
    marks = [(at, _along(value, scale.is_logarithmic)) for at, value in found if at is not None and value is not None]
    while len(marks) >= max(3, 0.6 * len(scale.numbers)) and all(a[0] < b[0] for a, b in pairwise(marks)):
        slope, offset = linear_regression(*zip(*marks, strict=True))
        misses = [abs((value - offset) / slope - place) for place, value in marks]
        if max(misses) < _OFF_MARK * scale.size:
            return scale._replace(slope=slope, offset=offset, doubt=max(misses))
        del marks[misses.index(max(misses))]
    # Which part of a slanting number stands at its place is anybody's guess.
    return scale._replace(doubt=max(scale.doubt, *(abs(math.sin(2 * x.angle)) * x.length / 2 for x in scale.numbers)))


def _titled(scale: Scale, labels: Sequence[Label], box: Box) -> Scale:
    """A title stands outside the numbers, or at the far end of them."""
    (low, high), size, across = scale.ends, scale.size, scale.across
    outwards = -1 if across < (box[scale.is_level] + box[2 + scale.is_level]) / 2 else 1
    widest = 0.0 if scale.is_level else max(each.length if each.is_level else each.size for each in scale.numbers) / 2
    tip = (high, across, high + scale.step, across)
    if not scale.is_level:
        tip = (across - widest, low - scale.step, across + widest, low)
    beside, at_the_tip = [], []
    for label in labels:
        if number_of(label.text) is not None or len(label.text) > 60:
            continue
        along = (label.x, label.y)[not scale.is_level]
        out = min(outwards * (point[scale.is_level] - across) for point in label.spine(2)) - widest
        if 0 < out < _TITLE_REACH * size and low - size < along < high + scale.step:
            beside.append((out, label.text))
        elif min(to_box(point, tip) for point in label.spine()) < 3.5 * size and len(label.text) < 30:
            at_the_tip.append(label.text)
    nearest = min((out for out, text in beside if len(text) > 1), default=0.0)
    title = " ".join(text for out, text in beside if out < nearest + (0.7 if scale.is_level else 2.0) * size)
    # "×1000" is often set apart, at the tip.
    title = f"{title} {unit_of([each.text for each in scale.numbers])}".strip()
    extra = [text for text in at_the_tip if not names_a_unit(title) or is_a_multiplier(text)]
    return scale._replace(title=unicodedata.normalize("NFKC", " ".join([title, *extra])))
