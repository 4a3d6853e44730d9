"""The colour, weight, dashes and marker of a line in a picture, measured alike for a curve and a legend."""

from collections.abc import Sequence

import cv2
import numpy as np

from extractors.graphs.canvas import Array, Canvas
from extractors.graphs.figure import Label, Stroke, Style, to_line
from extractors.graphs.titles import number_of
from extractors.graphs.tracing import Track, band

_REACH = 12
_SOLID = 0.94
_MARKER = 10
_POINT_STEP = 6


def curve_of(canvas: Canvas, track: Track) -> Stroke:
    places = [*range(0, len(track.xs) - 1, _POINT_STEP), len(track.xs) - 1]
    points = tuple((float(track.xs[place]), float(track.ys[place])) for place in places)
    return Stroke(points, _style(canvas, canvas.dark, track, least_markers=3), track.scatter)


def samples_of(canvas: Canvas, labels: Sequence[Label]) -> list[Stroke]:
    """In a legend of one row a sample is seen from both of its neighbours."""
    samples: list[Stroke] = []
    numbers = [label for label in labels if len(label.text) > 1 and number_of(label.text) is not None]
    texts = [label for label in labels if len(label.text) > 3]
    for found in (_sample_beside(canvas, label, side) for side in (-1, 1) for label in texts):
        if not found or any(to_line((each.x, each.y), found.points) < 0.6 * each.size for each in numbers):
            continue
        if all(to_line(found.points[0], each.points) > 4 for each in samples):
            samples.append(found)
    return samples


def swatch_before(canvas: Canvas, label: Label) -> Stroke | None:
    """A patch of one colour to the left of the text. It may have been read as the text's first letter."""
    size, y = label.size, round(label.y)
    left, right = max(0, round(label.left - 3.5 * size)), round(label.left + 0.7 * size)
    strip = canvas.colours[max(0, y - 2) : y + 3, left:right].min(axis=0).astype(int)
    columns = np.flatnonzero((strip.max(axis=1) > 60) & (np.ptp(strip, axis=1) > 40))
    run = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)[-1] + left
    if len(run) < 0.4 * size or run[0] == left:
        return None
    colour = canvas.colour_of(run, np.full(len(run), y))
    end = min(float(run[-1]), label.left)
    return Stroke(((min(float(run[0]), end - 1), label.y), (end, label.y)), Style(colour, 0.0))


def _sample_beside(canvas: Canvas, label: Label, side: int) -> Stroke | None:
    """The short line that a legend sets to the left (-1) or the right (1) of its text."""
    size, image = label.size, canvas.without_uprights
    edge = label.x + side * label.length / 2
    # From far to near.
    columns = np.arange(round(edge + side * 9 * size), round(edge + side * 0.2 * size), -side)
    columns = columns[(columns >= 0) & (columns < image.shape[1])]
    top = max(0, round(label.y - 0.4 * size))
    window = image[top : round(label.y + 0.4 * size), columns]
    if window.shape[1] < 2 * size or not len(window):
        return None
    row = int((window[:, -round(3 * size) :] ** 2).sum(axis=1).argmax())
    darkest = window[row, -round(3 * size) :].max()
    inked = np.flatnonzero(window[row] > max(0.2, 0.5 * darkest))
    if not len(inked):
        return None
    gaps = np.flatnonzero(np.diff(inked) > 0.75 * size)
    start, end = inked[gaps[-1] + 1 if len(gaps) else 0], inked[-1]
    if start < 2 or end - start < 0.9 * size or window.shape[1] - end > 2.2 * size:
        return None
    # Other text has ink above and below its middle all along.
    if (window[:, start:end] > 0.5 * darkest).sum(axis=0).mean() > 0.5 * size:
        return None
    rows = window[max(0, row - 3) : row + 4, start:end].mean(axis=1)
    y = top + max(0, row - 3) + float(np.average(np.arange(len(rows)), weights=rows**2))
    xs = np.sort(columns[start : end + 1]).astype(float)
    style = _style(canvas, image, Track(xs, np.full(len(xs), y), 0.0), least_markers=1)
    return Stroke(((float(xs[0]), y), (float(xs[-1]), y)), style)


