"""The text of a pictured graph: level, up its side, and along its curves."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import fmean

import cv2
import numpy as np

from extractors.graphs.canvas import Array, Canvas
from extractors.graphs.figure import Label
from extractors.graphs.tracing import Track, band
from extractors.reading.ocr.recogniser import recognise

Patch = tuple[int, int, int, int]

# In pixels.
_LETTER_HEIGHTS = (7, 48)
_BAND = 44
# In letter heights.
_WORD_GAP = 1.35
_NUMBER_GAP = 0.62
_LONGEST_LINE = 60
_CAPITAL = 0.72
"""Of the font size."""
_INKED = 0.33
_SURE = 0.8
_MOST_LINES = 110
_NUMBERS = re.compile(r"[\d.,\s-]+")


def labels_of(canvas: Canvas, tracks: Sequence[Track], known: Sequence[Label] = ()) -> list[Label]:
    """`known` are level words that have been read already."""
    ink = canvas.ink.copy()
    for track in tracks:
        line = np.stack([track.xs, track.ys], axis=1).round().astype(np.int32)
        thickness = round(_width(canvas, track)) + 1
        cv2.polylines(ink, [line], False, 0.0, thickness)
    along = [label for track in tracks for label in _along(canvas, ink, track)]
    labels: list[Label] = []
    for label in sorted(along, key=lambda each: -len(each.text)):
        if all(math.dist((label.x, label.y), point) > 0.6 * label.size for each in labels for point in each.spine(25)):
            labels.append(label)
    labels += _upright(ink)
    for label in labels:
        start, end = (tuple(map(round, point)) for point in label.spine(2))
        cv2.line(ink, start, end, 0.0, round(label.size))
    return [*labels, *_level(canvas, ink, known)]


def _width(canvas: Canvas, track: Track) -> float:
    return float(np.percentile((band(canvas.ink, track, 5)[0] > _INKED).sum(axis=0), 65))


def _lines(ink: Array, least_letters: int = 1) -> list[Patch]:
    """Runs of letter-sized blots. Dashes, dots and ticks are too flat to start or to lengthen one."""
    _, _, stats, _ = cv2.connectedComponentsWithStats((ink > _INKED).astype(np.uint8), connectivity=8)
    low, high = _LETTER_HEIGHTS
    blots = sorted(
        (x, y, x + w, y + h) for x, y, w, h, n in stats[1:].tolist() if low <= h <= high and w < 7 * h and n > 11
    )
    lines: list[list[Patch]] = []
    waiting: list[list[Patch]] = []
    for blot in blots[:4000]:
        waiting = [line for line in waiting if blot[0] - line[-1][2] < _WORD_GAP * high]
        if line := next((line for line in waiting if _goes_on(line, blot)), None):
            line.append(blot)
        else:
            lines.append([blot])
            waiting.append(lines[-1])
    return [_around(line) for line in lines if len(line) >= least_letters]


def _around(blots: Sequence[Patch]) -> Patch:
    x0, y0, x1, y1 = zip(*blots, strict=True)
    return min(x0), min(y0), max(x1), max(y1)


def _goes_on(line: list[Patch], blot: Patch) -> bool:
    _, top, right, bottom = _around(line[-3:])
    heights = bottom - top, blot[3] - blot[1]
    shared = min(bottom, blot[3]) - max(top, blot[1])
    return (
        shared > 0.55 * min(heights)
        and max(heights) < 2.6 * min(heights)
        and blot[0] - right < _WORD_GAP * max(heights)
    )


def _read(ink: Array, patch: Patch) -> str:
    x0, y0, x1, y1 = patch
    if not 0.3 < (x1 - x0) / (y1 - y0) < _LONGEST_LINE:
        return ""
    margin = round(0.2 * (y1 - y0))
    crop = ink[max(0, y0 - margin) : y1 + margin, max(0, x0 - 2) : x1 + 2]
    strip = np.pad(
        (255 - 255 * np.clip(crop / max(float(crop.max()), 0.3), 0, 1)).astype(np.uint8),
        ((2, 2), (6, 6)),
        constant_values=255,
    )
    letters = recognise(strip)
    is_sure = bool(letters) and fmean(letter.confidence for letter in letters) > _SURE
    return "".join(letter.text for letter in letters).strip() if is_sure else ""


def _size(patch: Patch, text: str) -> float:
    return (patch[3] - patch[1]) / (0.93 if re.search(r"[gjpqy(\[/]", text) else _CAPITAL)


def _level(canvas: Canvas, ink: Array, known: Sequence[Label]) -> Iterator[Label]:
    # Specks come last, so that they cannot use up the time.
    lines = sorted(_lines(ink), key=lambda patch: patch[0] - patch[2])
    for line in lines[:_MOST_LINES]:
        words = [word for word in known if line[0] < word.x < line[2] and line[1] < word.y < line[3]]
        is_known = bool(words) and sum(word.length for word in words) > 0.7 * (line[2] - line[0])
        text = " ".join(word.text for word in sorted(words, key=lambda word: word.x)) if is_known else _read(ink, line)
        parts = _numbers(ink, line) if _NUMBERS.fullmatch(text) and len(text) > 4 else [line]
        for patch in parts:
            if said := text if len(parts) == 1 else _read(ink, patch):
                x0, y0, x1, y1 = patch
                rows, columns = np.nonzero(ink[y0:y1, x0:x1] > _INKED)
                if "," in said and _NUMBERS.fullmatch(said):
                    # A comma hangs below the digits.
                    y1 = y0 + int(rows[columns < 0.5 * (y1 - y0)].max()) + 1
                size, colour = _size((x0, y0, x1, y1), said), canvas.colour_of(columns + x0, rows + y0)
                yield Label(said, (x0 + x1 - 1) / 2, (y0 + y1 - 1) / 2, x1 - x0, size, 0.0, colour)


def _numbers(ink: Array, line: Patch) -> list[Patch]:
    """The numbers of a crowded scale stand no further apart than words."""
    x0, y0, x1, y1 = line
    inked = np.flatnonzero((ink[y0:y1, x0:x1] > _INKED).any(axis=0))
    groups = np.split(inked, np.flatnonzero(np.diff(inked) > _NUMBER_GAP * (y1 - y0)) + 1)
    return [(x0 + int(group[0]), y0, x0 + int(group[-1]) + 1, y1) for group in groups] if len(groups) > 2 else [line]


def _upright(ink: Array) -> Iterator[Label]:
    """An axis title mostly reads upwards."""
    turned = np.ascontiguousarray(np.rot90(ink, -1))
    lines = [patch for patch in _lines(turned, least_letters=2) if patch[2] - patch[0] > 1.8 * (patch[3] - patch[1])]
    for x0, y0, x1, y1 in sorted(lines, key=lambda patch: patch[0] - patch[2])[:6]:
        crop = turned[max(0, y0 - 6) : y1 + 6, x0:x1]
        patch = (0, min(y0, 6), x1 - x0, min(y0, 6) + y1 - y0)
        text = _read(turned, (x0, y0, x1, y1)) or _read(crop[::-1, ::-1], patch)
        if re.search(r"[A-Za-z]{2}|功率|出力|馬力|速", text):
            yield Label(text, (y0 + y1) / 2, len(ink) - (x0 + x1) / 2, x1 - x0, _size(patch, text), -math.pi / 2)


def _along(canvas: Canvas, ink: Array, track: Track) -> Iterator[Label]:
    strip, xs, ys = band(ink, track, _BAND)
    lines = [patch for patch in _lines(strip, least_letters=3) if patch[1] > 0 and patch[3] < len(strip)]
    for x0, y0, x1, y1 in sorted(lines, key=lambda patch: patch[0] - patch[2])[:4]:
        if x1 - x0 > 2 * (y1 - y0) and len(re.findall(r"\w", text := _read(strip, (x0, y0, x1, y1)))) > 2:
            row = (y0 + y1) // 2
            first, middle, last = ((float(xs[row, at]), float(ys[row, at])) for at in (x0, (x0 + x1) // 2, x1 - 1))
            is_inked = strip[y0:y1, x0:x1] > _INKED
            height, width = ink.shape
            columns, rows = (each[y0:y1, x0:x1][is_inked].round().astype(int) for each in (xs, ys))
            colour = canvas.colour_of(columns.clip(0, width - 1), rows.clip(0, height - 1))
            angle = math.atan2(last[1] - first[1], last[0] - first[0])
            yield Label(text, *middle, math.dist(first, last), _size((x0, y0, x1, y1), text), angle, colour)
