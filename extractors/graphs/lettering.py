"""The text of a pictured graph: along its curves, level, and up its side."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import fmean

import cv2
import numpy as np

from extractors.graphs.blots import Patch, inked, lines_of, marked_samples, numbers_of
from extractors.graphs.canvas import Array, Canvas
from extractors.graphs.figure import Label, to_line
from extractors.graphs.tracing import Track, band
from extractors.reading.ocr.recogniser import recognise

_BAND = 44
"""In pixels, either side of a curve."""
_IN_LINE, _RUN_ON = 17, 260
"""In pixels: either side of a curve, and past its end."""
_SHORT, _LONG, _LONGEST_LINE = 1.1, 3.5, 70
"""In letter heights."""
_CAPITAL, _WITH_DESCENDER = 0.72, 0.93
"""Of the font size."""
_SURE = 0.8
_MOST_LEVEL, _MOST_UPRIGHT, _MOST_ALONG = 110, 10, 4
_TITLE = re.compile(r"(?i)speed|power|output|knot|\b(?:k[WN]|MW|PS)\b")
_NUMBERS = re.compile(r"[\d.,\s-]+")


def labels_of(canvas: Canvas, tracks: Sequence[Track], known: Sequence[Label]) -> tuple[list[Label], Array]:
    """The labels, and the ink that is neither they nor a curve. `known` are level words that are read already."""
    ink = canvas.ink.copy()
    for track in tracks:
        line = np.stack([track.xs, track.ys], axis=1).round().astype(np.int32)
        width = np.percentile(inked(band(canvas.ink, track, 5)[0]).sum(axis=0), 65)
        cv2.polylines(ink, [line], False, 0.0, round(float(width)) + 1)
    along: list[Label] = []
    seen = (label for track in tracks for label in (*_along(canvas, ink, track), *_in_line(canvas, track)))
    # Between two curves a label is seen from both.
    for label in sorted(seen, key=lambda label: -len(label.text)):
        if not _lies_on(label, along):
            along.append(label)
    _erase(ink, along)
    for x0, y0, x1, y1 in marked_samples(canvas.without_uprights):
        ink[max(0, y0 - 1) : y1 + 1, max(0, x0 - 1) : x1 + 1] = 0
    # A title close to its numbers would be taken for their first digits.
    titles = [label for label in _upright(canvas, ink, _LONG) if _TITLE.search(label.text)]
    _erase(ink, titles)
    level = list(_level(canvas, ink, known))
    _erase(ink, [label for label in level if len(label.text) > 2])
    upright = [*titles, *_upright(canvas, ink, _SHORT)]
    _erase(ink, upright)
    return [*along, *upright, *(label for label in level if not _lies_on(label, upright))], ink


def _lies_on(label: Label, others: Sequence[Label]) -> bool:
    return any(to_line((label.x, label.y), other.spine(2)) < 0.6 * other.size for other in others)


def _erase(ink: Array, labels: Sequence[Label]) -> None:
    for label in labels:
        box = cv2.boxPoints(((label.x, label.y), (label.length + 2, 1.05 * label.size), math.degrees(label.angle)))
        cv2.fillConvexPoly(ink, box.round().astype(np.int32), 0.0)


def _read(ink: Array, patch: Patch) -> str:
    x0, y0, x1, y1 = patch
    if not 0.3 < (x1 - x0) / (y1 - y0) < _LONGEST_LINE:
        return ""
    margin = round(0.2 * (y1 - y0))
    crop = ink[max(0, y0 - margin) : y1 + margin, max(0, x0 - 2) : x1 + 2]
    strip = (255 - 255 * np.clip(crop / max(float(crop.max()), 0.3), 0, 1)).astype(np.uint8)
    letters = recognise(np.pad(strip, ((2, 2), (6, 6)), constant_values=255))
    is_sure = bool(letters) and fmean(letter.confidence for letter in letters) > _SURE
    return "".join(letter.text for letter in letters).strip() if is_sure else ""


def _label(canvas: Canvas, text: str, view: Array, patch: Patch, xs: Array, ys: Array) -> Label:
    """`view` shows the text level, and `xs` and `ys` are the places of the patch's pixels on the canvas."""
    x0, y0, x1, y1 = patch
    mask, rows = inked(view[y0:y1, x0:x1]).astype(bool), y1 - y0
    # A line of text that the picture's edge cuts has a patch that reaches past it.
    xs, ys = (grid[: mask.shape[0], : mask.shape[1]] for grid in (xs, ys))
    if "," in text and _NUMBERS.fullmatch(text):
        # A comma hangs below the digits.
        rows = 1 + int(np.nonzero(mask[:, : rows // 2])[0].max(initial=rows // 2))
    size = rows / (_WITH_DESCENDER if re.search(r"[gjpqy(\[/]", text) else _CAPITAL)
    first, middle, last = (
        (float(xs[:rows, at].mean()), float(ys[:rows, at].mean()))
        for at in (slice(1), slice((x1 - x0 - 1) // 2, (x1 - x0) // 2 + 1), slice(-1, None))
    )
    height, width = canvas.dark.shape
    mask[0, 0] |= not mask.any()
    colour = canvas.colour_of(xs[mask].astype(int).clip(0, width - 1), ys[mask].astype(int).clip(0, height - 1))
    angle = math.atan2(last[1] - first[1], last[0] - first[0])
    return Label(text, *middle, math.dist(first, last) + 1, size, angle, colour)


def _level(canvas: Canvas, ink: Array, known: Sequence[Label]) -> Iterator[Label]:
    for line in lines_of(ink)[:_MOST_LEVEL]:
        words = [word for word in known if line[0] < word.x < line[2] and line[1] < word.y < line[3]]
        is_known = bool(words) and 0.75 < sum(word.length for word in words) / (line[2] - line[0]) < 1.25
        text = " ".join(word.text for word in sorted(words, key=lambda word: word.x)) if is_known else _read(ink, line)
        parts = numbers_of(ink, line) if _NUMBERS.fullmatch(text) and len(text) > 4 else [line]
        for patch in parts:
            if said := text if len(parts) == 1 else _read(ink, patch):
                ys, xs = np.mgrid[patch[1] : patch[3], patch[0] : patch[2]]
                yield _label(canvas, said, ink, patch, xs, ys)


def _upright(canvas: Canvas, ink: Array, least_length: float) -> Iterator[Label]:
    """An axis title mostly reads upwards."""
    turned = np.ascontiguousarray(np.rot90(ink, -1))
    lines = [patch for patch in lines_of(turned) if patch[2] - patch[0] > least_length * (patch[3] - patch[1])]
    for patch in lines[:_MOST_UPRIGHT]:
        x0, y0, x1, y1 = patch
        overturned = (turned.shape[1] - x1, len(turned) - y1, turned.shape[1] - x0, len(turned) - y0)
        text = _read(turned, patch) or _read(turned[::-1, ::-1], overturned)
        if re.search(r"[A-Za-z]{2}|\d ?m|功率|出力|馬力|速", text):
            xs, ups = np.mgrid[y0:y1, x0:x1]
            yield _label(canvas, text, turned, patch, xs, len(ink) - 1 - ups)


def _along(canvas: Canvas, ink: Array, track: Track) -> Iterator[Label]:
    strip, xs, ys = band(ink, track, _BAND)
    lines = [p for p in lines_of(strip) if p[1] > 0 and p[3] < len(strip) and p[2] - p[0] > 2.2 * (p[3] - p[1])]
    for patch in lines[:_MOST_ALONG]:
        if len(re.findall(r"[A-Za-z\d]", text := _read(strip, patch))) > 2:
            x0, y0, x1, y1 = patch
            yield _label(canvas, text, strip, patch, xs[y0:y1, x0:x1], ys[y0:y1, x0:x1])


def _in_line(canvas: Canvas, track: Track) -> Iterator[Label]:
    """Text that is set in a gap of the curve, or goes on from its end."""
    last = min(_RUN_ON // 2, len(track.xs) - 1)
    steps = np.arange(1, _RUN_ON) / last
    longer = (np.concatenate([each, each[-1] + steps * (each[-1] - each[-1 - last])]) for each in track[:2])
    strip, xs, ys = band(canvas.ink, Track(next(longer), next(longer), 0.0), _IN_LINE)
    # The curve itself is thin, where letters reach well above or below it.
    mask = inked(strip)
    above, below = mask[_IN_LINE - 8 : _IN_LINE - 3], mask[_IN_LINE + 4 : _IN_LINE + 9]
    tall = np.flatnonzero(above.any(axis=0) | below.any(axis=0))
    for run in np.split(tall, np.flatnonzero(np.diff(tall) > _IN_LINE) + 1)[: 8 * _MOST_ALONG]:
        is_text = len(run) > 2 * _IN_LINE and len(run) > 0.45 * np.ptp(run)
        if is_text and mask[_IN_LINE - 1 : _IN_LINE + 2, run[0] : run[-1]].any(axis=0).mean() < 0.9:
            x0, x1 = max(0, int(run[0]) - 4), int(run[-1]) + 5
            rows = np.flatnonzero(mask[:, x0:x1].sum(axis=1) > 0.03 * (x1 - x0))
            patch = (x0, int(rows[0]), min(x1, strip.shape[1]), int(rows[-1]) + 1)
            if len(re.findall(r"[A-Za-z\d]", text := _read(strip, patch))) > 3:
                place = np.s_[patch[1] : patch[3], x0:x1]
                yield _label(canvas, text, strip, patch, xs[place], ys[place])
