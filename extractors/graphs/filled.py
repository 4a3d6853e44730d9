"""Lines that a program has drawn by filling their outlines, as browsers do with dashes."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median

from extractors.graphs.figure import Colour, Point, Stroke, Style, bounds

_BROADEST = 4.5
"""In points."""
_FEWEST_DASHES = 3
_BAR_LIKE = 0.7
"""The share of its box that a dash fills, and of a path's outlines that must be such. Few letters are."""


def strokes_within(outlines: Sequence[Sequence[Point]], colour: Colour) -> list[Stroke]:
    if len(outlines) < _FEWEST_DASHES:
        return []
    dashes = [dash for outline in outlines if (dash := _dash(outline))]
    if len(dashes) < max(_FEWEST_DASHES, _BAR_LIKE * len(outlines)):
        return []
    style = Style(colour, median(width for _, width in dashes))
    return [Stroke(ends, style) for ends, _ in dashes]


def _dash(outline: Sequence[Point]) -> tuple[tuple[Point, ...], float] | None:
    """The ends of its middle line, and its width."""
    corners = list(dict.fromkeys(outline))
    x, y = fmean(each[0] for each in corners), fmean(each[1] for each in corners)
    spread = sum(complex(a - x, b - y) ** 2 for a, b in corners)
    if len(corners) == 4:  # The spread of a square has no direction.
        side = max(pairwise(corners), key=lambda pair: math.dist(*pair))
        spread = complex(side[1][0] - side[0][0], side[1][1] - side[0][1]) ** 2
    angle = math.atan2(spread.imag, spread.real) / 2
    cos, sin = math.cos(angle), math.sin(angle)
    start, top, end, bottom = bounds([(a * cos + b * sin, b * cos - a * sin) for a, b in corners])
    area = abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise([*outline, outline[0]]))) / 2
    width, across = bottom - top, (top + bottom) / 2
    if not 0 < width < _BROADEST or area <= _BAR_LIKE * width * (end - start):
        return None
    if end - start < 1.3 * width:
        start = end = (start + end) / 2  # A dot.
    ends = sorted((along * cos - across * sin, along * sin + across * cos) for along in (start, end))
    return tuple(ends), width
