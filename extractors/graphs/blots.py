"""Where a picture's lines of text and its leader lines are, before anything is read."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from extractors.graphs.canvas import Array
from extractors.graphs.figure import Point

Patch = tuple[int, int, int, int]

# In pixels.
_LETTER_HEIGHTS = (7, 48)
_SHORTEST_LEADER = 35
# In letter heights.
_WORD_GAP = 1.35
_NUMBER_GAP = 0.62
_MOST_BLOTS = 4000


def inked(ink: Array) -> Array:
    """Against the darkest ink near by, since text may be pale."""
    bar = np.maximum(0.2, 0.38 * cv2.dilate(ink, np.ones((15, 15), np.uint8)))
    mask: Array = (ink > bar).astype(np.uint8)
    return mask


def _blots(mask: Array) -> list[Patch]:
    stats = cv2.connectedComponentsWithStats(mask, connectivity=8)[2]
    return [(x, y, x + w, y + h) for x, y, w, h, count in stats[1:].tolist() if count > 7]


def lines_of(ink: Array) -> list[Patch]:
    """Runs of letter-sized blots, the longest first. Dashes, dots and ticks are too flat to start or lengthen one."""
    low, high = _LETTER_HEIGHTS
    every = _blots(inked(ink))
    letters = [b for b in every if low <= b[3] - b[1] <= high and b[2] - b[0] < 9 * (b[3] - b[1])]
    lines: list[list[Patch]] = []
    waiting: list[list[Patch]] = []
    for blot in sorted([*letters, *_equals_signs(every)])[:_MOST_BLOTS]:
        waiting = [line for line in waiting if blot[0] - line[-1][2] < _WORD_GAP * high]
        if line := next((line for line in waiting if _goes_on(line, blot)), None):
            line.append(blot)
        else:
            lines.append([blot])
            waiting.append(lines[-1])
    return sorted(map(_around, lines), key=lambda patch: patch[0] - patch[2])


def _equals_signs(blots: list[Patch]) -> Iterator[Patch]:
    bars = {(x0, y0): (x1, y1) for x0, y0, x1, y1 in blots if y1 - y0 < _LETTER_HEIGHTS[0] and 5 < x1 - x0 < 28}
    for (x0, y0), (x1, _) in bars.items():
        if lower := next(
            filter(None, (bars.get((x0 + dx, y0 + dy)) for dy in range(2, 10) for dx in (0, -1, 1))), None
        ):
            yield x0, y0 - 1, x1, lower[1] + 1


def _around(blots: Sequence[Patch]) -> Patch:
    x0, y0, x1, y1 = zip(*blots, strict=True)
    return min(x0), min(y0), max(x1), max(y1)


def _goes_on(line: list[Patch], blot: Patch) -> bool:
    _, top, right, bottom = _around(line[-5:])
    least, most = sorted((bottom - top, blot[3] - blot[1]))
    shared = min(bottom, blot[3]) - max(top, blot[1])
    return shared > 0.55 * least and most < 2.8 * least and blot[0] - right < _WORD_GAP * most


def numbers_of(ink: Array, line: Patch) -> list[Patch]:
    """The numbers of a crowded scale stand no further apart than words."""
    x0, y0, x1, y1 = line
    columns = np.flatnonzero(inked(ink[y0:y1, x0:x1]).any(axis=0))
    groups = np.split(columns, np.flatnonzero(np.diff(columns) > _NUMBER_GAP * (y1 - y0)) + 1)
    return [(x0 + int(group[0]), y0, x0 + int(group[-1]) + 1, y1) for group in groups] if len(groups) > 2 else [line]


def marked_samples(image: Array) -> Iterator[Patch]:
    """A legend's line through a marker is as tall as a letter, but mostly thin."""
    mask = inked(image)
    for x0, y0, x1, y1 in _blots(mask):
        width, height = x1 - x0, y1 - y0
        if _LETTER_HEIGHTS[0] <= height < 36 and max(24, 1.7 * height) < width < 200:
            blot, edge = mask[y0:y1, x0:x1], max(1, round(0.22 * height))
            if 1 - (blot[:edge].any(axis=0) | blot[-edge:].any(axis=0)).mean() > 0.45:
                yield x0, y0, x1, y1


def leaders_of(ink: Array) -> list[tuple[Point, Point]]:
    """The straight lines that are left once the curves and the text are taken out, joined across those gaps."""
    found = cv2.HoughLinesP(inked(ink), 1, np.pi / 360, 30, minLineLength=_SHORTEST_LEADER, maxLineGap=18)
    lines = [] if found is None else found.reshape(-1, 4).tolist()[:300]
    # What is left of a guide or a grid line runs along an axis.
    return [((x0, y0), (x1, y1)) for x0, y0, x1, y1 in lines if min(abs(x1 - x0), abs(y1 - y0)) > 5]
