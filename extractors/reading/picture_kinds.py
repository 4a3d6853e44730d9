"""What a picture shows, told from a coarse preview, so that only text is sent to OCR. It needs no OCR library."""

import re
from dataclasses import dataclass
from enum import Enum
from functools import reduce

from extractors.page import Rule
from extractors.reading.drawn import Raster
from extractors.reading.geometry import area, around, grown, holds, middle
from extractors.reading.schematics import find_schematics
from verify.report import Box

PREVIEW_DPI = 100
# Lengths are in pixels of the preview, in which body type is about 14 high.
_TYPE_SIZE = 14
_SHORTEST_RULE = 22
_SHORTEST_WALL = 16
_GLYPH_HEIGHTS = (3, 22)
_SMALLEST_ARC = (18, 9)
_LABEL_REACH = 70
_LARGEST_STAMP = 240

_INK_CONTRAST, _GROUND_SPREAD, _LEAST_GROUND = 55, 25, 0.45
_ARC_FILL = 0.18
_CURVE_SPAN = 0.4
_TEXT_SHARE_OF_A_PLOT = 0.06
_STROKES_OF_A_TABLE, _STROKES_OF_A_LEGEND = 90, 300
_RULES_OF_A_TABLE = 3
_STROKES_OF_A_TEXT, _STROKES_OF_A_VALUE = 24, 3
_MOST_RUNS = 40_000
_COLOUR_SPREAD, _COLOURED_SHARE = 40, 0.6

_RUN = re.compile(b"\1+")
_WALL = re.compile(b"\1{%d,}" % _SHORTEST_WALL)


class Shows(Enum):
    TEXT = "a table, an equation or lines of text"
    DRAWING = "a chart or a schematic"
    OTHER = "a logo, a stamp or a photograph"


@dataclass(slots=True, eq=False)
class _Blot:
    x0: int
    y0: int
    x1: int
    y1: int
    ink: int
    runs: int = 1
    merged_into: "_Blot | None" = None

    @property
    def box(self) -> Box:
        return self.x0, self.y0, self.x1, self.y1


def what_it_shows(preview: Raster, *, in_line: bool) -> Shows:
    """`in_line`: the picture stands in a line of text, where it may be a single value."""
    ink = _ink(preview)
    if ink is None:
        return Shows.OTHER
    width = preview.width
    is_text = _strokes_in_lines(ink, width) >= (_STROKES_OF_A_VALUE if in_line else _STROKES_OF_A_TEXT)
    if in_line or ink.count(b"\0\1") > _MOST_RUNS:
        return Shows.TEXT if is_text else Shows.OTHER
    blots, rules = _blots_and_rules(ink, width)
    arcs = [blot for blot in blots if _is_arc(blot)]
    glyphs = [blot for blot in blots if _is_glyph(blot) and not _is_arc(blot)]
    drawings = find_schematics(rules + _walls(ink, width), _TYPE_SIZE)
    if len({x for arc in arcs for x in range(arc.x0, arc.x1)}) > _CURVE_SPAN * width:
        if max(width, preview.height) < _LARGEST_STAMP and 0.75 < width / preview.height < 1.33:
            return Shows.OTHER
        plot = reduce(around, (arc.box for arc in arcs))
        if sum(area(b.box) for b in glyphs if holds(plot, *middle(b.box))) < _TEXT_SHARE_OF_A_PLOT * area(plot):
            drawings.append(grown(plot, _LABEL_REACH))
    if drawings and not _has_text_beside(drawings, glyphs, rules, width):
        return Shows.DRAWING
    return Shows.TEXT if is_text else Shows.OTHER


