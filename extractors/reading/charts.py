"""Where a page's charts and schematics are, with their ticks, axis titles and legends."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from statistics import median

from extractors.page import Rule, Word
from extractors.reading.geometry import area, around, common, grown, holds, middle, touches
from extractors.reading.schematics import find_schematics
from verify.report import Box

# Distances are in font sizes.
_ALIGNED = 0.6
_LEAST_STEP = 1.3
_TICKS_FROM_AXIS = 1.8
_TITLE_REACH = 2.3
_SIDE_TITLE = 3.0
_USUAL_SIZE = 10.0
_OFF_SCALE = 0.06
"""In steps from one tick to the next."""
_FEWEST_TICKS = 3
_MOST_TITLE_WORDS = 9
_TEXT_SHARE = 0.12

_GROUPED = re.compile(r"-?[1-9]\d{0,2}(?:[,.' ]\d{3})+")
_TICK = re.compile(rf"{_GROUPED.pattern}|-?\d{{1,9}}(?:[.,]\d{{1,3}})?")
# A tick mark that runs into a 0 is erased with its side.
_CUT_ZERO = re.compile(r"(?:(?<=\d)|^)[CO(]$")
_UNIT = re.compile(r"[(\[][^\s\d]{1,8}[)\]]")
_CAPTION = re.compile(r"fig|abb|bild|diagram|chart|graph|table|note|source|[图図表]|그림|\d+\.\d", re.IGNORECASE)

_Tick = tuple[float, float, Word]
"""Place along the axis, value and word."""


def find_charts(words: Sequence[Word], rules: Sequence[Rule], plots: Sequence[Box] = ()) -> tuple[Box, ...]:
    """`plots` are known from their curves. Others are found by their two scales, which is all that a scan offers."""
    size = median(word.size for word in words) if words else _USUAL_SIZE
    figures = [word for word in map(_without_tick_mark, words) if _TICK.fullmatch(word.text)]
    charts: list[Box] = []
    for plot in [*plots, *_between_scales(figures, rules)]:
        if _is_mostly_empty(plot, words):
            chart = _with_labels(plot, words, figures, size)
            same = [other for other in charts if area(common(other, chart)) > area(min(other, chart, key=area)) / 2]
            charts = [other for other in charts if other not in same] + [reduce(around, same, chart)]
    schematics = [box for box in find_schematics(rules, size) if not any(touches(box, chart) for chart in charts)]
    return (*charts, *(box for box in schematics if _holds_few(box, figures, words)))


def _without_tick_mark(word: Word) -> Word:
    if word.source != "ocr":
        return word
    if word.text.endswith("-"):
        return word._replace(text=word.text[:-1], x1=word.x1 - _ALIGNED * word.size)
    return word._replace(text=_CUT_ZERO.sub("0", word.text))


def _inside(box: Box, words: Sequence[Word]) -> list[Word]:
    return [word for word in words if holds(box, *middle(word[1:5]))]


def _is_mostly_empty(plot: Box, words: Sequence[Word]) -> bool:
    return sum(area(word[1:5]) for word in _inside(plot, words) if _is_legible(word)) < _TEXT_SHARE * area(plot)


def _is_legible(word: Word) -> bool:
    """OCR makes large, short words of the pieces of a curve."""
    return word.source != "ocr" or (len(word.text) > 1 and word.size < 2 * _USUAL_SIZE)


def _holds_few(box: Box, figures: Sequence[Word], words: Sequence[Word]) -> bool:
    """A flow chart of a calculation is read like any text."""
    return 4 * sum(len(word.text) > 2 for word in _inside(box, figures)) <= len(_inside(box, words))


def _value(word: Word) -> float:
    return float(re.sub(r"[,.' ]", "", word.text) if _GROUPED.fullmatch(word.text) else word.text.replace(",", "."))


def _between_scales(figures: Sequence[Word], rules: Sequence[Rule]) -> Iterator[Box]:
    """A scale that rises up the page, and another that runs to the right from under its foot."""
    columns = _aligned(figures, [word.x1 for word in figures])
    upright = [s for column in columns for s in _scales([(-word.baseline, _value(word), word) for word in column])]
    rows = _aligned(figures, [word.baseline for word in figures]) if upright else []
    level = [s for row in rows for s in _scales([((word.x0 + word.x1) / 2, _value(word), word) for word in row])]
    for rising in upright:
        foot, head, rise = rising[0][2], rising[-1][2], rising[1][0] - rising[0][0]
        for running in level:
            first, last, run = running[0][2], running[-1][2], running[1][0] - running[0][0]
            is_below = 0 < first.baseline - foot.baseline < 2 * rise + _TICKS_FROM_AXIS * foot.size
            if is_below and -foot.size < running[0][0] - foot.x1 < 2 * run + foot.size:
                plot = (foot.x1, head.y0, last.x1, first.y0)
                # The cells of a table would fill the plot with figures.
                inner = _inside(grown(plot, -foot.size), figures)
                if sum(map(_is_legible, inner)) < len(rising) + len(running):
                    yield _to_the_axes(plot, rules, rise, run)


def _aligned(words: Sequence[Word], places: Sequence[float]) -> list[list[Word]]:
    groups: list[list[Word]] = []
    last = float("-inf")
    for place, word in sorted(zip(places, words, strict=True), key=lambda pair: pair[0]):
        if place - last > _ALIGNED * word.size:
            groups.append([])
        groups[-1].append(word)
        last = place
    return [group for group in groups if len(group) >= _FEWEST_TICKS]


def _scales(ticks: list[_Tick]) -> Iterator[list[_Tick]]:
    """Runs of figures whose values grow in proportion to their places. OCR may miss or misread one."""
    ticks.sort(key=lambda tick: tick[0])
    used: set[Word] = set()
    for first, second in pairwise(ticks):
        step, growth = second[0] - first[0], second[1] - first[1]
        if first[2] in used or growth <= 0 or step < _LEAST_STEP * first[2].size:
            continue
        scale = [first]
        for tick in ticks:
            steps = (tick[1] - first[1]) / growth
            is_next = 0 < tick[0] - scale[-1][0] < 3.5 * step and abs(2 * steps - round(2 * steps)) < 1e-6
            if is_next and abs((tick[0] - first[0]) / step - steps) < _OFF_SCALE * max(1.0, steps):
                scale.append(tick)
        if len(scale) >= _FEWEST_TICKS:
            used.update(tick[2] for tick in scale)
            yield scale


def _to_the_axes(plot: Box, rules: Sequence[Rule], rise: float, run: float) -> Box:
    """The axes run on for up to a step past their last ticks."""
    x0, y0, x1, y1 = plot
    limit = (x0 - run / 4, y0 - 2 * rise, x1 + 2 * run, y1 + rise / 4)
    lines = (rule for rule in rules if holds(limit, *rule[:2]) and holds(limit, *rule[2:]))
    long = (r for r in lines if touches(r, plot) and (r.x1 - r.x0 > (x1 - x0) / 2 or r.y1 - r.y0 > (y1 - y0) / 2))
    return reduce(around, long, plot)


def _with_labels(plot: Box, words: Sequence[Word], figures: Sequence[Word], size: float) -> Box:
    reach = grown(plot, _TICKS_FROM_AXIS * size)
    ticks = [
        word for word in figures if touches(reach, word[1:5]) and word.y1 > plot[1] and _is_tick(word, plot, words)
    ]
    x0, y0, _, y1 = chart = reduce(around, (word[1:5] for word in ticks), plot)
    below = [word for word in words if 0 < (word.y0 + word.y1) / 2 - y1 < _TITLE_REACH * size]
    title = [word for word in below if word.baseline - min(other.baseline for other in below) < _ALIGNED * size]
    if _is_axis_title(sorted(title, key=lambda word: word.x0), plot):
        chart = reduce(around, (word[1:5] for word in title), chart)
    above = _inside((x0 - _SIDE_TITLE * size, y0 - _TITLE_REACH * size, plot[2], y0), words)
    if len(above) <= _MOST_TITLE_WORDS // 2 and any(_UNIT.fullmatch(word.text) for word in above):
        chart = reduce(around, (word[1:5] for word in above), chart)
    # OCR reads the title that runs up the side as stray letters.
    side = _inside((x0 - _SIDE_TITLE * size, y0, x0, y1), words)
    return reduce(around, (word[1:5] for word in side if word.source == "ocr" and len(word.text) < 4), chart)


def _is_tick(figure: Word, plot: Box, words: Sequence[Word]) -> bool:
    """Unlike the number of a caption, a tick below the plot has no word close before it."""
    return figure.y0 < plot[3] or not any(
        abs(word.baseline - figure.baseline) < _ALIGNED * figure.size
        and 0 < figure.x0 - word.x1 < figure.size
        and word.text[0].isalpha()
        for word in words
    )


def _is_axis_title(line: list[Word], plot: Box) -> bool:
    if not 0 < len(line) <= _MOST_TITLE_WORDS or _CAPTION.match(line[0].text) or any("=" in w.text for w in line):
        return False
    indent = (plot[2] - plot[0]) / 8
    return line[0].x0 > plot[0] + indent and line[-1].x1 < plot[2] + indent
