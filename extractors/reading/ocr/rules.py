"""Table rules, underlines and fraction bars are found and lifted off the page."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from extractors.page import Rule
from extractors.reading.ocr.ink import Blot, Image, blot_table, closed, darker_than, dilated, find_blots, opened

_FAINT_RULE = 215
_DARKEST_CRUMB = 130
_PALE_RULE_CONTRAST = 14


@dataclass(frozen=True)
class Ruling:
    rules: list[Rule]
    mask: Image
    """The pixels to erase."""


def find_ruling(grey: Image, level: float, height: float) -> Ruling:
    """`level` parts ink from paper, and `height` is that of the text."""
    ink = darker_than(grey, level)
    faint = darker_than(grey, max(level, _FAINT_RULE))
    mask = np.zeros_like(ink)
    rules = []
    # Blur joins an underline to its text, so that only its dark core tells it apart.
    for source in (faint, darker_than(grey, level - 25)):
        for blot, stroke in _strokes_across(source & (1 - mask), 2.6 * height):
            if _is_rule(blot, stroke, ink if source is faint else source, height):
                mask[blot.window] |= stroke
                rules.append(Rule(blot.x0, blot.y, blot.x1, blot.y))
    near_across = dilated(mask, 7, 7)
    for blot, stroke in _strokes_down(faint | _dotted_columns(ink, height), 1.6 * height):
        ends = sum(bool(near_across[y, blot.x0 : blot.x1].any()) for y in (blot.y0, blot.y1 - 1))
        is_thin = blot.area / blot.height < 0.45 * height + 2
        if is_thin and (ends == 2 or blot.height > (3 if ends else 5) * height):
            mask[blot.window] |= stroke
            rules.append(Rule(blot.x, blot.y0, blot.x, blot.y1))
    return Ruling(rules, _with_fringe(mask, ink))


def is_crumb_of_a_pale_rule(blot: Blot, grey: Image, height: float) -> bool:
    """A light grey rule is too pale to be found, but its darkest bits count as ink, and would be read as - or 1."""
    x0, y0, x1, y1 = blot[:4]
    if y1 - y0 > x1 - x0:
        grey, (x0, y0, x1, y1) = grey.T, (y0, x0, y1, x1)
    if y1 - y0 > 0.2 * height + 1 or y0 < 4 or y1 + 4 >= grey.shape[0] or grey[y0:y1, x0:x1].min() < _DARKEST_CRUMB:
        return False
    reach = round(1.2 * height)
    for side in (grey[y0 - 4 : y1 + 4, max(0, x0 - reach) : x0], grey[y0 - 4 : y1 + 4, x1 : x1 + reach]):
        if side.shape[1] == reach and side.min() >= _DARKEST_CRUMB:
            paper = np.minimum(side[0], side[-1]).astype(int)
            if np.mean(paper - side[3:-3].min(axis=0) > _PALE_RULE_CONTRAST) > 0.8:
                return True
    return False


def _strokes_across(ink: Image, length: float) -> Iterator[tuple[Blot, Image]]:
    """Level runs of ink at least this long, with the steps and small breaks of a scanned line mended."""
    runs = opened(ink, length, 1)
    rows = _near(runs.max(axis=1))
    if not rows.size:
        return
    # Where a line steps to the next row of pixels, or meets its end, it leaves runs that are too short.
    stubs = opened(ink[rows], min(length, 13), 1) & dilated(runs[rows], max(3.0, length / 2), 3)
    strokes = find_blots(closed(runs[rows] | stubs, 3, 1))
    for blot in strokes.all:
        if blot.width >= length - 1:
            top = int(rows[blot.y0])
            yield blot._replace(y0=top, y1=top + blot.height), strokes.mask(blot)


def _strokes_down(ink: Image, length: float) -> Iterator[tuple[Blot, Image]]:
    runs = opened(ink, 1, length)
    columns = _near(runs.max(axis=0))
    if not columns.size:
        return
    strokes = find_blots(closed(runs.take(columns, axis=1), 1, 5))
    for blot in strokes.all:
        if blot.height >= length - 1:
            left = int(columns[blot.x0])
            yield blot._replace(x0=left, x1=left + blot.width), strokes.mask(blot)


def _near(marked: Image) -> Image:
    """The marked rows or columns and two on either side. Rules take up few, and the rest need no work."""
    return np.flatnonzero(dilated(marked.reshape(-1, 1), 1, 5))


def _dotted_columns(ink: Image, height: float) -> Image:
    """Dotted vertical rules, made solid: beside a number they would be read as 1."""
    dots = np.zeros_like(ink)
    boxes = blot_table(ink)[1][:, :4]
    for x0, y0, x1, y1 in boxes[(boxes[:, 2:] - boxes[:, :2] <= (0.25 * height, 0.5 * height)).all(axis=1)].tolist():
        dots[y0:y1, x0:x1] = 1
    return opened(closed(dilated(dots, 3, 1), 1, 0.35 * height), 1, 1.6 * height)


def _is_rule(blot: Blot, stroke: Image, ink: Image, height: float) -> bool:
    """Unlike blurred serifs, or the bar of a large letter, a rule is thin and mostly clear of other ink."""
    thickness = blot.area / blot.width
    if thickness > min(0.45 * height + 2, blot.width / 11):
        return False
    columns = np.arange(blot.x0, blot.x1)
    above = (blot.y0 + stroke.argmax(axis=0) - 3).clip(0)
    below = (blot.y1 - stroke[::-1].argmax(axis=0) + 2).clip(max=ink.shape[0] - 1)
    touched = float(np.mean(ink[above, columns] | ink[below, columns]))
    return touched < (0.5 if blot.width > 7 * height else 0.22)


def _with_fringe(mask: Image, ink: Image) -> Image:
    """The rules with their ragged edges, but without the strokes of glyphs that touch them."""
    wide = dilated(mask, 5, 5)
    glyphs = dilated(ink & (1 - wide), 3, 3) & ink
    return np.asarray(cv2.bitwise_or(mask, wide & (1 - glyphs)))
