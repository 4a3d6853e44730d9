"""Scales fitted to their numbers, and the plots that a speed scale and a power scale make."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from statistics import linear_regression, median
from typing import NamedTuple

from extractors.graphs.figure import Figure, Label, NotReadError, Point, to_box
from verify.report import Box

# In font sizes.
_ALIGNED = 0.45
_OFF_SCALE = 0.3
_OFF_MARK = 0.09
_UNMARKED = {True: 0.1, False: 0.2}
"""How far a number may stand from a place that no tick shows: centred below it, or beside it."""
_TITLE_REACH = 5.5
_FEWEST_NUMBERS = 4
_MOST_NUMBERS = 60
_FASTEST = 50.0

_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[,.' ’]\d{3})+")
_PLAIN = re.compile(r"(\d{1,6}(?:[.,]\d{1,2})?)(k?)")
_KNOTS = re.compile(r"(?i)(?<![a-z])(?:kn|kts?|knots?|knoten|n[oœ]e?uds|nudos)(?![a-z])|节|ノット|노트")
_OTHER_SPEED = re.compile(r"(?i)m/s|km/h|rpm|r/min|min-1|froude")
_POWER = re.compile(r"(?i)power|output|leistung|puissance|[bs]hp|功率|出力|馬力")
_UNITS = {"kw": 1.0, "mw": 1000.0, "ps": 0.7355, "cv": 0.7355, "hp": 0.7457}
_UNIT = re.compile(r"(?i)(?<![a-wyz])(kw|mw|ps|cv|hp)(?![a-z])")
_TIMES = re.compile(r"(?i)(?<![\d.,])(?:10[ ^]?([234])|1[,. ]?(0{1,4}))(?![\d%])|(thousand|'000)")


class Scale(NamedTuple):
    is_level: bool
    slope: float
    offset: float
    numbers: tuple[Label, ...]
    doubt: float
    """How far a place on it may be off, in the figure's units."""
    title: str = ""

    def value(self, point: Point) -> float:
        return self.offset + self.slope * point[not self.is_level]

    def place(self, value: float) -> float:
        return (value - self.offset) / self.slope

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
    numbers = [(label, value) for label in figure.labels if (value := _number(label.text)) is not None]
    rows = list(_scales(numbers, True, [lambda label: label.y]))
    columns = list(
        _scales(numbers, False, [lambda label: label.right, lambda label: label.left, lambda label: label.x])
    )
    plots: list[Plot] = []
    trouble = "its axes carry no numbers that make two even scales"
    for row, column in ((row, column) for row in rows for column in columns if _meet(row, column)):
        box = (row.ends[0], column.ends[0], row.ends[1], column.ends[1])
        level, upright = (_titled(_on_its_marks(scale, figure, box), figure.labels, box) for scale in (row, column))
        for speed, power in ((level, upright), (upright, level)):
            if not _is_speed(speed):
                continue
            if factor := _to_kilowatts(power.title):
                if not any(plot.speed.numbers == speed.numbers and _overlap(plot.box, box) for plot in plots):
                    plots.append(
                        Plot(speed, power._replace(slope=power.slope * factor, offset=power.offset * factor), box)
                    )
            else:
                trouble = "its power axis names no one unit"
    texts = [label.text for label in figure.labels if len(label.text) < 45]
    if not plots and figure.curves and any(map(_KNOTS.search, texts)) and any(map(_POWER.search, texts)):
        raise NotReadError(trouble)
    return plots


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _number(text: str) -> float | None:
    text = unicodedata.normalize("NFKC", text).strip(" -_一—–")
    if _GROUPED.fullmatch(text):
        return float(re.sub(r"\D", "", text))
    plain = _PLAIN.fullmatch(text)
    return float(plain[1].replace(",", ".")) * (1000 if plain[2] else 1) if plain else None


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
            while scale := _fitted([each for each in group if each[0] not in used][:_MOST_NUMBERS], is_level):
                used.update(scale.numbers)
                yield scale


