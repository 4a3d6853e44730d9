"""Which words of a text layer a drawn line strikes out, as against underlines, table rules and fraction bars."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from extractors.page import Matrix, Rule, Word
from extractors.reading.drawn import Drawn
from extractors.reading.geometry import holds, middle, move_box, move_point
from extractors.reading.strokes import Stroke
from verify.report import Box

# In font sizes. The band lies above the baseline; a double strike reaches both of its edges.
_LOWEST, _HIGHEST = 0.13, 0.55
_OVERHANG = 2.0
_CELL_GAP = 1.0
_NEXT_LINE = (0.3, 1.05)


class Strike(NamedTuple):
    """A stretch of a line of text."""

    baseline: float
    start: float
    end: float
    is_sure: bool = True
    """False where it may as well be the line of a form that was filled in too low."""


def find_strikes(
    words: Sequence[Word], rules: Sequence[Rule], charts: Sequence[Box], drawn: Drawn, to_upright: Matrix
) -> list[Strike]:
    level = sorted(Stroke(y0, x0, x1) for x0, y0, x1, y1 in rules if y0 == y1)
    slashes = list(_slashes(drawn, to_upright))
    if not level and not slashes:
        return []
    text = [w for w in words if not any(holds(chart, w.x0, w.baseline) for chart in charts)] if charts else words
    strikes = [
        strike
        for line, crossed in _crossings(text, level).items()
        if not _is_painted_over(line, crossed[0], drawn, to_upright)
        for strike in _strike(line, crossed, text, level)
    ]
    return strikes + [strike for slash in slashes for strike in _slashed(slash, text)]


def runs_through(rule: Rule, word: Word) -> bool:
    height = (word.baseline - rule.y0) / word.size
    return rule.y0 == rule.y1 and _LOWEST <= height <= _HIGHEST and rule.x0 < word.x1 and word.x0 < rule.x1


def _crossings(words: Sequence[Word], level: list[Stroke]) -> dict[Stroke, list[Word]]:
    heights = [line.at for line in level]
    near: dict[tuple[float, float], list[Stroke]] = {}
    crossed: dict[Stroke, list[Word]] = {}
    for word in words:
        if (key := (word.baseline, word.size)) not in near:
            top, bottom = word.baseline - _HIGHEST * word.size, word.baseline - _LOWEST * word.size
            near[key] = _joined(level[bisect_left(heights, top) : bisect_right(heights, bottom)])
        for line in near[key]:
            if min(line.end, word.x1) - max(line.start, word.x0) > min(0.35 * word.size, 0.8 * (word.x1 - word.x0)):
                crossed.setdefault(line, []).append(word)
    return {line: found for line, found in crossed.items() if any(map(str.isalnum, "".join(w.text for w in found)))}


def _joined(pieces: list[Stroke]) -> list[Stroke]:
    """A rule is often drawn cell by cell, and a strike word by word."""
    whole: list[Stroke] = []
    for piece in pieces:
        if whole and piece.at - whole[-1].at < 0.05 and -0.6 < piece.start - whole[-1].end < 0.6:
            whole[-1] = whole[-1]._replace(end=piece.end)
        else:
            whole.append(piece)
    return whole


def _strike(line: Stroke, crossed: list[Word], words: Sequence[Word], level: list[Stroke]) -> Iterator[Strike]:
    crossed = sorted(crossed, key=lambda word: word.x0)
    main = max(crossed, key=lambda word: word.size)
    size = main.size
    is_tight = max(crossed[0].x0 - line.start, line.end - crossed[-1].x1) < _OVERHANG * size
    is_row = any(b.x0 - a.x1 > _CELL_GAP * size for a, b in pairwise(crossed))
    # A rule between two rows runs through a cell that spans both. The rows' other cells lie above and below it.
    beside = [
        word.baseline - main.baseline
        for word in words
        if _NEXT_LINE[0] * size < abs(word.baseline - main.baseline) < _NEXT_LINE[1] * size
        and word.size > 0.85 * size
        and line.start < middle(word[1:5])[0] < line.end
    ]
    has_twin = any(abs(other.at - line.at) > size and abs(other.start - line.start) < 1 for other in level)
    if not is_tight and has_twin and min(beside, default=0) < 0 < max(beside, default=0):
        return
    is_sure = is_tight or is_row or len(crossed) > 3
    scripts = (w for w in words if w.size < 0.85 * size and abs(w.baseline - main.baseline) < 0.5 * size)
    for baseline in {word.baseline for word in (*crossed, *scripts)}:
        yield Strike(baseline, line.start, line.end, is_sure)


def _is_painted_over(line: Stroke, word: Word, drawn: Drawn, to_upright: Matrix) -> bool:
    """As the frame behind a legend is, or the grid under a filled cell."""
    x = (max(line.start, word.x0) + min(line.end, word.x1)) / 2
    for shape in reversed(drawn.shapes):
        if shape["type"] not in ("s", "f", "fs"):
            continue
        boxes = [item[1] for item in shape["items"] if item[0] == "re"] or [shape["rect"]]
        for x0, y0, x1, y1 in (move_box(box, to_upright) for box in boxes):
            if x0 <= x <= x1 and y0 - 0.1 <= line.at <= y1 + 0.1:
                is_slab = shape["type"] != "s" and y1 - y0 > 0.5 * word.size
                if not is_slab or shape.get("fill_opacity", 1) > 0.85:
                    # The edge of a shaded band is a rule to the layout, but it is no line to the eye.
                    return is_slab
    return False


def _slashes(drawn: Drawn, to_upright: Matrix) -> Iterator[Box]:
    """The two ends of each sloping line that stands alone, or as one of a cross."""
    for shape in drawn.shapes:
        if shape["type"] == "s" and len(shape["items"]) <= 2:
            for kind, *ends in shape["items"]:
                if kind == "l" and ends[0][1] != ends[1][1] and ends[0][0] != ends[1][0]:
                    left, right = sorted(move_point(x, y, to_upright) for x, y in ends)
                    if 0.5 < abs(left[1] - right[1]) < min(30, right[0] - left[0]):
                        yield (*left, *right)


def _slashed(slash: Box, words: Sequence[Word]) -> Iterator[Strike]:
    x0, y0, x1, y1 = slash
    for word in words:
        if abs(word.baseline - 0.33 * word.size - (y0 + y1) / 2) < 0.25 * word.size and word.text[0].isalnum():
            width = word.x1 - word.x0
            if min(x1, word.x1) - max(x0, word.x0) > 0.75 * width and abs(y1 - y0) < 2.2 * word.size:
                yield Strike(word.baseline, word.x0, word.x1, is_sure=x1 - x0 < width + 2 * _OVERHANG * word.size)
