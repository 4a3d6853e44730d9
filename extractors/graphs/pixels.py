"""A figure from pixels: a pasted picture, a scan, or a vector page whose text is drawn as outlines."""

import math
from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from extractors.graphs.blots import leaders_of
from extractors.graphs.canvas import Canvas, canvas_of
from extractors.graphs.figure import Figure, Label, Stroke
from extractors.graphs.lettering import labels_of
from extractors.graphs.pens import curve_of, samples_of, swatch_before
from extractors.graphs.tracing import Track, tracks_of
from extractors.page import Matrix, Page
from extractors.reading.drawn import Raster
from extractors.reading.geometry import inverse, move_point, quarter_turn, then


def figures_of(raster: Raster, page: Page, paths: Figure | None) -> Iterator[Figure]:
    try:
        yield from _views(raster, page, paths)
    except (cv2.error, np.linalg.LinAlgError):
        return  # A picture too small or too odd to work on shows no graph, and V_ref stays unverified.


def _views(raster: Raster, page: Page, paths: Figure | None) -> Iterator[Figure]:
    """The likeliest view first. `paths` has the page's own curves, if it has any, which are exact."""
    for turns in (0, 3, 1):
        frame = then(inverse(quarter_turn(turns, page.width, page.height)), page.to_shown)
        canvas = canvas_of(raster, frame, may_be_askew=paths is None)
        known = [] if turns else _known_words(page, canvas)
        if paths and not turns:
            yield _lettered(paths, canvas, known)
        # Turned by a right angle, a rising curve falls, so a wrong turn costs no OCR.
        if tracks := tracks_of(canvas):
            labels, rest = labels_of(canvas, tracks, known)
            texts = [label for label in labels if label.is_level]
            curves, samples = [curve_of(canvas, track) for track in tracks], samples_of(canvas, texts)
            figure = Figure(labels, curves, samples, leaders_of(rest), canvas.mark_at, canvas.to_shown, is_picture=True)
            yield replace(figure, swatches=_swatches(canvas, labels))


def _known_words(page: Page, canvas: Canvas) -> list[Label]:
    to_canvas = then(page.to_shown, inverse(canvas.to_shown))
    words = (word for word in page.words if word.certain and any(map(str.isalnum, word.text)))
    return [_moved(Label(w.text, (w.x0 + w.x1) / 2, (w.y0 + w.y1) / 2, w.x1 - w.x0, w.size), to_canvas) for w in words]


def _moved(label: Label, matrix: Matrix) -> Label:
    (x, y), zoom = move_point(label.x, label.y, matrix), math.hypot(*matrix[:2])
    return label._replace(x=x, y=y, length=label.length * zoom, size=label.size * zoom)


def _lettered(paths: Figure, canvas: Canvas, known: list[Label]) -> Figure:
    to_canvas = then(paths.to_shown, inverse(canvas.to_shown))
    tracks = []
    for curve in paths.curves:
        xs, ys = np.array([move_point(*point, to_canvas) for point in curve.points]).T
        # A path may have only a few points, and a track has one to the pixel.
        along = np.arange(xs[0] - ys[0], xs[-1] - ys[-1], math.sqrt(2))
        tracks.append(Track(np.interp(along, xs - ys, xs), np.interp(along, xs - ys, ys), 0.0))
    labels, back = labels_of(canvas, tracks, known)[0], inverse(to_canvas)
    # Among the paths an outlined letter looks like a swatch.
    swatches = [x._replace(points=tuple(move_point(*p, back) for p in x.points)) for x in _swatches(canvas, labels)]
    return replace(paths, labels=[_moved(label, back) for label in labels], swatches=swatches)


def _swatches(canvas: Canvas, labels: list[Label]) -> list[Stroke]:
    found = (swatch_before(canvas, label) for label in labels if label.is_level and len(label.text) > 3)
    return [each for each in found if each]