def _style(canvas: Canvas, image: Array, track: Track, least_markers: int) -> Style:
    strip, xs, ys = band(image, track, _REACH)
    middle = strip[_REACH - 1 : _REACH + 2].max(axis=0)
    full = float(np.percentile(middle, 85))
    is_on = middle >= 0.62 * full
    # Markers can take up half of a sample.
    width = max(1.0, float(np.percentile(strip[_REACH - 4 : _REACH + 5, is_on].sum(axis=0), 35)) / max(full, 0.05))
    height, breadth = image.shape
    x, y = xs[_REACH].round().astype(int).clip(0, breadth - 1), ys[_REACH].round().astype(int).clip(0, height - 1)
    places = _marker_places(strip > 0.5 * full, width)
    headings = np.arctan2(np.gradient(ys[_REACH]), np.gradient(xs[_REACH]))[places]
    marker = _marker(canvas, x[places], y[places], headings, full, width) if len(places) >= least_markers else ()
    is_clear = np.ones(len(is_on), bool)
    for place in places if marker else ():
        is_clear[max(0, place - 9) : place + 10] = False
    return Style(canvas.colour_of(x[is_on], y[is_on]), width, _dashes(is_on, is_clear), marker)


def _dashes(is_on: Array, is_clear: Array) -> tuple[float, ...]:
    if not is_clear.any() or is_on[is_clear].mean() > _SOLID:
        return ()
    runs = np.split(np.arange(len(is_on)), np.flatnonzero(np.diff(is_on)) + 1)
    # The last dash is mostly cut short.
    whole = [run for run in runs[:-1] if is_clear[run].all()]
    dashes, gaps = ([len(run) for run in whole if is_on[run[0]] == state] for state in (True, False))
    if not dashes or not gaps:
        return ()
    return float(np.percentile(dashes, 80)), float(np.percentile(dashes, 20)), float(np.median(gaps))


def _bodies(is_inked: Array, width: float) -> Array:
    """What is left of the ink, with its holes filled, once lines of this width are worn off."""
    side = 2 * round(width / 2 + 0.6) + 1
    filled: Array = np.zeros(is_inked.shape, np.uint8)
    outlines = cv2.findContours(is_inked.astype(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    cv2.drawContours(filled, outlines, -1, 1, -1)
    return cv2.morphologyEx(filled, cv2.MORPH_OPEN, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side)))


def _marker_places(is_inked: Array, width: float) -> list[int]:
    columns = np.flatnonzero(_bodies(is_inked, width)[_REACH])
    groups = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    return [int(group.mean()) for group in groups if 5 <= len(group) <= 32]


def _marker(canvas: Canvas, xs: Array, ys: Array, headings: Array, full: float, width: float) -> tuple[float, ...]:
    """A small picture of the marker, blank where the line runs through it."""
    down, across = np.mgrid[-_MARKER : _MARKER + 1, -_MARKER : _MARKER + 1]
    pictures = []
    for x, y, heading in zip(xs, ys, headings, strict=True):
        around = cv2.getRectSubPix(canvas.dark, (33, 33), (float(x), float(y))) > 0.5 * full
        rows, columns = np.nonzero(_bodies(around, width))
        if len(rows) > 20:
            middle = float(x - 16 + columns.mean()), float(y - 16 + rows.mean())
            picture = np.minimum(cv2.getRectSubPix(canvas.dark, down.shape, middle) / full, 1)
            off_line = (down + middle[1] - y) * np.cos(heading) - (across + middle[0] - x) * np.sin(heading)
            pictures.append(np.where(np.abs(off_line) < width / 2 + 0.8, -1, picture))
    return tuple(np.median(pictures, axis=0).ravel().tolist()) if len(pictures) > len(xs) / 2 else ()