def _has_text_beside(drawings: list[Box], glyphs: list[_Blot], rules: list[Rule], width: int) -> bool:
    """More than a title and a legend, or a small ruled table."""

    def is_beside(box: Box) -> bool:
        return not any(holds(drawing, *middle(box)) for drawing in drawings)

    strokes = sum(blot.runs / (blot.y1 - blot.y0) for blot in glyphs if is_beside(blot.box))
    levels = {rule.y0 // _TYPE_SIZE for rule in rules if rule.x1 - rule.x0 > width / 4 and is_beside(rule)}
    return strokes > (_STROKES_OF_A_TABLE if len(levels) >= _RULES_OF_A_TABLE else _STROKES_OF_A_LEGEND)


def is_coloured(preview: Raster) -> bool:
    """Whether most of an RGB picture's ink has a hue, as that of a logo or a stamp has."""
    pixels = zip(*(preview.pixels[channel::3] for channel in range(3)), strict=True)
    spreads = [max(pixel) - min(pixel) for pixel in pixels if min(pixel) < 255 - 2 * _INK_CONTRAST]
    return sum(spread > _COLOUR_SPREAD for spread in spreads) > _COLOURED_SHARE * len(spreads)


def _ink(preview: Raster) -> bytes | None:
    """1 for each pixel that stands out from the ground, or None if there is no even ground."""
    sample = sorted(preview.pixels[:: len(preview.pixels) // 3000 | 1])
    if not sample:
        return None
    ground = sample[len(sample) // 2]
    if sum(abs(value - ground) < _GROUND_SPREAD for value in sample) < _LEAST_GROUND * len(sample):
        return None
    return preview.pixels.translate(bytes(abs(value - ground) > _INK_CONTRAST for value in range(256)))


def _strokes_in_lines(ink: bytes, width: int) -> int:
    """Text makes bands of rows, each a line high, that cross many strokes."""
    strokes = [ink.count(b"\0\1", start, start + width) for start in range(0, len(ink), width)]
    walls = sorted(strokes)[len(strokes) // 5]
    total, band = 0, list[int]()
    for count in [*strokes, 0]:
        if count >= walls + 3:
            band.append(count - walls)
        else:
            # A fraction with its scripts may leave no empty row.
            total += max(band) if _GLYPH_HEIGHTS[0] <= len(band) <= 2 * _GLYPH_HEIGHTS[1] else 0
            band = []
    return total


def _blots_and_rules(ink: bytes, width: int) -> tuple[list[_Blot], list[Rule]]:
    """The connected pieces of ink that are left when the level lines are lifted off, and those lines."""
    blots: list[_Blot] = []
    rules: list[Rule] = []
    above: list[tuple[int, int, _Blot]] = []
    for y, start in enumerate(range(0, len(ink), width)):
        row, first = [], 0
        for run in _RUN.finditer(ink[start : start + width]):
            x0, x1 = run.span()
            if x1 - x0 >= _SHORTEST_RULE:
                rules.append(Rule(x0, y, x1, y))
                continue
            while first < len(above) and above[first][1] < x0:
                first += 1
            blot = _Blot(x0, y, x1, y + 1, x1 - x0)
            place = first
            while place < len(above) and above[place][0] <= x1:
                blot = _merged(above[place][2], blot)
                place += 1
            if place == first:
                blots.append(blot)
            row.append((x0, x1, blot))
        above = row
    return [blot for blot in blots if blot.merged_into is None], rules


def _merged(old: _Blot, new: _Blot) -> _Blot:
    while old.merged_into:
        old = old.merged_into
    if old is not new:
        old.x0, old.y0, old.x1, old.y1 = min(old.x0, new.x0), min(old.y0, new.y0), max(old.x1, new.x1), new.y1
        old.ink, old.runs, new.merged_into = old.ink + new.ink, old.runs + new.runs, old
    return old


def _walls(ink: bytes, width: int) -> list[Rule]:
    return [Rule(x, run.start(), x, run.end()) for x in range(width) for run in _WALL.finditer(ink[x::width])]


def _is_arc(blot: _Blot) -> bool:
    width, height = blot.x1 - blot.x0, blot.y1 - blot.y0
    return width >= _SMALLEST_ARC[0] and height >= _SMALLEST_ARC[1] and blot.ink < _ARC_FILL * width * height


def _is_glyph(blot: _Blot) -> bool:
    return _GLYPH_HEIGHTS[0] <= blot.y1 - blot.y0 <= _GLYPH_HEIGHTS[1] and blot.x1 - blot.x0 > 2