def _fitted(group: list[tuple[Label, float]], is_level: bool) -> Scale | None:
    """The line that most numbers lie on, provided that few between its ends do not: OCR may misread one."""
    if len(group) < _FEWEST_NUMBERS:
        return None
    ticks = sorted(((label.x, label.y)[not is_level], value, label) for label, value in group)
    best: list[tuple[float, float, Label]] = []
    for (p0, v0, first), (p1, v1, _) in combinations(ticks, 2):
        if p1 - p0 > first.size and (v1 - v0) * (1 if is_level else -1) > 0 and len(best) < len(ticks):
            on_it = [t for t in ticks if abs(p0 + (t[1] - v0) * (p1 - p0) / (v1 - v0) - t[0]) < _OFF_SCALE * first.size]
            best = max(best, on_it, key=len)
    if len({value for _, value, _ in best}) < _FEWEST_NUMBERS:
        return None
    if len(best) < 0.65 * sum(best[0][0] <= place <= best[-1][0] for place, _, _ in ticks):
        return None
    slope, offset = linear_regression([tick[0] for tick in best], [tick[1] for tick in best])
    return Scale(is_level, slope, offset, tuple(tick[2] for tick in best), _UNMARKED[is_level] * best[0][2].size)


def _meet(row: Scale, column: Scale) -> bool:
    """Whether each stands at an end of the other."""

    def is_at_an_end(scale: Scale, other: Scale) -> bool:
        (low, high), reach = other.ends, 2.2 * other.step + 4 * scale.size
        return low - reach < scale.across < low + scale.size or high - scale.size < scale.across < high + reach

    # A second scale may cover only part of its side.
    return is_at_an_end(row, column) and is_at_an_end(column, row)


def _on_its_marks(scale: Scale, figure: Figure, box: Box) -> Scale:
    """Numbers are set only roughly at their places. The ticks and grid lines are exact."""
    inwards = 1.0 if scale.across < (box[scale.is_level] + box[2 + scale.is_level]) / 2 else -1.0
    towards = (0.0, inwards) if scale.is_level else (inwards, 0.0)
    found = ((figure.mark_at(label, towards), _number(label.text)) for label in scale.numbers)
    marks = [(place, value) for place, value in found if place is not None and value is not None]
    while len(marks) >= max(3, 0.6 * len(scale.numbers)) and all(a[0] < b[0] for a, b in pairwise(marks)):
        slope, offset = linear_regression(*zip(*marks, strict=True))
        misses = [abs((value - offset) / slope - place) for place, value in marks]
        if max(misses) < _OFF_MARK * scale.size:
            return scale._replace(slope=slope, offset=offset, doubt=max(misses))
        del marks[misses.index(max(misses))]
    return scale


def _titled(scale: Scale, labels: Sequence[Label], box: Box) -> Scale:
    """A title stands outside the numbers, or at the far end of them."""
    (low, high), size, across = scale.ends, scale.size, scale.across
    outwards = -1 if across < (box[scale.is_level] + box[2 + scale.is_level]) / 2 else 1
    widest = 0.0 if scale.is_level else max(each.length for each in scale.numbers) / 2
    tip = (high, across, high + scale.step, across) if scale.is_level else (across - widest, low, across + widest, low)
    beside, at_the_tip = [], []
    for label in labels:
        if _number(label.text) is not None or len(label.text) > 60:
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
    is_whole = _KNOTS.search(title) or _UNIT.search(title)
    extra = [text for text in at_the_tip if not is_whole or re.fullmatch(r"(?i)\W*[x×] ?10[\d,³^ ]*\W*", text)]
    return scale._replace(title=unicodedata.normalize("NFKC", " ".join([title, *extra])))


def _is_speed(scale: Scale) -> bool:
    fastest = max(scale.offset + scale.slope * end for end in scale.ends)
    return bool(_KNOTS.search(scale.title)) and not _OTHER_SPEED.search(scale.title) and fastest <= _FASTEST


def _to_kilowatts(title: str) -> float | None:
    """ "BHP" alone names no unit: yards use it for brake power in kW, PS or hp."""
    # In "Ps [kW]" the first is the symbol for shaft power.
    units = {_UNITS[unit.lower()] for unit in _UNIT.findall(re.sub(r"(?i)\bps(?= ?[(\[].*[km]w)", "", title))}
    if len(units) != 1 or re.search(r"(?i)kwh", title):
        return None
    times = _TIMES.search(title)
    zeros = 0 if not times else int(times[1]) if times[1] else len(times[2] or "000")
    return float(units.pop() * 10**zeros)
